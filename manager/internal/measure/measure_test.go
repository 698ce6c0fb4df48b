package measure

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// tester forwards up to its capacity, and spoils its first trials.
type tester struct {
	capacity float64
	spoil    int
	loads    []float64
}

func (d *tester) Measure(_ context.Context, in search.Input) (search.Trial, error) {
	d.loads = append(d.loads, in.Load)
	sent := in.Frames()
	counts := search.Counts{Intended: sent, Sent: sent, Received: min(sent, uint64(d.capacity*in.Duration.Seconds()))}
	return search.Trial{Input: in, Counts: counts, EffectiveDuration: in.Duration, Spoiled: len(d.loads) <= d.spoil}, nil
}

func second(load float64) search.Input { return search.Input{Load: load, Duration: time.Second} }

func TestWarmupRunsOnceAndFirst(t *testing.T) {
	device := &tester{capacity: 100}
	var warmup search.Trial
	m := Before(device, func(ctx context.Context) (err error) {
		warmup, err = Warmup(device).Measure(ctx, second(500))
		return err
	})
	if len(device.loads) != 0 {
		t.Fatal("the warm-up ran before a trial was asked for")
	}
	for _, load := range []float64{10, 20} {
		if trial, err := m.Measure(t.Context(), second(load)); err != nil || trial.Warmup {
			t.Fatalf("got %+v, %v", trial, err)
		}
	}
	if !warmup.Warmup || !slices.Equal(device.loads, []float64{500, 10, 20}) {
		t.Errorf("loads %v, warm-up %+v", device.loads, warmup)
	}
}

func TestFailedPreparationStopsTheTrial(t *testing.T) {
	device, failure := &tester{}, errors.New("link down")
	_, err := Before(device, func(context.Context) error { return failure }).Measure(t.Context(), second(1))
	if !errors.Is(err, failure) || len(device.loads) != 0 {
		t.Errorf("got %v after %d trials", err, len(device.loads))
	}
}

func TestConfirm(t *testing.T) {
	limits := search.Limits{MinLoad: 100, MaxLoad: 1e6}
	for capacity, want := range map[float64]float64{2e6: 1e6, 5e5: 485000, 101: 100, 99: 0} {
		device := &tester{capacity: capacity}
		load, err := Confirm(t.Context(), device, limits, time.Second, 3, nil)
		if load != want || errors.Is(err, ErrUnconfirmed) != (want == 0) {
			t.Errorf("capacity %v: got %v, %v; want %v", capacity, load, err, want)
		}
		if last := device.loads[max(0, len(device.loads)-3):]; want > 0 && !slices.Equal(last, []float64{want, want, want}) {
			t.Errorf("capacity %v: confirmed by %v", capacity, device.loads)
		}
	}
}

func TestConfirmTakesNoRateFromASpoiledTrial(t *testing.T) {
	device := &tester{capacity: 1e5, spoil: 1}
	_, err := Confirm(t.Context(), device, search.Limits{MinLoad: 100, MaxLoad: 1e6}, time.Second, 1, nil)
	if want := []float64{1e6, 970000, 95500}; err != nil || !slices.Equal(device.loads, want) {
		t.Errorf("loads %v, %v; want %v", device.loads, err, want)
	}
}

func TestConfirmEndsOnALoopThatAlwaysLoses(t *testing.T) {
	device := &tester{capacity: 1e9}
	lossy := search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		trial, err := device.Measure(ctx, in)
		trial.Received--
		return trial, err
	})
	_, err := Confirm(t.Context(), lossy, search.Limits{MinLoad: 18002, MaxLoad: 1e8}, time.Second, 3, nil)
	if !errors.Is(err, ErrUnconfirmed) || len(device.loads) > 25 {
		t.Errorf("got %v after %d trials", err, len(device.loads))
	}
}
