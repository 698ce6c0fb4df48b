// Package mrr measures the maximum receive rate: what a device forwards when it is offered max
// load, however much it loses.
package mrr

import (
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/internal/evidence"
)

// The customary number and length of trials.
const (
	DefaultCount    = 10
	DefaultDuration = time.Second
)

// Config describes the trials, which all run at MaxLoad.
type Config struct {
	search.Limits
	Duration time.Duration
	Count    int
	// Earlier are trials that were made already. Those at MaxLoad that are at least Duration long
	// count towards Count.
	Earlier []search.Trial
	// Progress, if set, gets the result so far after each trial. It runs between trials.
	Progress func(Result)
}

// Validate reports a setting that is out of range.
func (c Config) Validate() error {
	if err := c.Limits.Validate(); err != nil {
		return err
	}
	if c.Count < 1 {
		return fmt.Errorf("count %d is out of range; give at least 1 trial", c.Count)
	}
	return search.Input{Load: c.MaxLoad, Duration: c.Duration}.Validate()
}

// Result holds receive rates in frames per second.
type Result struct {
	// Estimate is the mean, the sample standard deviation, and Student's 95% interval of
	// the mean. One value has no spread, and its interval is that value alone.
	Estimate search.Estimate `json:"estimate"`
	Values   []float64       `json:"values"` // one for each trial
}

// Measure performs the trials. On an error or a cancelled ctx, it also returns the result so far.
func Measure(ctx context.Context, m search.Measurer, cfg Config) (Result, error) {
	var result Result
	if err := cfg.Validate(); err != nil {
		return result, err
	}
	earlier, err := evidence.Within(cfg.Limits, cfg.Earlier)
	if err != nil {
		return result, err
	}
	add := func(trial search.Trial) {
		result.Values = append(result.Values, trial.ForwardingRate())
		result.Estimate = estimate(result.Values)
		if cfg.Progress != nil {
			cfg.Progress(result)
		}
	}
	for _, trial := range earlier {
		if trial.Load == cfg.MaxLoad && trial.Duration >= cfg.Duration {
			add(trial)
		}
	}
	for len(result.Values) < cfg.Count {
		trial, err := search.Perform(ctx, m, search.Input{Load: cfg.MaxLoad, Duration: cfg.Duration})
		if err != nil {
			return result, err
		}
		add(trial)
	}
	return result, nil
}

func estimate(values []float64) search.Estimate {
	if len(values) == 1 {
		return search.Estimate{Load: values[0], Lower: values[0], Upper: values[0]}
	}
	n := float64(len(values))
	mean, stdev := stat.MeanStdDev(values, nil)
	margin := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stdev / math.Sqrt(n)
	return search.Estimate{Load: mean, Stdev: stdev, Lower: max(0, mean-margin), Upper: mean + margin}
}
