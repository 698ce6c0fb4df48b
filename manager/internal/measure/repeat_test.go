package measure

import (
	"context"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// An attempt is of 1,000,000 frames.
type attempt struct {
	unsent, lost uint64
	overtime     time.Duration
	spoiled      bool
}

var (
	clean   = attempt{}
	stalled = attempt{unsent: 10000, spoiled: true}
	zero    = Repeats{Judged: true}
)

// rig is a Repeater around a tester whose attempts go as next says.
type rig struct {
	search.Measurer
	repeater            *Repeater
	attempts, discarded int
	notes               []int // the attempt at which each came
}

func newRig(repeats Repeats, next func(n int) attempt) *rig {
	r := new(rig)
	r.repeater = &Repeater{Repeats: repeats, Discard: func(search.Trial) { r.discarded++ }, Note: func(string) { r.notes = append(r.notes, r.attempts) }}
	r.Measurer = r.repeater.Measurer(search.MeasurerFunc(func(_ context.Context, in search.Input) (search.Trial, error) {
		a := next(r.attempts)
		r.attempts++
		counts := search.Counts{Intended: 1e6, Sent: 1e6 - a.unsent, Received: 1e6 - a.unsent - a.lost}
		return search.Trial{Input: in, Counts: counts, EffectiveDuration: in.Duration, Overtime: a.overtime, Spoiled: a.spoiled}, nil
	}))
	return r
}

func TestOnlyAVerdictInDoubtIsRepeated(t *testing.T) {
	pdr := Repeats{Judged: true, LossRatio: 0.005}
	for name, c := range map[string]struct {
		repeats           Repeats
		first             attempt
		repeated, spoiled bool
	}{
		"unsent frames":                     {zero, stalled, true, false},
		"stretched":                         {zero, attempt{overtime: 20 * time.Millisecond, spoiled: true}, true, false},
		"loss alone":                        {zero, attempt{lost: 500}, false, false},
		"one frame lost in the device too":  {zero, attempt{unsent: 10000, lost: 1, spoiled: true}, false, false},
		"one unsent frame beside much loss": {zero, attempt{unsent: 1, lost: 100000, overtime: time.Millisecond, spoiled: true}, false, false},
		"a loss that the goal allows":       {pdr, attempt{unsent: 10000, lost: 1, spoiled: true}, true, false},
		"it passed all the same":            {pdr, attempt{unsent: 100, spoiled: true}, false, true},
		"a soak has no verdicts":            {Repeats{}, stalled, false, true},
		"no time is left":                   {Repeats{Judged: true, Timeout: 1900 * time.Millisecond}, stalled, false, true},
	} {
		r := newRig(c.repeats, func(n int) attempt { return []attempt{c.first, clean}[n] })
		trial, err := r.Measure(t.Context(), second(1e6))
		if err != nil || (r.discarded == 1) != c.repeated || trial.Spoiled != c.spoiled {
			t.Errorf("%s: %d discarded, spoiled %v, %v", name, r.discarded, trial.Spoiled, err)
		}
		if trial.Repeated != time.Duration(r.discarded)*time.Second || !c.repeated && trial.Lost() != c.first.lost {
			t.Errorf("%s: time or loss went missing from %+v", name, trial)
		}
	}
}

func TestRepeatsKeepToTheirBudget(t *testing.T) {
	r := newRig(zero, func(n int) attempt { return []attempt{stalled, clean}[n%2] })
	var trials []search.Trial
	for range 100 {
		trial, _ := r.Measure(t.Context(), second(1e6))
		trials = append(trials, trial)
	}
	if r.discarded < 9 || r.discarded > 10 || r.notes != nil {
		t.Errorf("%d repeats in 100 trials, with notes at %v", r.discarded, r.notes)
	}
	resumed := newRig(zero, func(int) attempt { return stalled })
	resumed.repeater.Resume(trials)
	if resumed.Measure(t.Context(), second(1e6)); r.discarded+resumed.discarded > 10 {
		t.Error("resuming renewed the budget")
	}
}

func TestUselessRepeatsStopAndSaySoAtOnce(t *testing.T) {
	r := newRig(zero, func(int) attempt { return stalled })
	for range 100 {
		r.Measure(t.Context(), second(1e6))
	}
	if r.discarded != 3 || len(r.notes) != 1 || r.notes[0] != 4 {
		t.Errorf("%d repeats, and notes at attempts %v", r.discarded, r.notes)
	}
}
