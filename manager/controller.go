package manager

import (
	"context"
	"time"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/search"
)

// A controller is a procedure that works between min and max load by a configuration of type C.
type controller[C interface{ Validate() error }] struct {
	configure func(*config.Settings, search.Limits, *loads) C
	search    func(context.Context, *run, search.Measurer, C) error
	// time, if set, is the trial time that the search will take.
	time func(C) time.Duration
	// repeats is set if the search judges each trial as passed or failed.
	repeats func(C) measure.Repeats
}

// zeroLoss is for a search that has a goal of no loss at all.
var zeroLoss = measure.Repeats{Judged: true}

func (c controller[C]) check(s *config.Settings) error {
	limits, err := plannedLimits(s)
	if err != nil {
		return err
	}
	_, err = c.validated(s, limits, plannedLoads(s))
	return err
}

func (c controller[C]) validated(s *config.Settings, limits search.Limits, l *loads) (C, error) {
	cfg := c.configure(s, limits, l)
	if l.err != nil {
		return cfg, l.err
	}
	return cfg, badInput(cfg.Validate())
}

func (c controller[C]) perform(ctx context.Context, r *run) error {
	limits, err := r.findLimits(ctx)
	if err != nil {
		return err
	}
	cfg, err := c.validated(r.settings, limits, &loads{Rates: r.tester.rates()})
	if err != nil {
		return err
	}
	var planned time.Duration
	if c.time != nil {
		planned = c.time(cfg)
	}
	var repeats measure.Repeats
	if c.repeats != nil {
		repeats = c.repeats(cfg)
	}
	if err := r.start(planned, repeats); err != nil {
		return err
	}
	return c.search(ctx, r, r.measurer(limits.MaxLoad), cfg)
}
