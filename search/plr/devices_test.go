package plr

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/sim"
)

func TestFindsCriticalLoad(t *testing.T) {
	for name, c := range map[string]struct {
		device     sim.Device
		target     float64
		likelihood Likelihood
		halfWidth  float64
	}{
		"hard":        {device: hard, halfWidth: 1e-4},
		"collapse":    {device: sim.Device{Capacity: capacity, Collapse: 1}, halfWidth: 1e-4},
		"knee":        {device: knee, halfWidth: 0.01},
		"gaussian":    {device: sim.Device{Capacity: capacity, Knee: 0.02, Tail: sim.Gaussian}, halfWidth: 0.01},
		"power":       {device: sim.Device{Capacity: capacity, Knee: 0.02, Tail: sim.Power}, halfWidth: 0.02},
		"bursty":      {device: bursty, halfWidth: 0.03},
		"low floor":   {device: sim.Device{Capacity: capacity, Floor: 3e-8}, halfWidth: 0.002},
		"high target": {device: knee, target: 0.005, halfWidth: 0.002},
		"poisson":     {device: knee, likelihood: Poisson, halfWidth: 0.03},
		"geometric":   {device: knee, likelihood: Geometric, halfWidth: 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := config(time.Minute)
			cfg.Target, cfg.Likelihood = c.target, c.likelihood
			r := run(t, sim.New(c.device, 1), cfg)
			wantEstimate(t, r, truth(t, c.device, cmp.Or(c.target, DefaultTarget)), c.halfWidth)
			if r.Drift != nil || r.Buffer != 0 || r.Plain != nil || r.SetAside != nil || r.GeneratorLimited {
				t.Errorf("a plain device got drift %v, buffer %v, set aside %v, generator-limited %v", r.Drift, r.Buffer, r.SetAside, r.GeneratorLimited)
			}
		})
	}
}

func TestIntervalHoldsTheTruth(t *testing.T) {
	const runs = 20
	held, load := 0, truth(t, bursty, DefaultTarget)
	for seed := range uint64(runs) {
		if e := run(t, sim.New(bursty, seed), config(30*time.Second)).Estimate; e != nil && e.Lower <= load && load <= e.Upper {
			held++
		}
	}
	if held < 0.85*runs {
		t.Errorf("it held in %d of %d runs", held, runs)
	}
}

func TestErrorKeepsFalling(t *testing.T) {
	r, load := run(t, sim.New(bursty, 1), config(30*time.Minute)), truth(t, bursty, DefaultTarget)
	wantEstimate(t, r, load, 0.008)
	previous := math.Inf(1)
	for _, at := range []float64{20, 180, r.Time} {
		p := r.History[slices.IndexFunc(r.History, func(p Point) bool { return p.Time >= at })]
		if p.Stdev > 0.7*previous || math.Abs(p.Load-load) > 3*p.Stdev {
			t.Errorf("after %v s: %+v, want %.0f and well under the earlier stdev, %.0f", at, p.Estimate, load, previous)
		}
		previous = p.Stdev
	}
}

func TestSeesThroughBuffer(t *testing.T) {
	for _, buffer := range []float64{4096, capacity / 10} {
		r := run(t, sim.New(sim.Device{Capacity: capacity, Buffer: buffer}, 1), config(2*time.Minute))
		wantEstimate(t, r, capacity, 0.001)
		if math.Abs(r.Buffer/buffer-1) > 0.05 {
			t.Errorf("buffer %v, want %v", r.Buffer, buffer)
		}
		if r.Plain == nil || r.Plain.Load <= r.Estimate.Upper {
			t.Errorf("the plain estimate is %+v, want it above %+v", r.Plain, r.Estimate)
		}
	}
}

func TestReportsDrift(t *testing.T) {
	for _, perHour := range []float64{-1, 1} {
		d := knee
		d.Drift = perHour
		r := run(t, sim.New(d, 1), config(2*time.Minute))
		d.Capacity, d.Drift = capacity*(1+perHour*r.Time/3600), 0
		wantEstimate(t, r, truth(t, d, DefaultTarget), 0.015)
		if want := perHour * capacity / 3600; r.Drift == nil || math.Abs(r.Drift.Trend/want-1) > 0.25 {
			t.Errorf("drift %+v, want %v", r.Drift, want)
		}
		if r.Plain == nil || (r.Estimate.Load-r.Plain.Load)*perHour <= 0 {
			t.Errorf("the plain estimate is %+v, want it behind %+v", r.Plain, r.Estimate)
		}
		if len(r.SetAside) < r.Trials/2 || r.SetAside[0].Trial != 1 || r.SetAside[0].Reason != Outdated {
			t.Errorf("set aside %+v, want the earlier half of the time", r.SetAside)
		}
	}
}

