package mrr

import (
	"context"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/tgsearch/tgsearch/search"
)

// measure runs count trials of 2 s at 1000 frames per second, and fails once received runs out.
func measure(t *testing.T, count int, received ...uint64) (Result, error) {
	m := search.MeasurerFunc(func(_ context.Context, in search.Input) (search.Trial, error) {
		if len(received) == 0 {
			return search.Trial{}, io.EOF
		}
		counts := search.Counts{Intended: in.Frames(), Sent: in.Frames(), Received: received[0]}
		received = received[1:]
		return search.Trial{Input: in, Counts: counts, EffectiveDuration: in.Duration}, nil
	})
	return Measure(t.Context(), m, Config{Limits: search.Limits{MinLoad: 1, MaxLoad: 1000}, Duration: 2 * time.Second, Count: count})
}

func TestEstimate(t *testing.T) {
	got, err := measure(t, 3, 980, 1000, 1020)
	// Student's t for two degrees of freedom is 4.303.
	want := Result{search.Estimate{Load: 500, Stdev: 10, Lower: 475.16, Upper: 524.84}, []float64{490, 500, 510}}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 0.01)); diff != "" || err != nil {
		t.Error(err, diff)
	}
}

func TestErrorKeepsTheValuesSoFar(t *testing.T) {
	got, err := measure(t, 3, 1000)
	want := Result{search.Estimate{Load: 500, Lower: 500, Upper: 500}, []float64{500}}
	if diff := cmp.Diff(want, got); diff != "" || !errors.Is(err, io.EOF) {
		t.Error(err, diff)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := measure(t, 0); err == nil {
		t.Error("a count of 0 is accepted")
	}
	if got, err := measure(t, 1, 2001); err == nil || len(got.Values) > 0 {
		t.Errorf("more received than sent gives %+v, %v", got, err)
	}
}
