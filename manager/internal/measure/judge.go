package measure

import (
	"context"
	"fmt"

	"github.com/tgsearch/tgsearch/search"
)

// Judged has the trials of m go by the loss of their worst direction or stream. Make it the
// innermost wrapper: repeats, the journal and the result then judge a trial as its search does.
func Judged(m search.Measurer, judge search.Judge) search.Measurer {
	if judge == "" || judge == search.JudgeTotal {
		return m
	}
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		t, err := m.Measure(ctx, in)
		if err != nil {
			return t, err
		}
		if judge == search.JudgeDirection && len(t.Directions) == 0 || judge == search.JudgeStream && len(t.Streams) == 0 {
			return t, fmt.Errorf("--judge %s needs the counts of each %[1]s, and the measurer gave none; have it reply with \"%[1]ss\", or judge by the total", judge)
		}
		t.Judge = judge
		return t, nil
	})
}
