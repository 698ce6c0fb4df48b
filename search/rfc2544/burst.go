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
)

// verdict is what a burst says about the device.
type verdict int

const (
	unknown   verdict = iota
	stretched         // it lost nothing, but ended late
	passed
	failed
)

// try sends a burst, and again while the tester disturbs it. Only a scout settles for stretched.
func (b *bursts) try(ctx context.Context, length uint64, scouting bool) (verdict, error) {
	duration := max(1, time.Duration(math.Round(float64(length)/b.load*1e9)))
	for range burstAttempts {
		trial, err := b.measure(ctx, search.Input{Load: b.load, Duration: duration})
		if err != nil {
			return unknown, err
		}
		if v := b.judge(trial); v == passed || v == failed || v == stretched && scouting {
			return v, nil
		}
		b.result.Repeated++
	}
	return unknown, nil
}

// judge believes a burst unless the tester may have decided its outcome. A burst that ran
// over gave the device extra time, so it may pass unduly. One that fell behind and caught up
// may have left the device idle and then rushed it, so it may fail unduly, by as many frames
// as the device forwards in that lag.
func (b *bursts) judge(t search.Trial) verdict {
	throughput := b.size.Throughput.LowerBound
	tolerated := max(lagShare*float64(t.Intended)*b.retained()/throughput, lagBatch/t.Load+minLag.Seconds())
	lag := max(t.Lateness, t.Overtime).Seconds()
	switch {
	case t.GeneratorLoss() > 0 || t.Spoiled && lag == 0:
		return unknown
	case t.Missing() == 0 && t.Overtime.Seconds() <= tolerated:
		return passed
	case t.Missing() == 0:
		return stretched
	case lag <= tolerated || float64(t.Missing()) > lag*throughput:
		return failed
	}
	return unknown
}
