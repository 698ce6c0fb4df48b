package manager

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/journal"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/manager/internal/runfolder"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// A run is one performance of a procedure.
type run struct {
	Options
	settings *config.Settings
	tester   *tester
	folder   *runfolder.Folder
	journal  *journal.Journal  // the folder's
	repeater *measure.Repeater // set by start
	doc      *result.Document
	started  bool // the trials have begun
}

// Run performs the command that the settings were loaded for, and saves it if they name a folder.
// However the run ends, the document holds what is known.
// It is nil only if ErrInput came before the trials.
//
// While it runs, GOMAXPROCS is at least 4, and the generator keeps all threads off its cores.
func Run(ctx context.Context, s *Settings, o Options) (*result.Document, error) {
	p := procedures[s.resolved.Command]
	switch {
	case p == nil:
		return nil, badInputf("these settings are for Serve")
	case s.DryRun:
		return nil, errDryRun
	}
	defer quietRuntime()()
	r := &run{Options: o, settings: new(s.resolved)}
	if err := r.open(); err != nil {
		return nil, badInput(err)
	}
	defer r.folder.Close()

	var err, closeErr error
	if r.tester, err = openTester(ctx, r.settings, o); err == nil {
		r.tester.describe(&r.doc.Setup)
		err = p.perform(ctx, r)
		r.collect()
		closeErr = r.tester.close()
	}
	err = classify(ctx, err)
	if !r.started && errors.Is(err, ErrInput) {
		return nil, err
	}
	r.doc.Finish(err)
	failure := errors.Join(r.folder.Save(r.doc), closeErr)
	if err != nil && failure != nil {
		return r.doc, fmt.Errorf("%w; %w", err, failure)
	}
	return r.doc, cmp.Or(err, failure, firstMiss(r.doc))
}

// open begins the document and claims the run folder, before any port is touched.
func (r *run) open() (err error) {
	s := r.settings
	r.doc = result.New(s.Command, cmp.Or(r.Version, "(library)"))
	r.doc.Setup.Device = s.DUTDescription
	if r.doc.Setup.Settings, err = s.MarshalJSON(); err != nil {
		return err
	}
	r.doc.Setup.Uncompared = s.Uncompared()
	id := journal.Identity{Command: s.Command, Fixed: s.Fixed(), Free: s.FreeOnResume()}
	if r.folder, err = runfolder.Open(runfolder.Options{Dir: s.Out, Resume: s.Resume, Identity: id}); err != nil {
		return err
	}
	r.journal = r.folder.Journal
	return nil
}

// start begins the journal. planned is the trial time ahead, or 0 if unknown.
func (r *run) start(planned time.Duration, repeats measure.Repeats) error {
	l := loads{Rates: r.tester.rates()}
	l.of("--ramp-up", r.settings.RampUp)
	r.doc.Setup.Required = l.of("--require", r.settings.Require)
	if l.err != nil {
		return l.err
	}
	if err := r.journal.Start(r.doc.Setup); err != nil {
		return err
	}
	r.started = true
	r.repeater = &measure.Repeater{Repeats: repeats, Discard: r.journal.Discard, Note: r.showStatus}
	r.repeater.Resume(r.journal.Earlier())
	title := r.settings.Command + " on " + r.tester.name()
	r.tell(Event{Start: &Start{Title: title, Planned: planned, Earlier: r.journal.Earlier()}})
	return nil
}

// measurer is the tester as a Controller gets it: journalled, ramped up, warmed up at maxLoad, and
// with spoiled trials repeated.
func (r *run) measurer(maxLoad float64) search.Measurer {
	m := r.repeater.Measurer(r.shown(measure.Judged(r.tester, r.settings.Judge)))
	if r.settings.Warmup > 0 {
		m = measure.Before(m, func(ctx context.Context) error {
			t, err := r.shown(measure.Warmup(r.tester)).Measure(ctx, search.Input{Load: maxLoad, Duration: r.settings.Warmup})
			if err == nil {
				r.journal.Add(t)
			}
			return err
		})
	}
	return r.journal.Measurer(r.rampedUp(m))
}

// collect completes the document while the tester is still open.
func (r *run) collect() {
	trials, discarded := r.journal.Trials()
	if r.doc.Trials == nil { // unless the procedure has closed the list
		r.doc.Trials = trials
	}
	r.doc.Discarded = discarded
	r.doc.Run.Resumed = len(r.journal.Earlier())
	if r.tester.generator != nil {
		r.doc.Setup.Generator = new(r.tester.generator.Info()) // its notes may have grown
	}
}
