package mlr

import (
	"math"
	"time"
)

const (
	// The first three probes of a bracket go where the guess says; later ones gallop.
	firstStride, strideGrowth = 0.1, 4
	// maxNeighbours bounds what is lost on a device whose rare losses do begin at a sharp edge.
	maxNeighbours = 2
	// On a rough device, a load is high-loss once so many more trials have failed than passed.
	// If stalls spoil a third of all trials, a good load gets there once in eight times.
	roughLead = 3
)

// request is a trial that a goal asks for.
type request struct {
	load      float64
	duration  time.Duration
	span      float64 // of the bracket that the trial is to narrow; 0 if it confirms one of its ends
	neighbour bool    // of the latest bound
}

// next is the trial that an unfinished goal needs most. It is always at an undecided load
// between the relevant bounds.
func (s *seeker) next() request {
	if s.wandering() {
		return s.track()
	}
	b, patience := s.view()
	if patience == s.goal.FinalDuration && !s.doubting {
		s.doubting, s.stride = true, firstStride // a gallop of short trials says nothing of long ones
	}
	low, high := s.ends(b)
	if t := s.last; t != nil && t.step > low && t.step < high && s.unproven(t, patience) {
		return request{load: t.load, duration: s.duration(t.load, patience), span: high - low}
	}
	if s.rough && s.doubtful(b.high) {
		return request{load: b.high.load, duration: s.goal.FinalDuration}
	}
	open := b.low != nil && b.low.class == undecided || b.high != nil && b.high.class == undecided
	// A device that keeps changing its mind, or drifts, would be chased for ever. So after its
	// first turn a goal settles both ends before it moves on, which no later trial undoes.
	if s.narrow(b) || open && s.turns() > 0 && s.goal.DurationSum > s.goal.FinalDuration {
		return s.confirm(b)
	}
	step, neighbour := s.neighbour(b, patience)
	if !neighbour {
		step = s.probe(b, patience)
	}
	load := s.inside(step, low, high)
	return request{load: load, duration: s.duration(load, patience), span: high - low, neighbour: neighbour}
}

// view is the bracket without the short passes that prove nothing, and how long one has to be.
func (s *seeker) view() (bracket, time.Duration) {
	patience := s.patience(s.bracket(0).high)
	return s.bracket(patience), patience
}

// doubtful reports whether stalls may be all that has made a load look high-loss.
func (s *seeker) doubtful(t *tally) bool {
	return t != nil && t.class == undecided && t.typical < s.goal.LossRatio+noise &&
		-s.lean(t) < roughLead*s.goal.ExceedRatio*float64(s.goal.FinalDuration)
}

// charge accounts for a trial that this goal asked for, after it has been observed.
func (s *seeker) charge(r request, effective time.Duration) {
	i, _ := s.find(r.load)
	s.last = s.tallies[i]
	s.spent += effective
	if r.neighbour {
		s.neighbours++
	}
	b, _ := s.view()
	switch span := s.span(b); {
	case r.span == 0 && s.turns() == 0:
		s.stride = firstStride
	case span >= r.span: // a confirmation, or a screen that passed
	case 3*span > 2*r.span || s.turns() > 0:
		s.stride *= strideGrowth
	default:
		// The stride shrinks no faster than the bracket, so bad guesses end in bisection.
		s.stride = max(firstStride, s.stride*span/r.span)
	}
}

// neighbour is the step beside the bound that the last trial has made. Where failures are a matter
// of chance, the next trial may well go the other way, which ends the search.
func (s *seeker) neighbour(b bracket, patience time.Duration) (step float64, ok bool) {
	t := s.last
	if t == nil || len(t.full) == 0 || patience < s.goal.FinalDuration || s.neighbours >= maxNeighbours {
		return 0, false
	}
	if t == b.low {
		return t.step + s.width, true
	}
	return math.Ceil(t.step - s.width), t == b.high && b.low == nil && !s.overloaded(t)
}

// probe picks a step inside a bracket that is too wide.
func (s *seeker) probe(b bracket, patience time.Duration) float64 {
	if b.high == nil {
		return s.grid.top
	}
	low, high := s.ends(b)
	widths := math.Ceil((high - low) / s.width)
	margin := math.Floor(max(1, min(s.stride, widths))) * s.width
	g := s.guess(b, max(patience, s.goal.InitialDuration))
	if g.refuted || 2*margin > high-low {
		// Splitting at whole widths, even unevenly, leaves no part narrower than it need be.
		return low + math.Floor(widths/2)*s.width
	}
	return min(max(g.step, low+margin), high-margin)
}

// inside is the load on the grid that is next below a step, kept strictly between two others.
func (s *seeker) inside(step, low, high float64) float64 {
	step = min(max(math.Floor(step), math.Floor(low)+1), math.Ceil(high)-1)
	return s.grid.load(min(max(step, 0), s.grid.top))
}

// confirm measures the undecided end that is the more in doubt, so that a wrong bracket is
// found out before much is spent on it.
func (s *seeker) confirm(b bracket) request {
	if b.low != nil && b.low.class == undecided &&
		(b.high == nil || b.high.class != undecided || s.lean(b.low) <= -s.lean(b.high)) {
		return request{load: b.low.load, duration: s.duration(b.low.load, 0)}
	}
	// Short high-loss trials count towards an upper bound, so the last one can be cut short.
	t, initial := b.high, s.goal.InitialDuration
	missing := s.classifier.allowance(s.goal.DurationSum) - t.highFull - t.highShort
	if t.lowShort == 0 && missing >= 0 && missing < s.goal.FinalDuration-initial {
		return request{load: t.load, duration: (missing/initial + 1) * initial}
	}
	return request{load: t.load, duration: s.goal.FinalDuration}
}
