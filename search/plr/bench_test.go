package plr

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/sim"
)

func BenchmarkSearch180s(b *testing.B) {
	for b.Loop() {
		run(b, sim.New(bursty, 1), config(3*time.Minute))
	}
}

func BenchmarkUpdate200Trials(b *testing.B) {
	cfg := config(20 * time.Minute).withDefaults()
	var records []record
	var now time.Duration
	run(b, tamper(bursty, func(_ int, t *search.Trial) {
		now += t.Duration
		records = append(records, newRecord(*t, now))
	}), cfg)
	e := newEstimator(cfg)
	for n := range 200 {
		e.update(records[:n+1], runningRounds)
	}
	for name, rounds := range map[string][]int{"running": runningRounds, "final": finalRounds} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				e.update(records[:200], rounds)
			}
		})
	}
}

// BenchmarkAccuracy makes each iteration a soak with a new seed and capacity, and reports
// medians. Give it a count, such as -benchtime 20x.
func BenchmarkAccuracy(b *testing.B) {
	for _, c := range []struct {
		name   string
		device sim.Device
	}{{"hard", hard}, {"knee", knee}, {"power", sim.Device{Knee: 0.025, Tail: sim.Power}}, {"bursty", bursty}} {
		for _, likelihood := range []Likelihood{Bursty, Poisson, Geometric} {
			for _, total := range []time.Duration{3 * time.Minute, 30 * time.Minute} {
				cfg := config(total)
				cfg.Likelihood = likelihood
				b.Run(fmt.Sprint(c.name, "/", likelihood, "/", total), func(b *testing.B) { measureAccuracy(b, c.device, cfg) })
			}
		}
	}
}

func measureAccuracy(b *testing.B, d sim.Device, cfg Config) {
	var errs, widths []float64
	held := 0.0
	for seed := uint64(1); b.Loop(); seed++ {
		d.Capacity = 2e6 + 1.5e6*float64(seed%10)
		load, e := truth(b, d, DefaultTarget), run(b, sim.New(d, seed), cfg).Estimate
		if e == nil {
			e = &search.Estimate{}
		}
		errs, widths = append(errs, math.Abs(e.Load/load-1)), append(widths, (e.Upper-e.Lower)/2/load)
		if e.Lower <= load && load <= e.Upper {
			held++
		}
	}
	slices.Sort(errs)
	slices.Sort(widths)
	b.ReportMetric(100*errs[len(errs)/2], "%error")
	b.ReportMetric(100*widths[len(widths)/2], "%half-width")
	b.ReportMetric(100*held/float64(len(errs)), "%held")
}
