package mdr

import (
	"context"
	"math"

	"github.com/tgsearch/tgsearch/search"
)

// Search returns the results for NDR and PDR, in that order. A rate that lies below min load
// has no lower bound. On an error or a cancelled ctx, Search also returns the results so far.
func Search(ctx context.Context, m search.Measurer, cfg Config) ([]search.GoalResult, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	s := &state{
		Config:   cfg,
		measurer: m,
		ndr:      interval{Limits: cfg.Limits},
		pdr:      interval{Limits: cfg.Limits, lossRatio: cfg.LossRatio},
	}
	err := s.initialPhase(ctx)
	for i := 0; i <= cfg.Phases && err == nil; i++ {
		err = s.refine(ctx, cfg.phase(i))
	}
	return s.results(), err
}

type state struct {
	Config
	measurer search.Measurer
	ndr, pdr interval
}

// initialPhase measures at max load, at the receive rate there (MRR), and at the receive rate
// of that trial (MRR2). The last two loads start both intervals.
func (s *state) initialPhase(ctx context.Context) error {
	apart := math.Exp(-s.phase(s.Phases).span)
	load := s.MaxLoad
	for i := range 3 {
		trial, err := search.Perform(ctx, s.measurer, search.Input{Load: load, Duration: s.InitialDuration})
		if err != nil {
			return err
		}
		previous := s.ndr.lower
		if i == 0 {
			previous = trial
		}
		s.ndr.lower, s.ndr.upper = trial, previous
		s.pdr.lower, s.pdr.upper = trial, previous
		s.report()
		if load == s.MinLoad {
			break
		}
		// A lossless trial would repeat its own load, and leave no interval to double.
		load = max(min(trial.ForwardingRate(), load*apart), s.MinLoad)
	}
	return nil
}

// refine is the main loop of an intermediate or the final phase.
func (s *state) refine(ctx context.Context, p phase) error {
	for {
		load := nextLoad(p, &s.ndr, &s.pdr)
		if load == 0 {
			return nil
		}
		trial, err := search.Perform(ctx, s.measurer, search.Input{Load: load, Duration: p.duration})
		if err != nil {
			return err
		}
		s.ndr.update(trial)
		s.pdr.update(trial)
		s.report()
	}
}

func (s *state) report() {
	if s.Progress != nil {
		s.Progress(s.results())
	}
}

func (s *state) results() []search.GoalResult {
	return []search.GoalResult{s.ndr.result(s.Config), s.pdr.result(s.Config)}
}
