package main

import (
	"fmt"
	"os"

	"github.com/tgsearch/tgsearch/cmd/tgsearch/internal/progress"
	"github.com/tgsearch/tgsearch/manager"
)

// A display shows a run's events on standard error.
type display struct {
	quiet bool
	view  *progress.View // nil until the trials begin
}

func (d *display) show(e manager.Event) {
	switch {
	case e.Note != "":
		d.note(e.Note)
	case e.Status != "" && !d.quiet:
		d.note(e.Status)
	case e.Start != nil:
		d.view = progress.Start(os.Stderr, progress.Options{Quiet: d.quiet, Title: e.Start.Title, Time: e.Start.Planned, Earlier: e.Start.Earlier})
	case e.Phase != "":
		d.view.Phase(e.Phase)
	case e.Begin != nil:
		d.view.Begin(*e.Begin)
	case e.End != nil:
		d.view.End(*e.End)
	case e.Goals != nil:
		d.view.Goals(e.Goals)
	case e.Estimate != nil:
		d.view.Estimate(*e.Estimate)
	}
}

func (d *display) note(text string) {
	if d.view == nil {
		fmt.Fprintln(os.Stderr, "note:", text)
	} else {
		fmt.Fprintln(d.view, "note:", text)
	}
}
