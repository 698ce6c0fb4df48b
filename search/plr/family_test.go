package plr

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/internal/family"
)

// score is how soaks did on devices of one kind. Errors and half-widths are shares of the true load.
type score struct {
	errors, halfWidths []float64
	held, bracketed    int
	blind              int // misses on a device whose stalls never cost a frame in the soak
}

// soak adds a soak on the device that kind and seed draw. Every other one counts frames in flight.
func (s *score) soak(t testing.TB, kind family.Kind, seed uint64, cfg Config) {
	d := family.Draw(kind, seed)
	m := family.New(d, seed)
	m.CountsInFlight = seed%2 == 0
	// A twin without stalls shows whether they cost a frame.
	calm, stallLoss := d, false
	calm.Stalls = 0
	twin := family.New(calm, seed)
	r := run(t, search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		trial, err := m.Measure(ctx, in)
		other, _ := twin.Measure(ctx, in)
		stallLoss = stallLoss || trial.Missing() > other.Missing()+1
		return trial, err
	}), cfg)
	load, _ := d.CriticalLoad(DefaultTarget)
	e := r.Estimate
	if e == nil {
		s.errors = append(s.errors, 1)
		s.halfWidths = append(s.halfWidths, 1)
		return
	}
	s.errors = append(s.errors, math.Abs(e.Load/load-1))
	s.halfWidths = append(s.halfWidths, (e.Upper-e.Lower)/2/load)
	if e.Lower <= load && load <= e.Upper {
		s.held++
	} else if kind == family.Stalls && !stallLoss && load < e.Lower {
		s.blind++
	}
	if r.Bracketed {
		s.bracketed++
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// measurable are the kinds of device that have a critical load.
func measurable() []family.Kind {
	return slices.DeleteFunc(slices.Clone(family.Kinds), func(k family.Kind) bool { return k == family.NoisyVM })
}

// The runs are too few to judge each kind at 85%, which BenchmarkFamily does.
func TestIntervalHoldsOnTheFamily(t *testing.T) {
	const runs = 3
	var held, all int
	for _, kind := range measurable() {
		var s score
		for seed := range uint64(runs) {
			s.soak(t, kind, seed+1, config(90*time.Second))
		}
		if s.held+s.blind < runs-1 {
			t.Errorf("%s: it held in %d of %d runs", kind, s.held, runs)
		}
		held += s.held
		all += runs
	}
	if float64(held) < 0.85*float64(all) {
		t.Errorf("it held in %d of %d runs", held, all)
	}
}

func TestBracketsWhatNoCurveFollows(t *testing.T) {
	for name, rise := range map[string]family.Rise{
		"plateau": {From: 0.55 * capacity, Ratio: 3e-5},
		"kink":    {From: 0.85 * capacity, Slope: 0.01},
	} {
		d := family.Device{Capacity: capacity, Rises: []family.Rise{rise}}
		r := run(t, family.New(d, 1), config(2*time.Minute))
		load, _ := d.CriticalLoad(DefaultTarget)
		wantEstimate(t, r, load, 0.005)
		if !r.Bracketed || r.Fits != nil || r.SetAside != nil {
			t.Errorf("%s: bracketed %v, fits %+v, set aside %+v", name, r.Bracketed, r.Fits, r.SetAside)
		}
	}
}

func TestOneStallWidensTheInterval(t *testing.T) {
	r := run(t, tamper(hard, func(n int, t *search.Trial) {
		if n == 31 {
			t.Received -= 1000
		}
	}), config(time.Minute))
	if !r.Bracketed || r.SetAside != nil || r.Estimate.Lower > capacity/2 {
		t.Errorf("estimate %+v, bracketed %v, set aside %+v", r.Estimate, r.Bracketed, r.SetAside)
	}
}

func TestCatchingUpIsNoStallOfTheDevice(t *testing.T) {
	r := run(t, tamper(hard, func(n int, t *search.Trial) {
		if n == 31 {
			t.Received -= 1000
			t.Lateness = time.Millisecond
		}
	}), config(time.Minute))
	wantEstimate(t, r, capacity, 0.02)
	if r.SetAside != nil {
		t.Errorf("set aside %+v", r.SetAside)
	}
}

func TestNoisyHostHasNoCriticalLoad(t *testing.T) {
	for seed := range uint64(3) {
		r := run(t, family.New(family.Draw(family.NoisyVM, seed), seed), config(30*time.Second))
		if r.Irregularity != search.MinLoadIsUpperBound {
			t.Errorf("seed %d: estimate %+v marked %q", seed, r.Estimate, r.Irregularity)
		}
	}
}

// BenchmarkFamily makes each iteration a soak on a new device. Give it a count, such as
// -benchtime 100x.
func BenchmarkFamily(b *testing.B) {
	for _, kind := range measurable() {
		for _, total := range []time.Duration{3 * time.Minute, 30 * time.Minute} {
			b.Run(fmt.Sprint(kind, "/", total), func(b *testing.B) {
				var s score
				for seed := uint64(1); b.Loop(); seed++ {
					s.soak(b, kind, seed, config(total))
				}
				b.ReportMetric(100*median(s.errors), "%error")
				b.ReportMetric(100*median(s.halfWidths), "%half-width")
				b.ReportMetric(100*float64(s.held)/float64(b.N), "%held")
				b.ReportMetric(100*float64(s.bracketed)/float64(b.N), "%bracketed")
				b.ReportMetric(100*float64(s.blind)/float64(b.N), "%blind")
			})
		}
	}
}
