// Package manager is MLRsearch's Manager, and all that the tgsearch command does to measure.
// Load reads settings; Run opens the tester, probes the path, finds the limits, warms up, searches
// and returns the result. It prints nothing.
//
// DPDK starts once in a process, so a process gets one Run or Serve on the generator. Any number
// can use an external Measurer.
package manager

import (
	"context"

	"github.com/tgsearch/tgsearch/manager/internal/config"
)

// A procedure is the part of a command that is its own.
type procedure interface {
	// check finds bad input before any port or program is touched.
	check(*config.Settings) error
	// perform runs the trials, and records what they show in the run's document.
	perform(context.Context, *run) error
}

// procedures are the commands that Run performs.
var procedures = map[string]procedure{
	"mlr":       mlrProcedure,
	"plr":       plrProcedure,
	"mdr":       mdrProcedure,
	"binary":    binaryProcedure,
	"mrr":       mrrProcedure,
	"trial":     trialProcedure{},
	"rfc2544":   suiteProcedure{},
	"calibrate": calibrateProcedure,
}

// Options are what a caller adds to the settings. The zero value is ready for use.
type Options struct {
	// Version is recorded in the result as that of tgsearch; the default is "(library)".
	Version string
	// Progress, if set, is told of each step, on the caller's goroutine. It runs between
	// trials, so it should only take note, and leave any printing to another goroutine.
	Progress func(Event)
}

func (o Options) tell(e Event) {
	if o.Progress != nil {
		o.Progress(e)
	}
}
