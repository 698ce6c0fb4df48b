package binary

import (
	"cmp"
	"context"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/internal/evidence"
)

// Search returns one result, whose bounds are all loads that were measured. On an error or a
// cancelled ctx, it also returns the result so far.
//
// In mode External the result's goal holds the width that was reached, if that is wider than
// cfg.Width. It holds an absolute width as a share of the upper bound.
func Search(ctx context.Context, m search.Measurer, cfg Config) ([]search.GoalResult, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	earlier, err := evidence.Within(cfg.Limits, cfg.Earlier)
	if err != nil {
		return nil, err
	}
	s := newState(cfg)
	for _, trial := range earlier {
		s.update(trial)
	}
	if len(earlier) > 0 {
		s.report()
	}
	for {
		load, ok := s.next()
		if !ok {
			return s.results(), nil
		}
		trial, err := search.Perform(ctx, m, search.Input{Load: load, Duration: cfg.Duration})
		if err != nil {
			return s.results(), err
		}
		s.update(trial)
		s.report()
	}
}

// state is the current interval. An end is valid once a trial has shown it to be a bound;
// until then it is the next load to try on that side.
type state struct {
	Config
	low, high           float64
	lowValid, highValid bool
	lowLoss             float64 // the loss ratio at a valid low
}

func newState(cfg Config) *state {
	if cfg.StartHigh == 0 {
		return &state{Config: cfg, low: cfg.MinLoad, high: cfg.MaxLoad}
	}
	return &state{Config: cfg, low: cfg.StartLow, high: cfg.StartHigh}
}

func (s *state) width() float64 { return (s.high - s.low) / s.high }

func (s *state) wide() bool {
	if s.AbsoluteWidth > 0 {
		return s.high-s.low > s.AbsoluteWidth
	}
	return s.width() > s.Width
}

// next is the load of the next trial, unless the search is over.
func (s *state) next() (load float64, ok bool) {
	switch {
	case s.lowValid && s.low == s.MaxLoad, s.highValid && s.high == s.MinLoad:
		return 0, false
	case s.wide() && (s.Mode == Internal || s.Mode == ExternalInternal && s.lowValid && s.highValid):
		return (s.low + s.high) / 2, true
	case !s.lowValid:
		return s.low, true
	case !s.highValid:
		return s.high, true
	}
	return 0, false
}

// update takes in a trial at any load. Where two disagree, the one that lost too much holds.
func (s *state) update(t search.Trial) {
	step := 2 * cmp.Or(s.high-s.low, s.MaxLoad-s.MinLoad)
	switch {
	case s.highValid && t.Load >= s.high:
	case t.LossRatio() > s.LossRatio:
		if t.Load <= s.low {
			s.low, s.lowValid = max(t.Load-step, s.MinLoad), false
			s.leaveStart()
		}
		s.high, s.highValid = t.Load, true
	case t.Duration >= s.Duration && (!s.lowValid || t.Load > s.low):
		if t.Load >= s.high {
			s.high = min(t.Load+step, s.MaxLoad)
			s.leaveStart()
		}
		s.low, s.lowValid, s.lowLoss = t.Load, true, t.LossRatio()
	}
}

// leaveStart follows an end that proved to be no bound. Bisection's premise is then gone, and
// only external search can find an interval that holds the answer.
func (s *state) leaveStart() {
	if s.Mode == Internal {
		s.Mode = ExternalInternal
	}
}

func (s *state) report() {
	if s.Progress != nil {
		s.Progress(s.results())
	}
}

func (s *state) results() []search.GoalResult {
	r := search.GoalResult{Goal: s.goal()}
	if s.lowValid {
		r.LowerBound, r.ConditionalThroughput = s.low, s.low*(1-s.lowLoss)
	}
	if s.highValid {
		r.UpperBound = s.high
	}
	_, unfinished := s.next()
	switch {
	case unfinished:
		r.Irregularity = search.StoppedEarly
	case !s.highValid:
		r.Irregularity = search.MaxLoadIsLowerBound
	case !s.lowValid:
		r.Irregularity = search.MinLoadIsUpperBound
	case s.AbsoluteWidth > 0 && s.AbsoluteWidth < s.high:
		r.Width = max(s.AbsoluteWidth/s.high, s.width())
	default:
		r.Width = max(r.Width, s.width())
	}
	return []search.GoalResult{r}
}
