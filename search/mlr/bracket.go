package mlr

import "time"

// bracket is the two loads that look most like a goal's final bounds. Unlike the relevant
// bounds they may be undecided. One that is not known is nil.
type bracket struct {
	low, high *tally
}

// bracket splits the undecided loads between the relevant bounds where the least trial time
// disagrees. Neighbours thus outvote a stray trial, and a load is left as soon as its trials
// point the other way. Unproven loads are left out.
func (l *ledger) bracket(patience time.Duration) bracket {
	lower, upper, between := l.relevantBounds()
	b := bracket{low: lower}
	sum := 0.0 // of the leans above b.low
	for _, t := range between {
		if l.unproven(t, patience) {
			continue
		}
		if sum += l.lean(t); sum >= 0 {
			b, sum = bracket{low: t}, 0
		} else if b.high == nil {
			b.high = t
		}
	}
	if b.high == nil {
		b.high = upper
	}
	return b
}

// unproven reports whether a load has only passed short trials, and either for less than patience,
// or by filling a buffer.
func (l *ledger) unproven(t *tally, patience time.Duration) bool {
	return len(t.full) == 0 && l.lean(t) >= 0 && (t.lowShort < patience || t.typical+t.queued > l.goal.LossRatio+l.goal.Width/2)
}

// lean is the high-loss time, in nanoseconds, that the exceed ratio would still allow among a
// load's trials so far. It is negative if the load is heading for an upper bound.
func (l *ledger) lean(t *tally) float64 {
	high := t.highFull + t.highShort
	return l.goal.ExceedRatio*float64(high+t.lowFull+t.lowShort) - float64(high)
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

// narrow reports whether settling both ends would end the search. It goes by their loads, which
// need not be on the grid.
func (s *seeker) narrow(b bracket) bool {
	switch {
	case b.low == nil:
		return b.high != nil && b.high.load == s.grid.MinLoad
	case b.high == nil:
		return b.low.load == s.grid.MaxLoad
	}
	return meets(b.low.load, b.high.load, s.goal.Width)
}
