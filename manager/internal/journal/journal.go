// Package journal keeps a run's trials: in memory, and with --out in a file, from which
// a killed run can be resumed.
//
// The order of calls is Open, Setup, Start, the search through Measurer, Trials, Close.
package journal

import (
	"context"
	"fmt"
	"sync"

	"github.com/tgsearch/tgsearch/search"
)

// entry is one trial line.
type entry struct {
	trial     search.Trial
	discarded bool
}

// Journal is the list of a run's trials. Recording one only appends it to a slice, so it costs
// no time between trials; a background writer brings the file up to date.
type Journal struct {
	path   string // empty if the trials are only kept in memory
	header header
	writer *writer // nil before Start

	resumed bool           // the file was there
	earlier int            // the entries that came from it
	whole   int64          // its size in bytes without a torn last line
	replay  []search.Trial // those of its entries that the Controller saw
	reused  int

	mu      sync.Mutex // guards the slice; an entry never changes once it is in
	entries []entry
}

// Measurer answers from the trials of the resumed run for as long as they last, and then
// records what m measures. Make it the outermost wrapper: warm-up, repeats and progress inside
// it then start with the first new trial, and never if the resumed run had finished.
func (j *Journal) Measurer(m search.Measurer) search.Measurer {
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		if j.reused < len(j.replay) {
			return j.reuse(in)
		}
		// The Controller refuses an impossible trial, and so would every resumed one.
		t, err := search.Perform(ctx, m, in)
		if err == nil {
			j.Add(t)
		}
		return t, err
	})
}

func (j *Journal) reuse(in search.Input) (search.Trial, error) {
	t := j.replay[j.reused]
	if t.Input != in {
		return search.Trial{}, fmt.Errorf("cannot resume: trial %d of the journal ran %.10g frames per second for %v, but the search now asks for %.10g for %v; "+
			"use the settings and the version that started the run, or another --out folder", j.reused+1, t.Load, t.Duration, in.Load, in.Duration)
	}
	j.reused++
	return t, nil
}

// Add records a trial that does not come out of Measurer: the warm-up, with Warmup set.
func (j *Journal) Add(t search.Trial) { j.append(entry{trial: t}) }

// Discard records a spoiled trial that is about to be repeated.
func (j *Journal) Discard(t search.Trial) { j.append(entry{trial: t, discarded: true}) }

func (j *Journal) append(e entry) {
	j.mu.Lock()
	j.entries = append(j.entries, e)
	j.mu.Unlock()
}

func (j *Journal) snapshot() []entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.entries
}

// Resumed is the number of trials that Measurer has to replay.
func (j *Journal) Resumed() int { return len(j.replay) }

// Grown reports whether this process has added a trial.
func (j *Journal) Grown() bool { return len(j.snapshot()) > j.earlier }

// Earlier are the trials to replay. The caller must not change them.
func (j *Journal) Earlier() []search.Trial { return j.replay }

// Trials are the trials so far, in their order: Document.Trials and Document.Discarded.
// Trials of a resumed run count once they have been replayed. So a call between the search
// and the latency trials leaves the latter out, also on resuming.
func (j *Journal) Trials() (kept, discarded []search.Trial) {
	seen := 0
	for _, e := range j.snapshot() {
		switch {
		case e.discarded:
			discarded = append(discarded, e.trial)
		case e.trial.Warmup:
			kept = append(kept, e.trial)
		case seen == j.reused && j.reused < len(j.replay):
			return kept, discarded
		default:
			kept = append(kept, e.trial)
			seen++
		}
	}
	return kept, discarded
}
