package family

import (
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

func TestTrialsAtTheCriticalLoadLoseItsRatio(t *testing.T) {
	const ratio, trials = 0.02, 300
	for _, kind := range Kinds {
		for seed := range uint64(5) {
			d := Draw(kind, seed)
			load, ok := d.CriticalLoad(ratio)
			if ok == (kind == NoisyVM) {
				t.Fatalf("%s %d: has a critical load: %v", kind, seed, ok)
			}
			if !ok || d.Jitter > 0 && d.Collapse > 0 {
				continue
			}
			m, mean := New(d, seed), 0.0
			for range trials {
				trial, err := search.Perform(t.Context(), m, search.Input{Load: load, Duration: 200 * time.Second})
				if err != nil {
					t.Fatal(err)
				}
				mean += trial.LossRatio() / trials
			}
			if mean < 0.8*ratio || mean > 1.2*ratio {
				t.Errorf("%s %d: loses %v at %v: %+v", kind, seed, mean, load, d)
			}
		}
	}
}

func TestAThirdOfShortTrialsOnANoisyVMLoseAtAnyLoad(t *testing.T) {
	m, lossy := New(Draw(NoisyVM, 1), 1), 0
	for range 1000 {
		if trial, _ := m.Measure(t.Context(), search.Input{Load: 1e4, Duration: 100 * time.Millisecond}); trial.Missing() > 0 {
			lossy++
		}
	}
	if lossy < 230 || lossy > 430 {
		t.Errorf("%d of 1000 trials lose frames", lossy)
	}
}

func TestABufferShowsAsFramesInFlight(t *testing.T) {
	m := New(Device{Capacity: 1000, Buffer: 300}, 1)
	m.CountsInFlight = true
	trial, _ := m.Measure(t.Context(), search.Input{Load: 1500, Duration: time.Second})
	if trial.InFlight != 300 || trial.Missing() != 200 {
		t.Errorf("%d in flight and %d missing, want 300 and 200", trial.InFlight, trial.Missing())
	}
}
