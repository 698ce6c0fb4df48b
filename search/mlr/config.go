package mlr

import (
	"errors"
	"fmt"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// Config is the Controller Input.
type Config struct {
	search.Limits
	Goals []search.Goal
	// Timeout bounds the sum of the trials' effective durations and repeated time; 0 sets no bound.
	// A trial whose duration would overstep it is not started.
	Timeout time.Duration
	// Earlier are trials that were made already, at any loads. They count as the search's own, also
	// against Timeout.
	Earlier []search.Trial
	// Progress, if set, gets the results so far after each trial, with unfinished goals marked
	// as stopped early. It may keep the slice. The next trial waits for it.
	Progress func([]search.GoalResult)
}

// ErrTimeout comes with the results so far when Config.Timeout ends a search.
var ErrTimeout = errors.New("the search ran out of time")

// Validate reports the first setting that is out of range.
func (c Config) Validate() error {
	if err := c.Limits.Validate(); err != nil {
		return err
	}
	if len(c.Goals) == 0 {
		return errors.New("the search has no goal; give at least one")
	}
	if c.Timeout < 0 {
		return fmt.Errorf("timeout %v is negative; give 0 for none", c.Timeout)
	}
	for i, goal := range c.Goals {
		err := goal.Validate()
		if err == nil {
			err = search.Input{Load: c.MaxLoad, Duration: goal.FinalDuration}.Validate()
		}
		if err != nil {
			return fmt.Errorf("goal %d: %w", i+1, err)
		}
	}
	return nil
}
