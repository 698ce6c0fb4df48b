package search

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestCountsAddUp(t *testing.T) {
	c := Counts{Intended: 1000, Sent: 900, Received: 800, Duplicates: 500, Corrupt: 7, GeneratorDrops: 30}
	if c.Unsent() != 100 || c.GeneratorLoss() != 130 || c.Lost() != 63 || c.LossRatio() != 0.2 {
		t.Errorf("unsent %d, generator's %d, lost %d, ratio %v", c.Unsent(), c.GeneratorLoss(), c.Lost(), c.LossRatio())
	}
}

func TestImpossibleTrialsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Trial){
		"only 10 sent":       func(t *Trial) { t.Received++ },
		"only 10 intended":   func(t *Trial) { t.Sent++ },
		"wrapped":            func(t *Trial) { t.Intended = math.MaxUint64 },
		"no frames":          func(t *Trial) { t.Counts = Counts{} },
		"load NaN":           func(t *Trial) { t.Load = math.NaN() },
		"effective duration": func(t *Trial) { t.EffectiveDuration = 0 },
	} {
		trial := Trial{Input: Input{10, time.Second}, Counts: Counts{Intended: 10, Sent: 10, Received: 10}, EffectiveDuration: time.Second}
		change(&trial)
		if err := trial.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

var latency = Latency{Min: 100, Mean: 2000, Max: 200000, Buckets: []LatencyBucket{{100, 5000}, {1003, 4900}, {10047, 99}, {200703, 1}}}

func TestPercentiles(t *testing.T) {
	for percent, want := range map[float64]time.Duration{0: 100, 50: 100, 50.01: 1003, 99: 1003, 99.99: 10047, 100: 200000} {
		if got := latency.Percentile(percent); got != want {
			t.Errorf("p%v is %v, want %v", percent, got, want)
		}
	}
}

func TestTrialSurvivesJSON(t *testing.T) {
	counts := Counts{Intended: 1000, Sent: 998, Received: 990, Duplicates: 1, Reordered: 2, Late: 3, Foreign: 4,
		Corrupt: 5, GeneratorDrops: 6, PushedBack: 1, Fragments: 7}
	want := Trial{Input: Input{Load: 1e6 / 3, Duration: 2100 * time.Millisecond}, Counts: counts, EffectiveDuration: time.Hour + 1,
		Warmup: true, RampUp: true, Label: "64 bytes: latency", Spoiled: true, Repeated: 5, InFlight: 6,
		Turnaround: 7, Emptying: 4, Lateness: 8, Overtime: 9, Stalled: 10, Refused: 11,
		Directions: []Direction{{From: 0, To: 1, Counts: counts, Latency: latency, InFlight: 6}, {From: 1}}}
	text, err := json.Marshal(want)
	var got Trial
	if err == nil {
		err = json.Unmarshal(text, &got)
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	for _, part := range []string{`"duration":2.1,`, `"hdr_histogram":"HISTF`, `"latency":null`} {
		if !strings.Contains(string(text), part) {
			t.Errorf("no %s in %s", part, text)
		}
	}
}

func FuzzLatencyJSON(f *testing.F) {
	text, _ := json.Marshal(latency)
	f.Add(text)
	f.Fuzz(func(t *testing.T, text []byte) {
		var l Latency
		if json.Unmarshal(text, &l) != nil {
			return
		}
		if _, err := json.Marshal(l); err != nil {
			t.Errorf("%s was read, but cannot be written: %v", text, err)
		}
	})
}
