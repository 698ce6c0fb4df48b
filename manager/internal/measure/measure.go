// Package measure holds what commands do around their Controllers: a warm-up, repeats of spoiled
// trials, and the confirmation of a ceiling. The wrappers run between trials, so they
// neither block nor make a system call.
package measure

import (
	"context"

	"github.com/tgsearch/tgsearch/search"
)

// Before runs prepare ahead of m's first trial, and never if there is none.
func Before(m search.Measurer, prepare func(context.Context) error) search.Measurer {
	prepared := false
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		if !prepared {
			if err := prepare(ctx); err != nil {
				return search.Trial{}, err
			}
			prepared = true
		}
		return m.Measure(ctx, in)
	})
}

// Warmup marks the trials of m as ones that no Controller is to see.
func Warmup(m search.Measurer) search.Measurer {
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		t, err := m.Measure(ctx, in)
		t.Warmup = true
		return t, err
	})
}
