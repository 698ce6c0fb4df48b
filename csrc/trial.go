package csrc

// #include "engine.h"
import "C"

import (
	"time"
	"unsafe"

	"github.com/tgsearch/tgsearch/internal/pacing"
	"github.com/tgsearch/tgsearch/search"
)

// Trial says what the workers are to do.
type Trial struct {
	search.Input
	Ports uint64 // bit i is set if port i sends
	// Weights share the load out among those ports. Without them, the ports send alike.
	Weights pacing.Weights
	// Sending may overrun the duration by Slack, and by as much of Tolerance as the worker
	// was stalled for.
	Slack, Tolerance time.Duration
	// After the last frame, missing ones are waited for at least Patience and at most Drain.
	Patience, Drain time.Duration
	// FixedDrain waits for all of Drain, and sends no markers.
	FixedDrain bool
}

// Timing is how a trial kept to its schedule.
type Timing struct {
	Turnaround time.Duration // 0 for the first trial
	Emptying   time.Duration // the part of Turnaround in which frames were still arriving
	Overtime   time.Duration
	Lateness   time.Duration
	Stalled    time.Duration // the most that any worker lost to stalls
	LongStalls time.Duration // likewise, without the short ones that come all the time
	Refused    time.Duration // the most that any sender spent waiting for its port
}

// Start begins a trial. The last one must have stopped.
func (e *Engine) Start(t Trial) {
	e.trial = C.struct_tg_trial{
		duration:    e.cycles(t.Duration),
		slack:       e.cycles(t.Slack),
		tolerance:   e.cycles(t.Tolerance),
		patience:    e.cycles(t.Patience),
		drain:       e.cycles(t.Drain),
		fixed_drain: C.bool(t.FixedDrain),
	}
	e.split(t)
	C.tg_engine_start(e.c, &e.trial, &e.parts[0])
	e.reserveBuckets()
}

// split gives each port its part of the trial, and the pacing bounds for its own load.
func (e *Engine) split(t Trial) {
	var parts [MaxPorts]pacing.Part
	var room [MaxPorts]float64
	weights := pacing.Weights(room[:e.c.n_ports])
	for i := range weights {
		weights[i] = float64(t.Ports >> i & 1)
	}
	copy(weights, t.Weights)
	weights.Split(t.Frames(), parts[:])
	interval := e.hz / t.Load
	for i, part := range parts[:len(weights)] {
		bounds := pacing.For(t.Load/part.Interval, t.Ports&^e.pushesBack == 0)
		e.parts[i] = C.struct_tg_part{
			frames:   C.uint64_t(part.Frames),
			first:    C.double(part.First * interval),
			interval: C.double(part.Interval * interval),
			pacing: C.struct_tg_pacing{
				burst_span: C.double(e.cycles(bounds.Burst)),
				debt_span:  C.double(e.cycles(bounds.Debt)),
				catch_up:   C.double(bounds.CatchUp),
			},
		}
	}
}

// reserveBuckets takes the page faults for a trial's histograms while it runs, not after it.
func (e *Engine) reserveBuckets() {
	const usual, perPage = 1024, 256 // buckets of one direction; of one page
	if need := usual * int(e.c.n_ports); len(e.buckets) < need {
		e.buckets = make([]search.LatencyBucket, 4*need)
		for i := 0; i < len(e.buckets); i += perPage {
			e.buckets[i].Count = 1
		}
	}
}

// Wait reports whether the trial has stopped, after waiting for timeout at most.
func (e *Engine) Wait(timeout time.Duration) bool {
	return bool(C.tg_engine_wait(e.c, e.cycles(timeout)))
}

// Abort asks the workers to stop the trial at once.
func (e *Engine) Abort() { C.tg_engine_abort(e.c) }

// Timing gives that of the trial that has stopped.
func (e *Engine) Timing() Timing {
	t := C.tg_engine_timing(e.c)
	return Timing{
		Turnaround: e.duration(t.turnaround),
		Emptying:   e.duration(t.emptying),
		Overtime:   e.duration(t.overtime),
		Lateness:   e.duration(t.lateness),
		Stalled:    e.duration(t.stalled),
		LongStalls: e.duration(t.long_stalls),
		Refused:    e.duration(t.refused),
	}
}

// Stray gives a port other than its peer at which a port's frames of the last trial arrived.
func (e *Engine) Stray(from int) (to int, found bool) {
	to = int(C.tg_engine_stray(e.c, C.uint(from)))
	return to, to >= 0
}

// Collect gives what a port sent in the trial that has stopped and what its peer received, and
// the longest delay of a late frame. It must be called once for each port after each trial.
func (e *Engine) Collect(port int) (d search.Direction, lateDelay time.Duration) {
	C.tg_engine_direction(e.c, C.uint(port), &e.direction)
	got, latency := &e.direction.at_peer, &e.direction.latency
	d.From, d.To = port, int(e.c.ports[port].peer)
	d.Counts = search.Counts{
		Intended:   uint64(e.direction.intended),
		Sent:       uint64(e.direction.sent),
		PushedBack: uint64(e.direction.pushed_back),
		Received:   uint64(got.received),
		Duplicates: uint64(got.duplicates),
		Reordered:  uint64(got.reordered),
		Late:       uint64(got.late),
		Foreign:    uint64(got.foreign),
		Corrupt:    uint64(got.corrupt),
		Fragments:  uint64(got.fragments),
	}
	d.InFlight = uint64(got.in_flight)
	d.Latency = search.Latency{Min: time.Duration(latency.min), Mean: time.Duration(latency.mean), Max: time.Duration(latency.max)}
	if n := int(latency.n_buckets); n > 0 {
		if n > len(e.buckets) {
			e.buckets = make([]search.LatencyBucket, n)
		}
		d.Latency.Buckets, e.buckets = e.buckets[:n:n], e.buckets[n:]
		for i, b := range unsafe.Slice(&latency.buckets[0], latency.n_buckets) {
			d.Latency.Buckets[i] = search.LatencyBucket{Value: time.Duration(b.value), Count: uint64(b.count)}
		}
	}
	return d, time.Duration(got.late_delay)
}
