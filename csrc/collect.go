package csrc

// #include "engine.h"
import "C"

import (
	"slices"
	"time"
	"unsafe"

	"github.com/tgsearch/tgsearch/internal/counters"
	"github.com/tgsearch/tgsearch/search"
)

// places has, for each counter of struct tg_counts, its place in search.Counts.
var places = func() (places []int) {
	known := counters.Names[search.Counts]()
	for _, name := range counters.Names[C.struct_tg_counts]() {
		place := slices.Index(known, name)
		if place < 0 && name != "in_flight" { // which a Direction has beside its Counts
			panic("search.Counts lacks the counter " + name)
		}
		places = append(places, place)
	}
	return places
}()

// reserve takes the allocations and page faults for a trial's result while it runs, not after it.
// One allocation serves many trials.
func (e *Engine) reserve() {
	const (
		usualBuckets = 1024 // of one histogram
		// So many entries are a page or less.
		bucketsPerPage, streamsPerPage = 256, 16
		// Entries are made for so many trials at a time.
		bucketTrials, streamTrials = 4, 64
	)
	var streams, histograms int
	for _, m := range e.mixes[:e.c.n_ports] {
		streams += len(m.names)
		histograms += len(m.slots) + 1
	}
	if need := usualBuckets * histograms; len(e.buckets) < need {
		e.buckets = make([]search.LatencyBucket, bucketTrials*need)
		for i := 0; i < len(e.buckets); i += bucketsPerPage {
			e.buckets[i].Count = 1
		}
	}
	if len(e.streams) < streams {
		e.streams = make([]search.Stream, streamTrials*streams)
		for i := 0; i < len(e.streams); i += streamsPerPage {
			e.streams[i].From = 1
		}
	}
}

// Collect gives what a port sent in the trial that has stopped and what its peer received, and
// the longest delay of a late frame. It must be called once for each port after each trial.
func (e *Engine) Collect(port int) (d search.Direction, lateDelay time.Duration) {
	C.tg_engine_direction(e.c, C.uint(port), &e.outcome)
	d = e.readOutcome(port)
	if e.c.counts_all && d.Received > d.Sent { // the rest cannot be ours
		d.Foreign += d.Received - d.Sent
		d.Received = d.Sent
		d.InFlight = min(d.InFlight, d.Received)
	}
	return d, time.Duration(e.outcome.late_delay)
}

// Streams gives the streams of the directions that Collect gave, in their order. A direction's only
// stream is that direction. Without signatures, several cannot be told apart, and it gives none.
func (e *Engine) Streams(directions []search.Direction) []search.Stream {
	streams := e.streams[:0]
	for _, d := range directions {
		m := &e.mixes[d.From]
		if len(m.names) > 1 && e.c.counts_all {
			return nil
		}
		if len(m.names) == 1 {
			streams = append(streams, search.Stream{Name: m.names[0], Direction: d})
		}
		for i := range m.slots {
			streams = append(streams, search.Stream{Name: m.names[i], Direction: e.collectStream(d.From, i)})
		}
	}
	e.streams = e.streams[len(streams):]
	return slices.Clip(streams)
}

func (e *Engine) collectStream(port, stream int) search.Direction {
	C.tg_engine_stream(e.c, C.uint(port), C.uint(stream), &e.outcome)
	d, m := e.readOutcome(port), &e.mixes[port]
	// A sender offers its frames in order, so those that it left unsent are the last.
	var offered uint64
	for _, sender := range e.senders(port) {
		d.Intended += m.among(uint64(sender.pacer.frames), stream)
		offered += m.among(uint64(sender.sent+sender.pushed_back), stream)
	}
	d.Sent = offered - d.PushedBack
	return d
}

func (e *Engine) senders(port int) []*C.struct_tg_sender {
	return unsafe.Slice(e.c.ports[port].senders, e.c.ports[port].n_senders)
}

func (e *Engine) readOutcome(port int) search.Direction {
	d := search.Direction{From: port, To: int(e.c.ports[port].peer), InFlight: uint64(e.outcome.counts.in_flight)}
	values := counters.Values(&d.Counts)
	for i, value := range counters.Values(&e.outcome.counts) {
		if places[i] >= 0 {
			values[places[i]] = value
		}
	}
	latency := &e.outcome.latency
	d.Latency = search.Latency{Min: time.Duration(latency.min), Mean: time.Duration(latency.mean), Max: time.Duration(latency.max)}
	if n := int(latency.n_buckets); n > 0 {
		if n > len(e.buckets) {
			e.buckets = make([]search.LatencyBucket, n)
		}
		d.Latency.Buckets, e.buckets = e.buckets[:n:n], e.buckets[n:]
		for i, b := range latency.buckets[:n] {
			d.Latency.Buckets[i] = search.LatencyBucket{Value: time.Duration(b.value), Count: uint64(b.count)}
		}
	}
	return d
}
