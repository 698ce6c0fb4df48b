// Package binary finds the highest load within a loss tolerance by bisection, by external
// search, or by the one after the other. Each load gets one trial, so the device is taken to
// be consistent.
package binary

import (
	"fmt"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// Mode chooses the algorithm.
type Mode string

// The algorithms. Each begins with the start interval.
const (
	// Internal halves the interval until it is narrow enough. An end that no trial has
	// replaced by then is measured, and if it is no bound the search goes on beyond it.
	Internal Mode = "internal"
	// External moves the interval, doubling its width, until both ends are bounds. It does
	// not narrow it.
	External Mode = "external"
	// ExternalInternal narrows the interval that External has found.
	ExternalInternal Mode = "external-internal"
)

// finestWidth, as a share of max load, keeps the middle of an interval apart from its ends in a float64.
const finestWidth = 1e-14

// Config describes a search. Loads are in frames per second.
type Config struct {
	search.Limits
	Mode      Mode
	LossRatio float64       // the loss tolerance; 0 finds the no-drop rate
	Width     float64       // the largest (upper - lower) / upper that ends bisection
	Duration  time.Duration // of every trial
	// AbsoluteWidth, unless it is 0, takes the place of Width: the largest upper - lower.
	AbsoluteWidth float64
	// StartLow and StartHigh are the start interval; with both 0 it is min to max load.
	StartLow, StartHigh float64
	// Earlier are trials that were made already, at any loads. They count as the search's own, but
	// one that is shorter than Duration only if it lost too much.
	Earlier []search.Trial
	// Progress, if set, gets the result so far after each trial. It runs between trials.
	Progress func([]search.GoalResult)
}

// DefaultConfig bisects for the no-drop rate with trials of 30 s, to a width of 0.5%.
// The caller sets the limits.
func DefaultConfig() Config {
	return Config{Mode: Internal, Width: 0.005, Duration: 30 * time.Second}
}

// Validate reports a setting that is out of range.
func (c Config) Validate() error {
	if err := c.Limits.Validate(); err != nil {
		return err
	}
	if err := c.goal().Validate(); err != nil {
		return err
	}
	switch {
	case c.Mode != Internal && c.Mode != External && c.Mode != ExternalInternal:
		return fmt.Errorf("mode %q is unknown; give %s, %s or %s", c.Mode, Internal, External, ExternalInternal)
	case c.AbsoluteWidth != 0 && !(c.AbsoluteWidth >= c.MaxLoad*finestWidth):
		return fmt.Errorf("absolute width %v is out of range; give at least %.3g frames per second", c.AbsoluteWidth, c.MaxLoad*finestWidth)
	case c.StartLow == 0 && c.StartHigh == 0:
	case !(c.StartLow < c.StartHigh):
		return fmt.Errorf("start interval %.10g to %.10g is empty; give two different loads, the lower first", c.StartLow, c.StartHigh)
	case c.StartLow < c.MinLoad || c.StartHigh > c.MaxLoad:
		return fmt.Errorf("start interval %.10g to %.10g is not within min and max load, %.10g to %.10g; narrow it or widen them",
			c.StartLow, c.StartHigh, c.MinLoad, c.MaxLoad)
	}
	return search.Input{Load: c.MaxLoad, Duration: c.Duration}.Validate()
}

// goal is the Search Goal under which one trial settles a load.
func (c Config) goal() search.Goal {
	return search.Goal{LossRatio: c.LossRatio, FinalDuration: c.Duration, DurationSum: c.Duration, InitialDuration: c.Duration, Width: c.Width}
}
