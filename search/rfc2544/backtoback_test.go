package rfc2544

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

const lineRate10G = 2 * 10e9 / 8 / 84

func TestABufferBehindNearlyLineRate(t *testing.T) {
	for _, cfg := range []Config{Quick(), Full()} {
		q := newQueue()
		q.rate, q.buffer = 0.999*lineRate10G, 3000
		s := runOneSize(t, q.at(math.Floor(lineRate10G), lineRate10G), cfg)
		b := s.BackToBack
		requireNear(t, "buffer", b.BufferFrames, q.buffer, 0.02)
		requireNear(t, "lower end", b.BufferLower, q.buffer, 0.02)
		requireNear(t, "upper end", b.BufferUpper, q.buffer, 0.02)
		if b.AtLeast || !mentions(s.Notes, "forwarding rate during long bursts") {
			t.Errorf("got %+v, %q", b, s.Notes)
		}
	}
}

func TestTheRangeHoldsTheBuffer(t *testing.T) {
	rng, measured := rand.New(rand.NewPCG(3, 4)), 0
	for i := range 200 {
		cfg := []Config{Quick(), Full()}[i%2]
		cfg.BurstRepetitions = 2
		q := newQueue()
		q.rate = 20e6 * (1 - math.Pow(10, -0.01-4*rng.Float64()))
		q.buffer, q.pushBack = math.Round(math.Pow(10, 2+3*rng.Float64())), i%3 == 0
		b := runOneSize(t, q.at(20e6, 0), cfg).BackToBack
		if b == nil { // the buffer hid the overload from the throughput trials
			continue
		}
		measured++
		// The model rounds its loss to whole frames.
		if q.buffer < b.BufferLower-2 || q.buffer > b.BufferUpper+2 || b.BufferUpper > 1.05*b.BufferLower {
			t.Errorf("rate %v, buffer %v: got %+v", q.rate, q.buffer, b)
		}
	}
	if measured < 120 {
		t.Errorf("only %d devices were measured", measured)
	}
}

func TestBufferTimesAreAtLineRate(t *testing.T) {
	b := runOneSize(t, newQueue().at(10e6, lineRate10G), Full()).BackToBack
	requireNear(t, "implied buffer time", b.ImpliedBufferTime, 5120/lineRate10G, 0.01)
	requireNear(t, "corrected buffer time", b.CorrectedBufferTime, 4096/lineRate10G, 0.01)
}

func TestLimitAndStep(t *testing.T) {
	const longest = 4551 // of newQueue at 20 Mpps
	for limit, want := range map[time.Duration]uint64{
		0:                      8192,
		150 * time.Microsecond: 6000,
		240 * time.Microsecond: 9600, // 4800 is too near
		30 * time.Second:       600e6,
	} {
		cfg := Quick()
		cfg.BurstLimit, cfg.BurstStep = limit, 1
		s := runOneSize(t, newQueue().at(20e6, 0), cfg)
		b := s.BackToBack
		raised := limit > 0 && limit < time.Second
		if b.Limit != want || b.MinStep != 1 || b.Step != 1 || b.AtLeast || mentions(s.Notes, "a higher one") != raised ||
			!slices.Equal(b.Values, slices.Repeat([]uint64{longest}, cfg.BurstRepetitions)) {
			t.Errorf("limit %v: got %+v, %q", limit, b, s.Notes)
		}
	}
}

func TestTheLimitDoesNotRiseForEver(t *testing.T) {
	q, cfg := newQueue(), Quick()
	cfg.Progress = func(p Progress) {
		if p.Benchmark == BenchmarkBackToBack {
			q.rate = 1e9
		}
	}
	if b := runOneSize(t, q.at(20e6, 0), cfg).BackToBack; !b.AtLeast || b.Mean != 12e6 || b.BufferUpper != 0 {
		t.Errorf("got %+v", b)
	}
}

func TestWhoDecidedABurst(t *testing.T) {
	b := bursts{suite: &suite{size: Size{Throughput: &search.GoalResult{LowerBound: 2e6}}}, load: 20e6}
	const us = time.Microsecond
	for name, c := range map[string]struct {
		unsent, lost, pushedBack, dropped uint64
		lateness                          time.Duration
		want                              verdict
	}{
		"whole":                         {want: passed},
		"cut short by a stall":          {unsent: 100, lateness: 5 * us, want: unknown},
		"cut short, and lost anyway":    {unsent: 100, lost: 1, lateness: 5 * us, want: failed},
		"lost what the stall explains":  {unsent: 2000, lost: 150, want: unknown},
		"lost more than the stall does": {unsent: 2000, lost: 250, want: failed},
		"pushed back":                   {pushedBack: 1, want: failed},
		"dropped by the receiver":       {dropped: 1, want: unknown},
	} {
		trial := search.Trial{Input: search.Input{Load: b.load, Duration: 400 * us}, Lateness: c.lateness}
		sent := 8000 - c.unsent - c.pushedBack
		trial.Counts = search.Counts{Intended: 8000, Sent: sent, Received: sent - c.lost - c.dropped, PushedBack: c.pushedBack, GeneratorDrops: c.dropped}
		if got := b.judge(trial); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTheRangeCoversAToleratedLag(t *testing.T) {
	q := newQueue()
	lateStart := search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		trial, err := q.Measure(ctx, in)
		trial.Lateness = 100 * time.Microsecond
		return trial, err
	})
	q.rate, q.buffer = 1.98e6, 3000-198 // less what the device forwards in that time
	b := runOneSize(t, func(context.Context, int) (Tester, error) {
		return Tester{Measurer: lateStart, Limits: search.Limits{MinLoad: 18002, MaxLoad: 2e6}}, nil
	}, Quick()).BackToBack
	if b.AtLeast || b.BufferUpper < 2990 {
		t.Errorf("got %+v", b)
	}
}

func TestALongBurstBridgesALag(t *testing.T) {
	b := bursts{suite: &suite{size: Size{Throughput: &search.GoalResult{LowerBound: 1.97e6}}}, load: 2e6}
	// The 3000 frames in flight last the device for 1.5 ms.
	for lateness, want := range map[time.Duration]verdict{140 * time.Microsecond: failed, 160 * time.Microsecond: unknown} {
		trial := search.Trial{Input: search.Input{Load: b.load, Duration: 150 * time.Millisecond}, Lateness: lateness, InFlight: 3000}
		trial.Counts = search.Counts{Intended: 300000, Sent: 300000, Received: 299990}
		if got := b.judge(trial); got != want {
			t.Errorf("%v late: got %v, want %v", lateness, got, want)
		}
	}
}

// perSize puts a device of its own behind each frame size, and keeps the labelled trials.
func perSize(cfg *Config, maxLoad float64, devices map[int]*queue, journal *[]search.Trial) SwitchFunc {
	var label string
	cfg.Progress = func(p Progress) { label = p.String() }
	return func(_ context.Context, size int) (Tester, error) {
		m := search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
			t, err := devices[size].Measure(ctx, in)
			t.Label = label
			*journal = append(*journal, t)
			return t, err
		})
		return Tester{Measurer: m, Limits: search.Limits{MinLoad: 18002, MaxLoad: maxLoad}}, nil
	}
}
