package mlr

import (
	"time"

	"github.com/tgsearch/tgsearch/search"
)

const (
	defaultInitialDuration = time.Second
	// turnLength, in duration sums, is more than a goal needs on a well-behaved device.
	turnLength = 5
)

// seeker pursues one goal.
type seeker struct {
	ledger
	grid  grid
	width float64       // the goal's width, in steps
	spent time.Duration // on the trials that this goal asked for

	// scouting is the earlier target: trials of the initial duration, down to twice the width.
	scouting bool
	// doubtShort is set once a short trial that passes says little about a full-length one.
	doubtShort bool
	// screens is the number of short trials that a load must pass before a full-length one.
	screens int
	// stride is the least distance of a new load from both ends of the bracket, in widths.
	stride float64
}

func newSeeker(goal search.Goal, g grid) *seeker {
	if goal.InitialDuration == 0 {
		goal.InitialDuration = min(goal.FinalDuration, defaultInitialDuration)
	}
	return &seeker{
		ledger: ledger{goal: goal, classifier: newClassifier(goal)},
		grid:   g, width: g.steps(goal.Width), scouting: true, stride: firstStride,
	}
}

// observe takes in a trial, whichever goal asked for it.
func (s *seeker) observe(trial search.Trial) {
	t := s.add(s.grid.step(trial.Load), trial)
	if t.lowShort > 0 && t.highFull > 0 {
		s.doubtShort = true
	}
	if !s.scouting {
		return
	}
	if b := s.bracket(false); s.doubtShort || s.span(b) <= 2*s.width {
		s.endScouting(b)
	}
}

func (s *seeker) endScouting(b bracket) {
	s.scouting, s.stride = false, firstStride
	s.doubtShort = s.doubtShort || b.high != nil && s.guess(b, s.goal.FinalDuration).tail
	// Loss that rises faster than the load suggests a capacity that varies from trial to trial,
	// which short trials expose as well as long ones.
	screens := time.Duration(1)
	if b.low != nil && b.high != nil && s.point(b.high).loss-s.point(b.low).loss > 1.2*s.span(b) {
		screens = 3
	}
	s.screens = int(min(screens, s.goal.FinalDuration/s.goal.InitialDuration/8))
}

// turns is how many times the goal has used up what it should have needed.
func (s *seeker) turns() int64 {
	return int64(s.spent / max(s.goal.DurationSum, s.goal.FinalDuration) / turnLength)
}

// result says that the search stopped early for as long as the goal needs more trials.
func (s *seeker) result() search.GoalResult {
	r := search.GoalResult{Goal: s.goal, Irregularity: search.StoppedEarly}
	lower, upper, _ := s.relevantBounds()
	if lower != nil {
		r.LowerBound, r.ConditionalThroughput = lower.load, lower.throughput
	}
	if upper != nil {
		r.UpperBound = upper.load
	}
	switch {
	case upper != nil && upper.load == s.grid.MinLoad:
		r.Irregularity = search.MinLoadIsUpperBound
	case lower != nil && lower.load == s.grid.MaxLoad:
		r.Irregularity = search.MaxLoadIsLowerBound
	case lower != nil && upper != nil && meets(lower.load, upper.load, s.goal.Width):
		r.Irregularity = ""
	}
	return r
}
