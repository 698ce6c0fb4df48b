// Package journal keeps a run's trials: in memory, and with --out in a file, from which
// a killed run can be resumed.
//
// The order of calls is Open, Setup, Start, the search through Measurer, Trials, Close.
package journal

import (
	"context"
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
	loaded  int            // the entries that came from it
	whole   int64          // its size in bytes without a torn last line
	earlier []search.Trial // those of its entries that the Controller saw

	mu      sync.Mutex // guards the slice; an entry never changes once it is in
	entries []entry
}

// Measurer records what m measures.
func (j *Journal) Measurer(m search.Measurer) search.Measurer {
	return search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		// The Controller refuses an impossible trial, and so would every resumed one.
		t, err := search.Perform(ctx, m, in)
		if err == nil {
			j.Add(t)
		}
		return t, err
	})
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

// Grown reports whether this process has added a trial.
func (j *Journal) Grown() bool { return len(j.snapshot()) > j.loaded }

// Earlier are the trials of the resumed run, without warm-ups and discarded attempts: the evidence
// that a Controller starts from. The caller must not change them.
func (j *Journal) Earlier() []search.Trial { return j.earlier }

// Trials are all trials so far, in their order: Document.Trials and Document.Discarded.
func (j *Journal) Trials() (kept, discarded []search.Trial) {
	for _, e := range j.snapshot() {
		if e.discarded {
			discarded = append(discarded, e.trial)
		} else {
			kept = append(kept, e.trial)
		}
	}
	return kept, discarded
}
