package mlr

import (
	"math"
	"time"
)

// The first three probes of a bracket go where the guess says; later ones gallop.
const firstStride, strideGrowth = 0.1, 4

// request is a trial that a goal asks for.
type request struct {
	load     float64
	duration time.Duration
	span     float64 // of the bracket that the trial is to narrow; 0 if it confirms one of its ends
}

// next is the trial that an unfinished goal needs most. It is always at an undecided load
// between the relevant bounds.
func (s *seeker) next() request {
	b := s.bracket(s.doubtShort)
	open := b.low != nil && b.low.class == undecided || b.high != nil && b.high.class == undecided
	// A device that keeps changing its mind, or drifts, would be chased for ever. So after its
	// first turn a goal settles both ends before it moves on, which no later trial undoes.
	if s.span(b) <= s.width || open && !s.scouting && s.turns() > 0 {
		return s.confirm(b)
	}
	low, high := s.ends(b)
	load := s.grid.load(min(max(math.Floor(s.probe(b)), math.Floor(low)+1), math.Ceil(high)-1))
	return request{load, s.screened(load), s.span(b)}
}

// charge accounts for a trial that this goal asked for, after it has been observed.
func (s *seeker) charge(r request, effective time.Duration) {
	s.spent += effective
	switch span := s.span(s.bracket(s.doubtShort)); {
	case r.span == 0 && s.turns() == 0:
		s.stride = firstStride
	case span >= r.span: // a confirmation, or a screen that passed
	case 3*span > 2*r.span || s.turns() > 0:
		s.stride *= strideGrowth
	default:
		// The stride shrinks no faster than the bracket, so bad guesses end in bisection.
		s.stride = max(firstStride, s.stride*float64(span)/float64(r.span))
	}
}

// ends puts an end that is not known one width outside the grid, so that min load alone, or
// max load alone, can close a bracket.
func (s *seeker) ends(b bracket) (low, high float64) {
	low, high = -s.width, s.grid.top+s.width
	if b.low != nil {
		low = b.low.step
	}
	if b.high != nil {
		high = b.high.step
	}
	return low, high
}

func (s *seeker) span(b bracket) float64 {
	low, high := s.ends(b)
	return high - low
}

// probe picks a load inside a bracket that is too wide.
func (s *seeker) probe(b bracket) float64 {
	if b.high == nil {
		return s.grid.top
	}
	duration := s.goal.FinalDuration
	if s.scouting {
		duration = s.goal.InitialDuration
	}
	low, high := s.ends(b)
	widths := math.Ceil((high - low) / s.width)
	margin := math.Floor(max(1, min(s.stride, widths))) * s.width
	g := s.guess(b, duration)
	if g.refuted || 2*margin > high-low {
		// Splitting at whole widths, even unevenly, leaves no part narrower than it need be.
		return max(0, low+math.Floor(widths/2)*s.width)
	}
	step := math.Floor(max(g.step, low))
	return max(0, min(max(step, low+margin), high-margin))
}

// screened is the duration for a load that may yet become a lower bound. Short trials come
// first where they are cheap, because one that fails saves a full-length one.
func (s *seeker) screened(load float64) time.Duration {
	passed := 0
	if i, found := s.find(load); found {
		passed = len(s.tallies[i].short)
	}
	if s.scouting || passed < s.screens {
		return s.goal.InitialDuration
	}
	return s.goal.FinalDuration
}

// confirm measures the undecided end that is the more in doubt, so that a wrong bracket is
// found out before much is spent on it.
func (s *seeker) confirm(b bracket) request {
	if b.low != nil && b.low.class == undecided &&
		(b.high == nil || b.high.class != undecided || s.lean(b.low) <= -s.lean(b.high)) {
		return request{load: b.low.load, duration: s.screened(b.low.load)}
	}
	// Short high-loss trials count towards an upper bound, so the last one can be cut short.
	t, initial := b.high, s.goal.InitialDuration
	missing := s.classifier.allowance(s.goal.DurationSum) - t.highFull - t.highShort
	if t.lowShort == 0 && missing >= 0 && missing < s.goal.FinalDuration-initial {
		return request{load: t.load, duration: (missing/initial + 1) * initial}
	}
	return request{load: t.load, duration: s.goal.FinalDuration}
}
