package mlr

import (
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/internal/family"
)

// familySeconds are the sorted trial times on devices of a kind, whose buffers show as frames in flight.
func familySeconds(t *testing.T, kind family.Kind, goal search.Goal, runs uint64) (seconds []float64, mean float64) {
	cfg := ndrAndPDR(goal)
	for seed := range runs {
		m := family.New(family.Draw(kind, seed), seed)
		m.CountsInFlight = true
		results, r := mustSearch(t, m, cfg)
		for i, goal := range cfg.Goals {
			if want := expectedResult(goal, cfg.Limits, r.trials); results[i] != want {
				t.Fatalf("%s %d: got %+v, want %+v", kind, seed, results[i], want)
			}
		}
		seconds = append(seconds, r.elapsed.Seconds())
		mean += r.elapsed.Seconds() / float64(runs)
	}
	slices.Sort(seconds)
	return seconds, mean
}

// The limits are a little above today's figures, which -v prints.
func TestFamilyTime(t *testing.T) {
	for kind, limit := range map[family.Kind][2]float64{
		family.Hard: {37, 70}, family.Knee: {82, 190}, family.Plateau: {66, 135}, family.Steps: {74, 180}, family.Kink: {74, 155},
		family.Stalls: {39, 145}, family.Buffer: {37, 130}, family.Jitter: {65, 85}, family.Combined: {80, 195},
	} {
		_, gotMedian := familySeconds(t, kind, median, 100)
		_, gotStrict := familySeconds(t, kind, strict, 100)
		t.Logf("%s %.0f %.0f", kind, gotMedian, gotStrict)
		if gotMedian > limit[0] || gotStrict > limit[1] {
			t.Errorf("%s: %.1f and %.1f s, want at most %v", kind, gotMedian, gotStrict, limit)
		}
	}
}

func TestWanderingCapacityIsNotChased(t *testing.T) {
	quick := median
	quick.InitialDuration, quick.FinalDuration, quick.DurationSum = second/10, second/10, 21*second/10
	seconds, mean := familySeconds(t, family.NoisyVM, quick, 500)
	p95 := seconds[len(seconds)*95/100]
	t.Logf("mean %.1f s, 95th percentile %.1f s", mean, p95)
	if p95 >= 15 {
		t.Errorf("one search in twenty takes %.1f s or more", p95)
	}
}

func TestEarlierTrialsAtAnyLoadsAreEvidence(t *testing.T) {
	for seed := range uint64(40) {
		device := family.Draw(family.Kinds[int(seed)%len(family.Kinds)], seed)
		m, cfg := family.New(device, seed), ndrAndPDR([]search.Goal{median, strict}[seed/20])
		for i, share := range []float64{1.3, 0.5, 0.9991, 1.0007, 0.97, 1.002} {
			in := search.Input{Load: share * device.Capacity, Duration: []time.Duration{second / 2, 30 * second}[i%2]}
			trial, _ := m.Measure(t.Context(), in)
			cfg.Earlier = append(cfg.Earlier, trial)
		}
		results, r := mustSearch(t, m, cfg)
		cfg.Earlier = append(cfg.Earlier, r.trials...)
		for i, goal := range cfg.Goals {
			if want := expectedResult(goal, cfg.Limits, cfg.Earlier); results[i] != want {
				t.Fatalf("seed %d: got %+v, want %+v", seed, results[i], want)
			}
		}
		if _, again := mustSearch(t, m, cfg); len(again.trials) > 0 {
			t.Errorf("seed %d: a finished search made %d more trials", seed, len(again.trials))
		}
	}
}