func TestInventsNoNumber(t *testing.T) {
	for name, c := range map[string]struct {
		device sim.Device
		total  time.Duration
		want   search.Irregularity
	}{
		"never loses":  {sim.Device{Capacity: 1e9}, 20 * time.Second, search.MaxLoadIsLowerBound},
		"too slow":     {sim.Device{Capacity: 1e4}, 20 * time.Second, search.MinLoadIsUpperBound},
		"always loses": {sim.Device{Capacity: capacity, Floor: 1e-4}, time.Minute, search.MinLoadIsUpperBound},
		"loses all":    {sim.Device{Capacity: 1e-3}, 20 * time.Second, search.MinLoadIsUpperBound},
		"too short":    {knee, time.Second, search.StoppedEarly},
	} {
		if r := run(t, sim.New(c.device, 1), config(c.total)); r.Estimate != nil || r.Fits != nil || r.Irregularity != c.want {
			t.Errorf("%s: estimate %+v marked %q, want none marked %q", name, r.Estimate, r.Irregularity, c.want)
		}
	}
}

func TestSetsFreakAside(t *testing.T) {
	for _, d := range []sim.Device{hard, knee, bursty} {
		const freak = 13
		r := run(t, tamper(d, func(n int, t *search.Trial) {
			if n == freak {
				t.Received -= t.Received / 10
			}
		}), config(time.Minute))
		wantEstimate(t, r, truth(t, d, DefaultTarget), 0.03)
		if len(r.SetAside) != 1 || r.SetAside[0].Trial != freak || r.SetAside[0].Reason != Freak || r.SetAside[0].LossRatio < 0.099 {
			t.Errorf("%+v: set aside %+v", d, r.SetAside)
		}
	}
}

func TestRecurringBurstsAreNoFreaks(t *testing.T) {
	r := run(t, tamper(hard, func(n int, t *search.Trial) {
		if n%3 == 0 {
			t.Received -= t.Received / 1000
		}
	}), config(2*time.Minute))
	if r.SetAside != nil || r.Estimate != nil && r.Estimate.Load > capacity/2 {
		t.Errorf("estimate %+v, set aside %+v", r.Estimate, r.SetAside)
	}
}

func TestTesterFaultsAreNotTheDevices(t *testing.T) {
	unsent := func(t *search.Trial) { t.Sent, t.Received = t.Sent-300, t.Received-300 }
	for name, c := range map[string]struct {
		fault   func(int, *search.Trial)
		leftOut bool
	}{
		"always a few unsent": {fault: func(_ int, t *search.Trial) { unsent(t) }},
		"always cut short": {fault: func(_ int, t *search.Trial) {
			unsent(t)
			t.Spoiled = true
		}},
		"receiver drops": {fault: func(_ int, t *search.Trial) { t.GeneratorDrops, t.Received = 50, t.Received-50 }},
		"always late":    {fault: func(_ int, t *search.Trial) { t.Spoiled = true }, leftOut: true},
		"catching up hits the device": {leftOut: true, fault: func(n int, t *search.Trial) {
			if n%5 == 0 {
				t.Spoiled, t.Received = true, t.Received-5000
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, tamper(knee, c.fault), config(time.Minute))
			wantEstimate(t, r, truth(t, knee, DefaultTarget), 0.02)
			if (len(r.SetAside) > 0) != c.leftOut || c.leftOut && r.SetAside[0].Reason != Spoiled || r.GeneratorLimited {
				t.Errorf("set aside %+v, generator-limited %v", r.SetAside, r.GeneratorLimited)
			}
		})
	}
}

func TestLossInATrialThatWasCutShortCounts(t *testing.T) {
	const onset = capacity / 2
	r := run(t, tamper(hard, func(_ int, t *search.Trial) {
		t.Spoiled, t.Sent, t.Received = true, t.Sent-300, t.Received-300
		if t.Load > onset {
			t.PushedBack = t.Intended / 10000
			t.Sent, t.Received = t.Sent-t.PushedBack, t.Received-t.PushedBack
		}
	}), config(time.Minute))
	wantEstimate(t, r, onset, 0.02)
	if r.SetAside != nil || r.GeneratorLimited {
		t.Errorf("set aside %+v, generator-limited %v", r.SetAside, r.GeneratorLimited)
	}
}

func TestBriefStallsDoNotHideThatMaxLoadPasses(t *testing.T) {
	r := run(t, tamper(sim.Device{Capacity: 1e9}, func(_ int, t *search.Trial) {
		t.Spoiled, t.Sent, t.Received = true, t.Sent-300, t.Received-300
	}), config(20*time.Second))
	if r.Irregularity != search.MaxLoadIsLowerBound || r.GeneratorLimited {
		t.Errorf("estimate %+v marked %q, generator-limited %v", r.Estimate, r.Irregularity, r.GeneratorLimited)
	}
}

func TestSlowTesterIsMarked(t *testing.T) {
	r := run(t, sim.New(sim.Device{Capacity: capacity, Ceiling: 4e6}, 1), config(time.Minute))
	wantEstimate(t, r, 4e6, 0.001)
	if !r.GeneratorLimited {
		t.Error("the result is not marked as generator-limited")
	}
}
