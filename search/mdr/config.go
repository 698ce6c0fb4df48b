// Package mdr is the Multiple Drop Rate search of 2018, the forerunner of MLRsearch. It finds
// the no-drop rate (NDR) and a partial drop rate (PDR) at once, in phases whose trials grow
// longer while their intervals grow narrower.
package mdr

import (
	"fmt"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// maxPhases bounds the search's length. Even at the finest width, further phases would
// only ask for intervals wider than any limits.
const maxPhases = 100

// Config describes a search.
type Config struct {
	search.Limits
	LossRatio       float64       // what PDR tolerates
	Width           float64       // the final phase's largest (upper - lower) / upper
	FinalDuration   time.Duration // of trials in the final phase
	InitialDuration time.Duration // of trials in the initial and the first intermediate phase
	Phases          int           // intermediate phases, between the initial and the final one
	// Earlier are trials that were made already, at any loads. They count as the search's own, in
	// their order, and it goes on in the phase that they reached.
	Earlier []search.Trial
	// Progress, if set, gets the results so far after each trial. It runs between trials.
	Progress func([]search.GoalResult)
}

// DefaultConfig has the defaults of MDR's description, which leaves the minimum rate open:
// it is 9001 frames per second in each of two directions. The caller sets MaxLoad.
func DefaultConfig() Config {
	return Config{
		Limits:          search.Limits{MinLoad: 2 * 9001},
		LossRatio:       0.005,
		Width:           0.005,
		FinalDuration:   30 * time.Second,
		InitialDuration: time.Second,
		Phases:          2,
	}
}

// Validate reports a setting that is out of range.
func (c Config) Validate() error {
	if err := c.Limits.Validate(); err != nil {
		return err
	}
	if err := c.goal(c.LossRatio).Validate(); err != nil {
		return err
	}
	switch {
	case c.InitialDuration == 0:
		return fmt.Errorf("initial duration %v is not positive", c.InitialDuration)
	case c.Phases < 0 || c.Phases > maxPhases:
		return fmt.Errorf("%d intermediate phases are out of range; give 0 to %d", c.Phases, maxPhases)
	}
	return search.Input{Load: c.MaxLoad, Duration: c.FinalDuration}.Validate()
}

// goal is the Search Goal under which one full-length trial settles a load.
func (c Config) goal(lossRatio float64) search.Goal {
	return search.Goal{LossRatio: lossRatio, FinalDuration: c.FinalDuration, DurationSum: c.FinalDuration,
		InitialDuration: c.InitialDuration, Width: c.Width}
}

// spanMargin keeps rounding from leaving an interval a hair wider than its goal.
const spanMargin = 1e-6

// phase is an intermediate or the final phase.
type phase struct {
	duration time.Duration
	span     float64 // the width goal, as ln(upper / lower)
}

// phase gives phase i of 0 to c.Phases, the final one. Durations grow geometrically and widths
// halve.
func (c Config) phase(i int) phase {
	finalSpan := -math.Log1p(-c.Width) * (1 - spanMargin)
	p := phase{c.FinalDuration, math.Ldexp(finalSpan, c.Phases-i)}
	if i < c.Phases {
		growth := math.Pow(float64(c.FinalDuration)/float64(c.InitialDuration), float64(i)/float64(c.Phases))
		p.duration = min(time.Duration(math.Round(float64(c.InitialDuration)*growth)), c.FinalDuration)
	}
	return p
}
