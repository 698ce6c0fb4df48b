package rfc2544

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// queue simulates a device that serves a buffer at a fixed rate, behind a tester that may stall.
type queue struct {
	rate, buffer float64
	delay        time.Duration
	pushBack     bool

	burstRate float64       // the most that the tester reaches within a burst, if not 0
	slowStart time.Duration // by which every trial runs over
	stalls    float64       // the chance that a burst is disturbed
	ceiling   float64       // the most that the tester sends, if not 0
	rng       *rand.Rand
	trials    []search.Input
}

func newQueue() *queue {
	return &queue{rate: 2e6, buffer: 4096, delay: 100 * time.Microsecond, rng: rand.New(rand.NewPCG(1, 2))}
}

func (q *queue) at(maxLoad, lineRate float64) SwitchFunc {
	return func(context.Context, int) (Tester, error) {
		return Tester{q, search.Limits{MinLoad: 18002, MaxLoad: maxLoad}, lineRate}, nil
	}
}

func (q *queue) Measure(_ context.Context, in search.Input) (search.Trial, error) {
	q.trials = append(q.trials, in)
	t := search.Trial{Input: in, EffectiveDuration: in.Duration, Counts: search.Counts{Intended: in.Frames(), Sent: in.Frames()}}
	if q.ceiling > 0 && in.Load > q.ceiling {
		t.Sent = uint64(q.ceiling * in.Duration.Seconds())
	}
	t.Overtime = q.slowStart
	if q.burstRate > 0 && in.Duration < 10*time.Millisecond {
		t.Overtime += time.Duration(float64(in.Duration) * max(0, in.Load/q.burstRate-1))
	}
	t.Lateness = t.Overtime
	serving := in.Duration + t.Overtime
	if in.Duration < 10*time.Millisecond && q.rng.Float64() < q.stalls {
		t.Lateness = 200 * time.Microsecond
		switch q.rng.IntN(3) {
		case 0: // stretched
			t.Overtime = t.Lateness
			serving += t.Lateness
		case 1: // begun late, then rushed
			serving = max(0, serving-t.Lateness)
		case 2: // cut short
			t.Sent /= 2
			t.Lateness = in.Duration / 2
		}
	}
	backlog := max(0, float64(t.Sent)-q.rate*serving.Seconds())
	t.Received = t.Sent - uint64(math.Ceil(max(0, backlog-q.buffer)))
	if q.pushBack {
		t.Sent, t.PushedBack = t.Received, t.Sent-t.Received
	}

	// The queue grows evenly, and the first direction gets the earlier half of the frames.
	wait := time.Duration(min(backlog, q.buffer) / q.rate * 1e9)
	for half := range time.Duration(2) {
		first, last := q.delay+half*wait/2, q.delay+(half+1)*wait/2
		buckets := []search.LatencyBucket{{Value: first, Count: 1}, {Value: last, Count: 1}}
		t.Directions = append(t.Directions, search.Direction{
			Latency: search.Latency{Min: first, Mean: (first + last) / 2, Max: last, Buckets: buckets}})
	}
	return t, nil
}
