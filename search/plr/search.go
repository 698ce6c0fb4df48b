// Package plr is PLRsearch (draft-vpolak-bmwg-plrsearch): a soak that estimates the critical
// load, at which a device's average loss ratio equals a target.
package plr

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// Search runs trials on m until the next one would overrun the time, or the precision is
// reached. On an error, or when ctx ends, it returns the result of the trials so far with the
// error.
func Search(ctx context.Context, m search.Measurer, cfg Config) (Result, error) {
	if err := cfg.Validate(); err != nil {
		return Result{}, err
	}
	cfg = cfg.withDefaults()
	s := &soak{cfg: cfg, estimator: newEstimator(cfg), plan: openingPlan(cfg.Limits)}
	s.result = Result{Target: cfg.Target, Likelihood: cfg.Likelihood}
	s.resume(cfg.Earlier)
	err := s.run(ctx, m)
	s.settle()
	if s.result.Buffer > 0 || s.result.Drift != nil {
		s.result.Plain = s.estimator.plain(s.records)
	}
	if err != nil || s.result.Estimate == nil && s.result.Irregularity == "" {
		s.result.Irregularity = search.StoppedEarly
	}
	return s.result, err
}

// soak is the state of one search.
type soak struct {
	cfg       Config
	estimator *estimator
	records   []record
	elapsed   time.Duration // the sum of effective durations

	pending *update // running beside the trials, if not nil
	result  Result  // of the latest finished update
	plan    plan
	settled int // how many trials the latest final update had
}

// resume takes in earlier trials. An update starts from the fits of the one before, so the trials
// go in by stages, each a quarter larger than the last.
func (s *soak) resume(earlier []search.Trial) {
	for _, trial := range earlier {
		if !trial.Warmup {
			s.add(trial)
		}
	}
	for n := 1; n < len(s.records); n += 1 + n/4 {
		s.estimator.update(s.records[:n], runningRounds)
	}
	s.settle()
}

func (s *soak) add(trial search.Trial) {
	s.elapsed += min(trial.EffectiveDuration, math.MaxInt64-s.elapsed)
	s.records = append(s.records, newRecord(trial, s.elapsed))
}

func (s *soak) run(ctx context.Context, m search.Measurer) error {
	first := s.cfg.FirstDuration + time.Duration(len(s.records))*s.cfg.DurationStep
	for duration := first; s.fits(duration) && !s.precise(); duration += s.cfg.DurationStep {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.pending == nil && len(s.records) > 0 {
			s.pending = startUpdate(s.estimator, s.records)
		}
		in := search.Input{Load: s.plan.load(len(s.records), s.elapsed.Seconds(), duration.Seconds()), Duration: duration}
		trial, err := search.Perform(ctx, m, in)
		if err != nil {
			return fmt.Errorf("trial %d: %w", len(s.records)+1, err)
		}
		s.add(trial)
		if s.pending != nil && s.pending.due(duration) {
			s.collect()
		}
		if s.cfg.Progress != nil {
			progress := s.result
			progress.Trials, progress.Time = len(s.records), s.elapsed.Seconds()
			s.cfg.Progress(progress)
		}
		if s.precise() {
			s.settle() // the latest trial may have widened the interval again
		}
	}
	return nil
}

// fits reports whether there is room for a trial of this duration, which is negative if it overflowed.
func (s *soak) fits(duration time.Duration) bool {
	return duration > 0 && duration <= s.cfg.Time-s.elapsed && len(s.records) < maxTrials
}

func (s *soak) collect() {
	s.result, s.plan = s.pending.wait()
	s.pending = nil
}

// settle brings the result up to date with every trial, using more samples.
func (s *soak) settle() {
	if s.pending != nil {
		s.collect()
	}
	if s.settled < len(s.records) {
		s.result, s.plan = s.estimator.update(s.records, finalRounds)
		s.settled = len(s.records)
	}
}

// preciseRun is how many estimates in a row have to meet the precision. One alone may be luck,
// and stopping on luck would make the interval dishonest.
const preciseRun = 8

func (s *soak) precise() bool {
	history := s.result.History
	if s.cfg.Precision == 0 || s.result.Estimate == nil || len(history) < preciseRun {
		return false
	}
	for _, p := range history[len(history)-preciseRun:] {
		if (p.Upper-p.Lower)/2 > s.cfg.Precision*p.Load {
			return false
		}
	}
	return true
}
