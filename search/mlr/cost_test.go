package mlr

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/sim"
)

// meanSeconds is the trial time of a search, over capacities from 1 to 20 Mpps. The device's
// buffer is given in seconds.
func meanSeconds(t *testing.T, device sim.Device, cfg Config) (mean float64) {
	const runs = 100
	buffer := device.Buffer
	for i := range runs {
		device.Capacity = 1e6 * math.Pow(20, float64(i)/runs)
		device.Buffer = buffer * device.Capacity
		_, r := mustSearch(t, sim.New(device, uint64(i)), cfg)
		mean += r.elapsed.Seconds() / runs
	}
	return mean
}

// The limits are a little above today's figures, which -v prints.
func TestTrialTime(t *testing.T) {
	for _, c := range []struct {
		name           string
		device         sim.Device
		median, strict float64
	}{
		{"hard", sim.Device{}, 34.1, 68.1},
		{"buffered", sim.Device{Buffer: 0.05}, 34.1, 135},
		{"collapsing", sim.Device{Collapse: 1}, 36, 60},
		{"jittery", sim.Device{Jitter: 0.005}, 60, 90},
		{"stalling", sim.Device{Stalls: 0.5, Stall: 100 * time.Microsecond, Buffer: 0.0005}, 36, 100},
		{"knee", sim.Device{Knee: 0.01}, 75, 150},
		{"bursty knee", sim.Device{Knee: 0.01, Burst: 50}, 85, 240},
		{"gaussian knee", sim.Device{Knee: 0.03, Tail: sim.Gaussian}, 75, 180},
		{"power knee", sim.Device{Knee: 0.05, Tail: sim.Power}, 100, 175},
		{"freak trials", sim.Device{Freak: 0.05}, 38, 80},
		{"drifting", sim.Device{Drift: -0.1}, 38, 75},
	} {
		gotMedian, gotStrict := meanSeconds(t, c.device, ndrAndPDR(median)), meanSeconds(t, c.device, ndrAndPDR(strict))
		t.Logf("%-14s %4.0f s %4.0f s", c.name, gotMedian, gotStrict)
		if gotMedian > c.median || gotStrict > c.strict {
			t.Errorf("%s: %.1f and %.1f s, want at most %v and %v", c.name, gotMedian, gotStrict, c.median, c.strict)
		}
	}
}

// Max load is far above the capacity, and more than the tester can send.
func TestQuickSearchIsQuick(t *testing.T) {
	quick := median
	quick.InitialDuration, quick.FinalDuration, quick.DurationSum = second/10, second/10, 21*second/10
	for seed := range 300 {
		device := sim.Device{Capacity: 3e7 / float64(5+seed%26), Buffer: 1024, Jitter: 0.003, Stalls: 5, Stall: 100 * time.Microsecond, Ceiling: 2.5e7}
		results, r := mustSearch(t, sim.New(device, uint64(seed)), ndrAndPDR(quick))
		if r.elapsed > 10*second || math.Abs(results[0].LowerBound/device.Capacity-1) > 0.02 {
			t.Errorf("seed %d: %+v after %v", seed, results[0], r.elapsed)
		}
	}
}

// Each device has its limit at the given load, and misleads the search about it.
var liars = map[string]func(limit float64) lossy{
	"total loss": func(limit float64) lossy { return beyond(limit, func(search.Input) float64 { return 1 }) },
	"one frame": func(limit float64) lossy {
		return beyond(limit, func(in search.Input) float64 { return 1 / float64(in.Frames()) })
	},
	"more loss at less load": func(limit float64) lossy {
		return beyond(limit, func(in search.Input) float64 { return 0.01 * limit / in.Load })
	},
	"short trials pass": func(limit float64) lossy {
		return beyond(limit, func(in search.Input) float64 { return 0.001 * float64(in.Duration/strict.FinalDuration) })
	},
	"first trials pass": func(limit float64) lossy {
		seen := map[float64]int{}
		return beyond(limit, func(in search.Input) float64 {
			seen[in.Load]++
			return 0.001 * float64(min(seen[in.Load]/3, 1))
		})
	},
	"first trials fail": func(limit float64) lossy {
		seen := map[float64]int{}
		return func(in search.Input) float64 {
			if seen[in.Load]++; in.Load > limit || seen[in.Load] < 3 {
				return 0.001
			}
			return 0
		}
	},
}

func beyond(limit float64, loss lossy) lossy {
	return func(in search.Input) float64 {
		if in.Load <= limit {
			return 0
		}
		return loss(in)
	}
}

func TestWorstCaseIsLogarithmic(t *testing.T) {
	for name, liar := range liars {
		for _, goal := range []search.Goal{median, strict} {
			for _, goal.Width = range []float64{0.005, 1e-5, 1e-8} {
				cfg := ndrAndPDR(goal)
				cfg.Goals = cfg.Goals[:1]
				bisection := math.Log2(math.Log(cfg.MaxLoad/cfg.MinLoad)/goal.Width) * goal.DurationSum.Seconds()
				for limit := cfg.MinLoad * 1.1; limit < cfg.MaxLoad; limit *= 1.7 {
					if _, r := mustSearch(t, liar(limit), cfg); r.elapsed.Seconds() > 2.5*bisection {
						t.Errorf("%s at %.0f, goal %+v: %v, but bisection takes %.0f s", name, limit, goal, r.elapsed, bisection)
					}
				}
			}
		}
	}
}

// BenchmarkBetweenTrials replays a search of hundreds of trials, which leaves only the
// Controller's own work.
func BenchmarkBetweenTrials(b *testing.B) {
	goal := median
	goal.DurationSum, goal.Width = 61*second, 0.001
	cfg := ndrAndPDR(goal)
	_, r := mustSearch(b, sim.New(sim.Device{Capacity: 5e6, Knee: 0.03, Jitter: 0.01}, 1), cfg)
	next := 0
	replay := search.MeasurerFunc(func(context.Context, search.Input) (search.Trial, error) {
		next++
		return r.trials[next-1], nil
	})
	b.ReportAllocs()
	for b.Loop() {
		next = 0
		if _, err := Search(context.Background(), replay, cfg); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(r.trials)), "trials/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(r.trials)), "ns/trial")
}
