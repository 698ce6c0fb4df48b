package plr

import (
	"math"

	"github.com/tgsearch/tgsearch/search"
)

// Result is what a search knows about the critical load. Loads are in frames per second. Times
// are in seconds of effective trial duration since the search began.
type Result struct {
	// Estimate is nil if the critical load lies outside the limits, or if the trials are too
	// few to tell.
	Estimate     *search.Estimate    `json:"estimate"`
	Irregularity search.Irregularity `json:"irregularity,omitempty"`
	// Bracketed marks an Estimate that rests on no curve, because the fitting functions did not
	// explain the trials. It assumes only that loss rises with load, and comes without Fits.
	Bracketed bool `json:"bracketed,omitempty"`
	// Plain is the estimate for a steady device, if Estimate was adjusted for a Buffer or a Drift.
	// Progress does not get it.
	Plain *search.Estimate `json:"plain_estimate,omitempty"`
	// GeneratorLimited marks a result that the tester's own losses hold down: the device may
	// forward more.
	GeneratorLimited bool `json:"generator_limited"`

	Target     float64    `json:"target"`
	Likelihood Likelihood `json:"likelihood"`
	Trials     int        `json:"trial_count"`
	Time       float64    `json:"time"`

	// Buffer, if not 0, is the frames that the device seemed to queue, so that short trials passed
	// at higher loads. The Estimate and the Fits are then those of an endless trial.
	Buffer float64 `json:"buffer,omitempty"`

	Fits     []Fit      `json:"fits,omitempty"`      // one for each fitting function, if they gave the Estimate
	Drift    *Drift     `json:"drift,omitempty"`     // nil if the critical load held still
	SetAside []SetAside `json:"set_aside,omitempty"` // in the order of the trials
	History  []Point    `json:"history,omitempty"`   // the estimate after each trial that left one
}

// Function names a fitting function.
type Function string

// The fitting functions.
const (
	Stretch Function = "stretch"
	Erf     Function = "erf"
)

// Fit is what one fitting function makes of the trials.
type Fit struct {
	Function Function        `json:"function"`
	Estimate search.Estimate `json:"estimate"`
	Weight   float64         `json:"weight"` // its share in the Result's Estimate
	MRR      float64         `json:"mrr"`    // frames per second
	Spread   float64         `json:"spread"` // frames per second
	// Floor is a loss ratio that the device showed at every load, beside the function's. Only
	// stored results have one: a search now brackets such a device.
	Floor float64 `json:"floor,omitempty"`
}

// LossRatio is the fitted curve: the average loss ratio at load.
func (f Fit) LossRatio(load float64) float64 {
	return math.Exp(newCurve(f.Function, f.MRR, f.Spread).logRate(load))/load + f.Floor
}

// Drift is a trend in the critical load, as a straight line over the search. With one, the Estimate is of the critical load
// at the end of the search.
type Drift struct {
	Trend float64 `json:"trend"` // frames per second, per second
	Stdev float64 `json:"stdev"` // of Trend
}

// SetAside is a trial that was left out of the estimate.
type SetAside struct {
	Trial     int     `json:"trial"` // counted from 1 over the trials that the search asked for
	Load      float64 `json:"load"`
	Missing   uint64  `json:"missing"` // frames
	LossRatio float64 `json:"loss_ratio"`
	Reason    Reason  `json:"reason"`
}

// Reason says why a trial was set aside.
type Reason string

// The reasons.
const (
	Freak    Reason = "freak"    // the device lost far more than the other trials can explain
	Spoiled  Reason = "spoiled"  // the tester ran late after a stall, or delivered nothing
	Outdated Reason = "outdated" // it ran in the earlier half of a soak whose device drifted
)

// Point is the estimate from the trials up to one of them.
type Point struct {
	Trial int     `json:"trial"` // counted like SetAside.Trial
	Time  float64 `json:"time"`  // at the end of that trial
	search.Estimate
}
