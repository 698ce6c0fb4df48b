package rfc2544

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tgsearch/tgsearch/search"
)

const firstBurst = 1024 // frames

// bursts searches for the longest burst that loses nothing, at one load.
type bursts struct {
	*suite
	load   float64
	result BackToBack
}

// bracket is where one search ended. Unless it is settled or capped, the tester ended it.
type bracket struct {
	low, high uint64
	settled   bool // the device failed at high
	capped    bool // low is the longest burst allowed
}

// backToBack sends bursts at max load. A tester that sustains that load may still be unable to
// start at it, so the load is halved while most searches come to nothing. Any load well above
// the throughput reveals the same buffer.
func (s *suite) backToBack(ctx context.Context) error {
	if !s.deviceLimited {
		return nil
	}
	slowest := min(2*s.size.Throughput.LowerBound, s.tester.MaxLoad)
	b := bursts{suite: s, load: s.tester.MaxLoad}
	defer b.explain()
	var lengths []float64
	for discarded := 0; len(lengths) < s.cfg.BurstRepetitions; {
		found, err := b.longest(ctx)
		switch {
		case err != nil:
			return err
		case found.settled || found.capped || b.load == slowest && discarded > len(lengths):
			b.result.Step = max(b.result.Step, found.high-found.low)
			b.result.AtLeast = b.result.AtLeast || !found.settled
			lengths = append(lengths, float64(found.low))
			s.size.BackToBack = b.summarize(lengths)
		case discarded > len(lengths):
			b.load, b.result = max(b.load/2, slowest), BackToBack{Repeated: b.result.Repeated}
			lengths, discarded, s.size.BackToBack = nil, 0, nil
		default:
			discarded++
		}
	}
	return nil
}

func (b *bursts) explain() {
	if b.load < b.tester.MaxLoad {
		b.notef("The tester could not send bursts evenly at max load, so they were sent at a lower rate, " +
			"which departs from RFC 2544, section 26.4. Burst lengths and buffer times are for that rate.")
	}
	if b.result.AtLeast {
		b.notef("The back-to-back figures may be too low: a search ended at the longest burst allowed, %v, "+
			"or at one that the tester could not send evenly.", b.cfg.MaxBurst)
	}
}

// retained is the share of a burst that the device has not forwarded by the burst's end.
func (b *bursts) retained() float64 { return 1 - b.size.Throughput.LowerBound/b.load }

func (b *bursts) summarize(lengths []float64) *BackToBack {
	r := b.result
	r.Load, r.Repetitions = b.load, len(lengths)
	r.Min, r.Max, r.Mean = uint64(slices.Min(lengths)), uint64(slices.Max(lengths)), stat.Mean(lengths, nil)
	if len(lengths) > 1 {
		r.Stdev = stat.StdDev(lengths, nil)
	}
	r.ImpliedBufferTime = r.Mean / b.load
	r.CorrectedBufferTime = r.ImpliedBufferTime * b.retained()
	r.BufferFrames = r.Mean * b.retained()
	return &r
}

// longest doubles the burst until it loses frames, and then bisects. Repetitions share
// nothing, so that their spread means something.
func (b *bursts) longest(ctx context.Context) (bracket, error) {
	limit := search.Input{Load: b.load, Duration: b.cfg.MaxBurst}.Frames()
	low, high, atHigh := uint64(0), limit+1, unknown
	for length := min(firstBurst, limit); ; {
		// Short bursts are the hardest to send on time, and on the way up they only point the way.
		scouting := high > limit && length < limit
		v, err := b.try(ctx, length, scouting)
		switch {
		case err != nil:
			return bracket{}, err
		case v == passed:
			low = length
		case v != stretched:
			high, atHigh = length, v
		}
		if high > limit && low < limit {
			length = min(2*length, limit)
		} else if float64(high-low) > max(1, b.cfg.BurstWidth*float64(high)) {
			length = (low + high) / 2
		} else {
			break
		}
	}
	return bracket{low, high, atHigh == failed, high > limit}, nil
}
