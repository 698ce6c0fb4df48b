package manager

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tgsearch/tgsearch/internal/pacing"
	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/search"
)

// trialProcedure offers one load, with no probe, warm-up or repeat.
type trialProcedure struct{}

func (trialProcedure) check(s *config.Settings) error {
	_, err := trialInput(s, plannedLoads(s))
	return err
}

// trialInput takes a load that is still pending as 1.
func trialInput(s *config.Settings, l *loads) (search.Input, error) {
	in := search.Input{Load: cmp.Or(l.of("--load", s.Trial.Load), 1), Duration: s.Trial.Duration}
	return in, cmp.Or(l.err, badInput(in.Validate()))
}

func (trialProcedure) perform(ctx context.Context, r *run) error {
	count := r.settings.Trial.Count
	in, err := trialInput(r.settings, &loads{Rates: r.tester.rates()})
	if err != nil {
		return err
	}
	if err := r.start(in.Duration*time.Duration(count), measure.Repeats{}); err != nil {
		return err
	}
	m := r.journal.Measurer(r.rampedUp(r.shown(r.tester)))
	trials := slices.Clone(r.journal.Earlier())
	for len(trials) < count {
		t, err := search.Perform(ctx, m, in)
		if err != nil {
			return err
		}
		trials = append(trials, t)
	}
	lowest := math.Inf(1)
	for _, t := range trials {
		lowest = min(lowest, t.ForwardingRate()*unstretched(t))
	}
	r.require("the lowest forwarding rate", lowest)
	return nil
}

// unstretched is the share of its load that a trial offered, if it ran past its deadline.
func unstretched(t search.Trial) float64 {
	return t.Duration.Seconds() / (t.Duration + max(t.Overtime-pacing.Slack(t.Duration), 0)).Seconds()
}
