package plr

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// Likelihood names the distribution that a trial's loss count is taken to follow.
type Likelihood string

// The likelihoods.
const (
	Bursty    Likelihood = "bursty"    // losses come in bursts, whose size is learnt from the trials
	Poisson   Likelihood = "poisson"   // frames are lost independently, as in the draft
	Geometric Likelihood = "geometric" // the count varies as much as its mean, as in FD.io CSIT
)

// The values that a Config's zero fields stand for.
const (
	DefaultTarget        = 1e-7
	DefaultTime          = 30 * time.Minute
	DefaultFirstDuration = 200 * time.Millisecond
	DefaultLikelihood    = Bursty
)

// DefaultDurationStep suits DefaultFirstDuration. A Config has to name it, because a step of
// zero is valid.
const DefaultDurationStep = 50 * time.Millisecond

// Config is the input of a search.
type Config struct {
	search.Limits
	Target float64 // the average loss ratio at the critical load

	// Time bounds the sum of effective trial durations.
	Time time.Duration
	// Precision, if positive, ends the search sooner: when half the width of the 95% interval
	// is at most this share of the estimate.
	Precision float64

	FirstDuration time.Duration // of the first trial
	DurationStep  time.Duration // how much longer each trial is than the one before

	Likelihood Likelihood
	Seed       uint64 // of the Monte Carlo integration

	// Earlier holds trials that were already made, in their order, whoever chose their loads. They
	// are evidence like any other and count against Time. Warm-up trials among them are skipped.
	Earlier []search.Trial

	// Progress, if set, is called between trials, so it must return quickly. Its estimate
	// lacks the latest trial. It may keep the Result but not change its slices.
	Progress func(Result)
}

func (c Config) withDefaults() Config {
	c.Target = cmp.Or(c.Target, DefaultTarget)
	c.Time = cmp.Or(c.Time, DefaultTime)
	c.FirstDuration = cmp.Or(c.FirstDuration, DefaultFirstDuration)
	c.Likelihood = cmp.Or(c.Likelihood, DefaultLikelihood)
	return c
}

func (c Config) clamp(load float64) float64 { return min(max(load, c.MinLoad), c.MaxLoad) }

// Validate reports a setting that is out of range.
func (c Config) Validate() error {
	if err := c.Limits.Validate(); err != nil {
		return err
	}
	for i, trial := range c.Earlier {
		if err := trial.Validate(); err != nil {
			return fmt.Errorf("earlier trial %d is impossible: %w", i+1, err)
		}
	}
	c = c.withDefaults()
	switch {
	case !(c.Target > 0 && c.Target < 1):
		return fmt.Errorf("target loss ratio %v is out of range; give more than 0 and less than 1, such as 1e-7", c.Target)
	case c.Time < 0:
		return fmt.Errorf("search time %v is not positive", c.Time)
	case !(c.Precision >= 0 && c.Precision < 1):
		return fmt.Errorf("precision %v is out of range; give at least 0 and less than 1, such as 0.001 or 0.1%%", c.Precision)
	case c.FirstDuration < 0:
		return fmt.Errorf("first duration %v is not positive", c.FirstDuration)
	case c.FirstDuration > c.Time:
		return fmt.Errorf("first duration %v is longer than the search time, %v; shorten the one or lengthen the other", c.FirstDuration, c.Time)
	case c.DurationStep < 0:
		return fmt.Errorf("duration step %v is negative; give 0 for trials of equal length", c.DurationStep)
	case (maxTrials+1)*(c.FirstDuration.Seconds()+c.DurationStep.Seconds()*maxTrials/2) <= c.Time.Seconds():
		return fmt.Errorf("search time %v holds more than %d trials; lengthen the first duration or the duration step", c.Time, maxTrials)
	case c.Likelihood != Bursty && c.Likelihood != Poisson && c.Likelihood != Geometric:
		return fmt.Errorf("likelihood %q is unknown; give %s, %s or %s", c.Likelihood, Bursty, Poisson, Geometric)
	}
	return nil
}

// maxTrials bounds the memory of a search and the time of an update.
const maxTrials = 20000
