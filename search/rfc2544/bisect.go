package rfc2544

import (
	"context"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

const (
	// firstLimit, in frames, is a usual receive ring. Starting low costs a trial for each doubling,
	// once; starting high would cost one for each halving in every repetition.
	firstLimit = 1024
	// nearLimit is the share of its limit above which a search's result is not trusted. RFC 9004
	// says "at or near" and gives no figure.
	nearLimit = 0.9
)

// bracket is where one search ended. Unless it is settled or capped, the tester ended it.
type bracket struct {
	low, high uint64
	settled   bool // the device failed at high
	capped    bool // low is the highest limit
}

func (b *bursts) frames(d time.Duration) uint64 {
	return search.Input{Load: b.load, Duration: d}.Frames()
}

func (b *bursts) highestLimit() uint64 { return b.frames(b.cfg.longestBurst()) }

// longest is one repetition: a search, which is repeated with twice the limit for as long as it
// ends near the limit. Repetitions share nothing but the limit, so that their spread means something.
func (b *bursts) longest(ctx context.Context) (bracket, error) {
	for {
		last := b.limit == b.highestLimit()
		v, err := b.try(ctx, b.limit)
		if err != nil {
			return bracket{}, err
		}
		if v == passed && last {
			return bracket{low: b.limit, high: b.limit, capped: true}, nil
		}
		// A limit without a verdict is raised too: short bursts are the hardest to send on time.
		if v == failed || last {
			found, err := b.bisect(ctx, bracket{high: b.limit, settled: v == failed})
			if err != nil || last || float64(found.low) < nearLimit*float64(b.limit) {
				return found, err
			}
		}
		b.limit = min(2*b.limit, b.highestLimit())
	}
}

// bisect is the plain binary search of RFC 9004, section 6.2, without loss verification.
func (b *bursts) bisect(ctx context.Context, at bracket) (bracket, error) {
	for at.high-at.low > b.step(at.high) {
		length := (at.low + at.high) / 2
		v, err := b.try(ctx, length)
		switch {
		case err != nil:
			return at, err
		case v == passed:
			at.low = length
		default:
			at.high, at.settled = length, v == failed
		}
	}
	return at, nil
}

// step is the gap, in frames, that ends a search below a burst of this length.
func (b *bursts) step(length uint64) uint64 {
	if b.cfg.BurstStep > 0 {
		return b.cfg.BurstStep
	}
	return max(1, uint64(b.cfg.BurstWidth*float64(length)))
}
