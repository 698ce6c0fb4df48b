package rfc2544

import (
	"context"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

const (
	burstAttempts = 10 // at one length, before the tester is taken to be unable to send it

	// A sender in software is never exactly on time. Its lag is tolerated while the device
	// forwards no more than lagShare of its buffer in that time, and always up to one batch
	// of frames and minLag.
	lagShare = 0.01
	lagBatch = 32
	minLag   = 5 * time.Microsecond

	// A lag that is made up harms only while the queue is still too short to bridge it. In a long
	// burst it may fall anywhere, so one that is worth a tenth of the buffer harms in a tenth of
	// the cases, by less than lagShare on average. Short bursts lag mostly at their start.
	longBurst    = 100 // times the lag
	longLagShare = 0.1
)

// verdict is what a burst says about the device.
type verdict int

const (
	unknown verdict = iota
	passed
	failed
)

func (b *bursts) send(ctx context.Context, length uint64) (search.Trial, error) {
	duration := max(1, time.Duration(math.Round(float64(length)/b.load*1e9)))
	return b.measure(ctx, search.Input{Load: b.load, Duration: duration})
}

// try sends a burst, and again while the tester disturbs it.
func (b *bursts) try(ctx context.Context, length uint64) (verdict, error) {
	for range burstAttempts {
		trial, err := b.send(ctx, length)
		if err != nil {
			return unknown, err
		}
		v := b.judge(trial)
		if v == failed {
			b.lagCost = max(b.lagCost, lagOf(trial)*b.size.Throughput.LowerBound-float64(trial.DeviceLoss()))
		}
		if v != unknown {
			return v, nil
		}
		b.repeated++
	}
	return unknown, nil
}

// judge believes a burst unless the tester may have decided its outcome. A burst that was cut
// short or ran over was easier on the device, so it may pass unduly. One that fell behind may have
// left the device idle and then rushed it, so it may fail unduly, by as many frames as the device
// forwards in that lag. Frames that a full ring pushed back are the device's loss.
func (b *bursts) judge(t search.Trial) verdict {
	lag := lagOf(t)
	lost := float64(t.DeviceLoss())
	switch {
	case t.Spoiled && lag == 0:
		return unknown
	case t.Missing() == 0 && t.Overtime.Seconds() <= b.toleratedLag(t):
		return passed
	case lost > lag*b.size.Throughput.LowerBound:
		return failed
	case lost > 0 && lag <= b.toleratedLag(t):
		return failed
	case lost > 0 && t.Duration.Seconds() >= longBurst*lag && lag <= longLagShare*b.emptying(t):
		return failed
	}
	return unknown
}

// lagOf is the most seconds by which the tester fell behind.
func lagOf(t search.Trial) float64 {
	return max(t.Lateness.Seconds(), t.Overtime.Seconds(), float64(t.Unsent())/t.Load)
}

// toleratedLag is in seconds.
func (b *bursts) toleratedLag(t search.Trial) float64 {
	return max(lagShare*b.emptying(t), lagBatch/t.Load+minLag.Seconds())
}

// emptying is the seconds that the device takes to forward what it holds at the end of a burst.
func (b *bursts) emptying(t search.Trial) float64 {
	throughput := b.size.Throughput.LowerBound
	held := float64(t.Intended) * b.shareAt(throughput)
	if t.InFlight > 0 { // near the bursts' load, the throughput overstates it
		held = min(held, float64(t.InFlight))
	}
	return held / throughput
}

// undisturbed reports whether the device's loss is what the whole burst, sent on time, would have cost.
func (b *bursts) undisturbed(t search.Trial) bool {
	whole := float64(t.GeneratorLoss()) <= max(lagShare*float64(t.DeviceLoss()), lagBatch)
	return whole && t.Overtime.Seconds() <= b.toleratedLag(t) && b.judge(t) == failed
}
