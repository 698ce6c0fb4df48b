package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/tgsearch/tgsearch/internal/config"
	"github.com/tgsearch/tgsearch/internal/journal"
	"github.com/tgsearch/tgsearch/internal/measure"
	"github.com/tgsearch/tgsearch/internal/progress"
	"github.com/tgsearch/tgsearch/report"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// A session is one run of a measuring command.
type session struct {
	settings *config.Settings
	tester   *tester
	journal  *journal.Journal
	doc      *result.Document
	view     *progress.View // nil before start
	required float64        // the load of --require, or 0

	// missed is why a run that ended well still exits with status 3.
	missed error
}

// perform runs a job, and prints and saves what is known however the job ends.
func perform(ctx context.Context, j job, s *config.Settings, stdout io.Writer) error {
	r := &session{settings: s, doc: result.New(s.Command, programVersion())}
	var err error
	if r.journal, err = journal.Open(journal.Options{Dir: s.Out, Resume: s.Resume, Command: s.Command, Fixed: s.Fixed()}); err != nil {
		return badInput(err)
	}
	defer r.journal.Close()
	r.doc.Setup.Device = s.DUTDescription
	if r.doc.Setup.Settings, err = s.MarshalJSON(); err != nil {
		return err
	}

	var closeErr error
	if r.tester, err = openTester(ctx, s); err == nil {
		r.tester.describe(&r.doc.Setup)
		err = j.run(ctx, r)
		if r.view != nil {
			r.view.Close()
		}
		r.collect()
		closeErr = r.tester.close()
	}
	if err != nil && ctx.Err() != nil {
		err = context.Canceled // an external Measurer may have died of the same signal first
	}
	if err != nil && r.view == nil && (!s.JSON || exitStatus(err) == exitBadInput) {
		return err // nothing was measured
	}
	r.doc.Finish(err)
	printErr, saveErr := r.print(stdout), r.journal.Save(r.doc)
	if failures := errors.Join(printErr, saveErr, closeErr); failures != nil {
		if err == nil {
			return failures
		}
		fmt.Fprintln(os.Stderr, "tgsearch:", failures)
	}
	return cmp.Or(err, r.missed)
}

// collect completes the document while the tester is still open.
func (r *session) collect() {
	trials, discarded := r.journal.Trials()
	if r.doc.Discarded = discarded; r.doc.Trials == nil { // unless the job has closed the list
		r.doc.Trials = trials
	}
	r.doc.Run.Resumed = r.journal.Resumed()
	if r.tester.generator != nil {
		r.doc.Setup.Generator = new(r.tester.generator.Info()) // its notes may have grown
	}
}

func (r *session) print(w io.Writer) error {
	if r.settings.JSON {
		return r.doc.WriteJSON(w)
	}
	return report.Text(w, r.doc)
}

// findLimits probes the path, and settles min and max load. A resumed run keeps those that it had.
func (r *session) findLimits(ctx context.Context) (limits search.Limits, err error) {
	if err := r.tester.probe(ctx); err != nil {
		return limits, err
	}
	setup := &r.doc.Setup
	if earlier, resumed := r.journal.Setup(); resumed {
		limits, setup.MaxLoadSource = search.Limits{MinLoad: earlier.MinLoad, MaxLoad: earlier.MaxLoad}, earlier.MaxLoadSource
	} else if limits, setup.MaxLoadSource, err = r.tester.limits(ctx, r.settings.MaxLoad); err != nil {
		return limits, err
	}
	setup.MinLoad, setup.MaxLoad = limits.MinLoad, limits.MaxLoad
	return limits, nil
}

// start opens the journal and the progress view. planned is the trial time ahead, or 0 if unknown.
func (r *session) start(planned time.Duration) error {
	l := loads{Rates: r.tester.rates()}
	if r.required = l.of("--require", r.settings.Require); l.err != nil {
		return l.err
	}
	if err := r.journal.Start(r.doc.Setup); err != nil {
		return err
	}
	r.view = progress.Start(os.Stderr, progress.Options{
		Quiet: r.settings.Quiet, Title: r.settings.Command + " on " + r.tester.name(),
		Time: planned, Earlier: r.journal.Earlier()})
	return nil
}

// measurer is the tester as a Controller gets it: journalled, warmed up at maxLoad, and with
// spoiled trials repeated.
func (r *session) measurer(maxLoad float64) search.Measurer {
	shown := r.view.Measurer(r.tester)
	m := measure.Repeat(shown, r.journal.Discard)
	if r.settings.Warmup > 0 {
		m = measure.Before(m, func(ctx context.Context) error {
			t, err := measure.Warmup(progress.Warmup(ctx), shown, search.Input{Load: maxLoad, Duration: r.settings.Warmup})
			if err == nil {
				r.journal.Add(t)
			}
			return err
		})
	}
	return r.journal.Measurer(m)
}

// require notes a result that is below --require.
func (r *session) require(what string, load float64) {
	if load < r.required {
		r.miss("%s is %.0f frames per second, below the required %.0f", what, load, r.required)
	}
}

func (r *session) miss(format string, args ...any) {
	r.missed = cmp.Or(r.missed, missedf(format, args...))
}

// judge notes a goal that has no lower bound, or a throughput below --require.
func (r *session) judge(name string, goal search.GoalResult) {
	if goal.LowerBound == 0 {
		r.miss("%s has no lower bound: no load down to min load met the goal", name)
	}
	r.require(name, goal.ConditionalThroughput)
}

// setGoals records and judges a Controller's results.
func (r *session) setGoals(goals []search.GoalResult) {
	r.doc.SetGoals(goals)
	for i, name := range result.GoalNames(goals) {
		r.judge(name, goals[i])
	}
}
