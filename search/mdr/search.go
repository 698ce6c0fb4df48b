package mdr

import (
	"context"
	"math"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/internal/evidence"
)

// Search returns the results for NDR and PDR, in that order. A rate that lies below min load
// has no lower bound. On an error or a cancelled ctx, Search also returns the results so far.
func Search(ctx context.Context, m search.Measurer, cfg Config) ([]search.GoalResult, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	earlier, err := evidence.Within(cfg.Limits, cfg.Earlier)
	if err != nil {
		return nil, err
	}
	s := &state{
		Config:  cfg,
		ndr:     interval{Limits: cfg.Limits},
		pdr:     interval{Limits: cfg.Limits, lossRatio: cfg.LossRatio},
		initial: initialTrials,
	}
	for _, trial := range earlier {
		s.update(trial)
	}
	if len(earlier) > 0 {
		s.report()
	}
	for in := s.next(); in.Load > 0; in = s.next() {
		trial, err := search.Perform(ctx, m, in)
		if err != nil {
			return s.results(), err
		}
		s.update(trial)
		s.report()
	}
	return s.results(), nil
}

// The initial phase measures at max load, at the receive rate there (MRR), and at the receive rate
// of that trial (MRR2). The last two loads start both intervals.
const initialTrials = 3

type state struct {
	Config
	ndr, pdr interval
	initial  int // trials that the initial phase has left
	current  int // the phase that is under way after those
}

// next is the trial that the search needs. Its load is 0 if the search is over.
func (s *state) next() search.Input {
	last := s.ndr.lower
	switch {
	case last.Load == 0:
		return search.Input{Load: s.MaxLoad, Duration: s.InitialDuration}
	case s.initial > 0:
		// A lossless trial would repeat its own load, and leave no interval to double.
		apart := last.Load * math.Exp(-s.phase(s.Phases).span)
		return search.Input{Load: max(min(last.ForwardingRate(), apart), s.MinLoad), Duration: s.InitialDuration}
	}
	p := s.phase(s.current)
	return search.Input{Load: nextLoad(p, &s.ndr, &s.pdr), Duration: p.duration}
}

// update takes in a trial at any load, and moves on to the first phase that has work left.
func (s *state) update(t search.Trial) {
	previous := s.ndr.lower
	if previous.Load == 0 {
		previous = t
	}
	if s.initial > 0 && t.Load <= previous.Load {
		s.ndr.lower, s.ndr.upper = t, previous
		s.pdr.lower, s.pdr.upper = t, previous
		s.initial--
	} else {
		s.ndr.update(t)
		s.pdr.update(t)
		s.initial = 0
	}
	if t.Load == s.MinLoad {
		s.initial = 0
	}
	for s.initial == 0 && s.current < s.Phases && (s.next().Load == 0 || t.Duration > s.phase(s.current).duration) {
		s.current++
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
