package journal

import (
	"context"
	"fmt"

	"github.com/tgsearch/tgsearch/search"
)

// Replay answers from the earlier trials for as long as they last, and then from m. It is only for
// a Controller that cannot take them as evidence.
func (j *Journal) Replay(m search.Measurer) search.Measurer {
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		if j.replayed == len(j.earlier) {
			return m.Measure(ctx, in)
		}
		t := j.earlier[j.replayed]
		if t.Input != in {
			return search.Trial{}, fmt.Errorf("cannot resume: trial %d of the journal ran %.10g frames per second for %v, but the search now asks for %.10g for %v; "+
				"use the settings and the version that started the run, or another --out folder", j.replayed+1, t.Load, t.Duration, in.Load, in.Duration)
		}
		j.replayed++
		return t, nil
	})
}
