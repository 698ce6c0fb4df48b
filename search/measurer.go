// Package search holds what Controllers and Measurers share: the Measurer interface, the
// input and output of a trial, and goals with their results. The terms are those of
// MLRsearch (RFC 9971).
//
// A load is in frames per second, summed over all sending ports. A ratio runs from 0 to 1.
// In JSON every time is in seconds.
package search

import (
	"context"
	"fmt"
	"math"
	"time"
)

// A Measurer performs one trial at a time; it need not be safe for concurrent use.
type Measurer interface {
	// Measure offers in.Load for in.Duration and reports what came back. Loss is a
	// result, not an error. Once ctx ends, it stops the traffic and returns ctx's error.
	Measure(ctx context.Context, in Input) (Trial, error)
}

// MeasurerFunc lets a function serve as a Measurer.
type MeasurerFunc func(ctx context.Context, in Input) (Trial, error)

// Measure calls f.
func (f MeasurerFunc) Measure(ctx context.Context, in Input) (Trial, error) { return f(ctx, in) }

// Input is what a Controller asks of one trial.
type Input struct {
	Load     float64       // frames per second
	Duration time.Duration // how long the load is offered
}

// maxFrames keeps frame counts exact in a float64, and so in every JSON reader.
const maxFrames = 1 << 53

// Validate reports an input that no Measurer could perform.
func (in Input) Validate() error {
	switch {
	case !(in.Load > 0) || math.IsInf(in.Load, 0):
		return fmt.Errorf("load %v is not a positive number of frames per second", in.Load)
	case in.Duration <= 0:
		return fmt.Errorf("duration %v is not positive", in.Duration)
	case in.Load*in.Duration.Seconds() > maxFrames:
		return fmt.Errorf("load %v for %v is more frames than can be counted; lower one of them", in.Load, in.Duration)
	}
	return nil
}

// Frames is round(load x duration), but at least 1: a trial of no frames could not fail.
func (in Input) Frames() uint64 {
	return max(1, uint64(math.Round(in.Load*seconds(in.Duration))))
}

// Limits are the loads between which every trial of a search stays, in frames per second.
type Limits struct {
	MinLoad, MaxLoad float64
}

// Validate reports limits that leave nothing to search. Equal limits leave one load.
func (l Limits) Validate() error {
	switch {
	case !(l.MinLoad > 0) || math.IsInf(l.MinLoad, 0):
		return fmt.Errorf("min load %v is not a positive number of frames per second", l.MinLoad)
	case !(l.MaxLoad > 0) || math.IsInf(l.MaxLoad, 0):
		return fmt.Errorf("max load %v is not a positive number of frames per second", l.MaxLoad)
	case l.MinLoad > l.MaxLoad:
		return fmt.Errorf("min load %.10g is above max load %.10g; lower the one or raise the other", l.MinLoad, l.MaxLoad)
	}
	return nil
}
