package rfc2544

import (
	"context"
	"slices"
)

const (
	// coarse is the most by which the throughput's own uncertainty may move the buffer. It is a few
	// times the search's step, below which a better rate would gain little.
	coarse = 0.02
	// overloadBursts is the fewest whose median survives one stall of the device.
	overloadBursts = 3
)

// retained is the share of a burst that the device has not forwarded by the burst's end.
type retained struct {
	rate        float64 // the forwarding rate from which the share follows
	least, most float64 // the range of the share
}

func (b *bursts) shareAt(forwardingRate float64) float64 { return 1 - forwardingRate/b.load }

// retainedByThroughput is the correction of RFC 9004. The device's rate may be as high as the upper
// bound. It may also be below the lower bound, by what the buffer absorbed in a throughput trial.
func (b *bursts) retainedByThroughput() retained {
	g := b.size.Throughput
	r := retained{rate: g.LowerBound, least: max(0, b.shareAt(g.UpperBound)), most: 1}
	var longest uint64
	for _, found := range b.found {
		longest = max(longest, found.high)
	}
	// Solves share = shareAt(lower bound - buffer / duration), where buffer = longest x share.
	if part := float64(longest) / float64(b.frames(g.FinalDuration)); part < 1 {
		r.most = min(1, b.shareAt(g.LowerBound)/(1-part))
	}
	return r
}

// refine measures the share where the throughput leaves it in doubt, as it does close to the
// bursts' load. Once the buffer is full, the device loses that share of all further frames.
func (b *bursts) refine(ctx context.Context) error {
	r, doubt := b.size.BackToBack, b.retainedByThroughput()
	if r.AtLeast || doubt.most <= doubt.least*(1+coarse) {
		return nil
	}
	length := 2 * (r.Max + r.Step)
	var losses []float64
	for attempt := 0; len(losses) < overloadBursts; attempt++ {
		if attempt == overloadBursts*burstAttempts {
			return nil // the throughput stands, with its wide range
		}
		t, err := b.send(ctx, length)
		if err != nil {
			return err
		}
		if t.DeviceLoss() > 0 && b.undisturbed(t) {
			losses = append(losses, float64(t.DeviceLoss()))
		}
	}
	slices.Sort(losses)
	beyond := float64(length) - r.Mean // the frames that met a full buffer
	b.summarize(retained{
		rate:  b.load * (1 - min(1, losses[len(losses)/2]/beyond)),
		least: min(1, slices.Min(losses)/beyond),
		most:  min(1, slices.Max(losses)/(beyond-float64(r.Step))),
	})
	return nil
}
