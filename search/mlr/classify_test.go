package mlr

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tgsearch/tgsearch/search"
)

const second = time.Second

// trialOf is a trial with the given loss ratio, to the nearest frame.
func trialOf(in search.Input, loss float64) search.Trial {
	n := in.Frames()
	counts := search.Counts{Intended: n, Sent: n, Received: n - uint64(math.Round(loss*float64(n)))}
	return search.Trial{Input: in, Counts: counts, EffectiveDuration: in.Duration}
}

// pile adds n equal trials at a load of one million.
func pile(l *ledger, n int, duration time.Duration, loss float64) (t *tally) {
	for range n {
		t = l.add(0, trialOf(search.Input{Load: 1e6, Duration: duration}, loss))
	}
	return t
}

func newLedger(g search.Goal) *ledger { return &ledger{goal: g, classifier: newClassifier(g)} }

func TestSpecificationVectors(t *testing.T) {
	goals := []search.Goal{
		{FinalDuration: 60 * second, DurationSum: 60 * second},
		{FinalDuration: 60 * second, DurationSum: 120 * second, ExceedRatio: 0.5},
		{FinalDuration: second, DurationSum: 120 * second, LossRatio: 0.005, ExceedRatio: 0.5},
		{FinalDuration: 60 * second, DurationSum: 60 * second, LossRatio: 0.005, ExceedRatio: 0.2},
	}
	const open, upper = 0, -1 // any other value is the conditional throughput of a lower bound
	rows := []struct {
		n        int
		duration time.Duration
		loss     float64
		want     [4]float64
	}{
		{59, second, 0, [4]float64{open, open, open, open}},
		{1, second, 0.01, [4]float64{upper, open, open, open}},
		{59, second, 0.01, [4]float64{upper, open, open, upper}},
		{1, second, 0, [4]float64{upper, open, 1e6, upper}},
		{1, 60 * second, 0.001, [4]float64{upper, open, 999e3, upper}},
		{1, 60 * second, 0, [4]float64{upper, 1e6, 1e6, upper}},
	}
	for i, goal := range goals {
		l := newLedger(goal)
		for j, row := range rows {
			tally := pile(l, row.n, row.duration, row.loss)
			got := map[class]float64{undecided: open, upperBound: upper, lowerBound: tally.throughput}[tally.class]
			if got != row.want[i] {
				t.Errorf("goal %d, row %d: got %v, want %v", i+1, j+1, got, row.want[i])
			}
		}
	}
}

// In floating point each of these ties falls on the wrong side.
func TestTiesAreExact(t *testing.T) {
	for _, c := range []struct {
		exceed    float64
		low, high int // trials of 100 ms, which together fill the duration sum
	}{{0, 21, 0}, {0.7, 3, 7}, {0.29, 71, 29}, {0.57, 43, 57}} {
		goal := search.Goal{ExceedRatio: c.exceed, FinalDuration: second / 10, DurationSum: time.Duration(c.low+c.high) * second / 10}
		l := newLedger(goal)
		pile(l, c.high, second/10, 0.5)
		if got := pile(l, c.low-1, second/10, 0); got.class != undecided {
			t.Errorf("%+v: class %v one trial early", c, got.class)
		}
		if got := pile(l, 1, second/10, 0); got.class != lowerBound || got.throughput != 1e6 {
			t.Errorf("%+v: class %v and throughput %v at the tie", c, got.class, got.throughput)
		}
		if got := pile(l, 1, second/10, 0.5); got.class != upperBound {
			t.Errorf("%+v: class %v past the tie", c, got.class)
		}
	}
}

func TestLossEqualToTheGoalIsLowLoss(t *testing.T) {
	l := newLedger(search.Goal{LossRatio: 0.005, FinalDuration: second, DurationSum: second})
	if got := pile(l, 1, second, 0.005); got.class != lowerBound || got.throughput != 995e3 {
		t.Errorf("class %v, throughput %v", got.class, got.throughput)
	}
}

func TestRelevantBoundsUnderLossInversion(t *testing.T) {
	l := newLedger(search.Goal{FinalDuration: second, DurationSum: second})
	for step, loss := range []float64{0, 0, 0.1, 0, 0.1, 0} {
		l.add(float64(step), trialOf(search.Input{Load: float64(1000 + step), Duration: second}, loss))
	}
	if lower, upper, _ := l.relevantBounds(); lower.step != 1 || upper.step != 2 {
		t.Errorf("bounds at steps %v and %v, want 1 and 2", lower.step, upper.step)
	}
}

func TestClassificationAgreesWithOracle(t *testing.T) {
	// Few distinct values, so that ties are common.
	tenths := rapid.Map(rapid.IntRange(1, 12), func(n int) time.Duration { return time.Duration(n) * second / 10 })
	rapid.Check(t, func(t *rapid.T) {
		goal := search.Goal{
			LossRatio:     0.01,
			ExceedRatio:   rapid.SampledFrom([]float64{0, 1e-300, 0.1, 0.2, 0.3, 1.0 / 3, 0.5, 0.7, 0.9, 1 - 1e-16}).Draw(t, "exceed"),
			FinalDuration: tenths.Draw(t, "final"),
			DurationSum:   5 * tenths.Draw(t, "sum"),
		}
		l := newLedger(goal)
		var trials []search.Trial
		for range 30 {
			trial := trialOf(search.Input{Load: 1e6, Duration: tenths.Draw(t, "duration")}, float64(rapid.IntRange(0, 4).Draw(t, "loss"))/200)
			trial.EffectiveDuration = tenths.Draw(t, "effective")
			trials = append(trials, trial)
			got := l.add(0, trial)
			if want := appendixA(goal, trials); got.class != want {
				t.Fatalf("class %v, want %v", got.class, want)
			}
			if want := appendixB(goal, trials); got.class == lowerBound && got.throughput != want {
				t.Fatalf("conditional throughput %v, want %v", got.throughput, want)
			}
		}
	})
}
