package plr

import (
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/sim"
)

// sweep is trials of a second around the knee, at loads that no soak would choose.
func sweep(t *testing.T, n int) (trials []search.Trial) {
	m := sim.New(knee, 2)
	for i := range n {
		trial, err := m.Measure(t.Context(), search.Input{Load: capacity * (0.86 + 0.004*float64(i)), Duration: time.Second})
		if err != nil {
			t.Fatal(err)
		}
		trials = append(trials, trial)
	}
	return trials
}

func TestEarlierTrialsAreEvidenceAndTakeTime(t *testing.T) {
	for total, want := range map[time.Duration]int{20 * time.Second: 0, 30 * time.Second: 0, 34 * time.Second: 2} {
		cfg, measured := config(total), 0
		cfg.Earlier = sweep(t, 31)
		cfg.Earlier[0].Warmup = true
		r := run(t, tamper(knee, func(int, *search.Trial) { measured++ }), cfg)
		wantEstimate(t, r, truth(t, knee, DefaultTarget), 0.02)
		if measured != want || r.Trials != 30+want {
			t.Errorf("in %v it measured %d of its %d trials, want %d beside the earlier 30", total, measured, r.Trials, want)
		}
	}
}

func TestImpossibleEarlierTrialIsRefused(t *testing.T) {
	cfg := config(time.Minute)
	cfg.Earlier = sweep(t, 2)
	cfg.Earlier[1].Received = cfg.Earlier[1].Sent + 1
	if _, err := Search(t.Context(), nil, cfg); err == nil || !strings.Contains(err.Error(), "earlier trial 2") {
		t.Errorf("got %v", err)
	}
}
