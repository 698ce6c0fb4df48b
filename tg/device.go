package tg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/tgsearch/tgsearch/csrc"
	"github.com/tgsearch/tgsearch/internal/memory"
)

const (
	defaultBuffer = 4096
	// mostHeld is the most frames that the device can hold, as each is a real mbuf.
	mostHeld = 1 << 20
	// With no rate to size the delay line by, it is made for this load in each direction, or
	// for what fits in this many bytes.
	delayLineLoad  = 50e6
	delayLineBytes = 128 << 20
)

func (d Device) ports() int { return 2 * max(d.Pairs, 1) }

func (d Device) buffer() int { return cmp.Or(d.Buffer, defaultBuffer) }

func (d Device) isWire() bool { return d == Device{Pairs: d.Pairs, Buffer: d.Buffer} }

type fault struct {
	period int
	verb   string
}

func (d Device) faults() []fault {
	return []fault{
		{d.Drop, "drops"}, {d.Duplicate, "duplicates"}, {d.Reorder, "reorders"}, {d.Truncate, "truncates"},
		{d.Overwrite, "overwrites a byte of"}, {d.Foreign, "adds a foreign frame to"}, {d.Hold, fmt.Sprintf("holds back for %v", d.HoldTime)},
	}
}

func (d Device) validate() error {
	for _, f := range d.faults() {
		if f.period < 0 || f.period > math.MaxInt32 {
			return fmt.Errorf("a fault's period of %d frames is out of range; give 1 to %d", f.period, math.MaxInt32)
		}
	}
	switch {
	case d.Rate != 0 && !(d.Rate >= 1 && d.Rate <= 1e10):
		return fmt.Errorf("rate %v is out of range; give 1 to 10G frames per second", d.Rate)
	case d.Buffer < 0 || d.Buffer > mostHeld:
		return fmt.Errorf("buffer %d is out of range; give 1 to %d frames", d.Buffer, mostHeld)
	case min(d.Delay, d.HoldTime) < 0 || max(d.Delay, d.HoldTime) > time.Minute:
		return errors.New("a delay is out of range; give 0 to 1m")
	case d.Pairs < 0 || d.Pairs > csrc.MaxDevicePorts/2:
		return fmt.Errorf("%d pairs are out of range; give 1 to %d", d.Pairs, csrc.MaxDevicePorts/2)
	case d.PushBack && d.Rate == 0:
		return errors.New("without a rate it is never full, and so cannot push back; give a rate")
	case (d.Hold > 0) != (d.HoldTime > 0):
		return errors.New("holding frames back takes both a period and a time; give both")
	case d.Rate*d.meanDelay() > mostHeld:
		return fmt.Errorf("rate times delay is over %d frames in flight; lower one of them", mostHeld)
	}
	return nil
}

// meanDelay is in seconds, without the queue.
func (d Device) meanDelay() float64 {
	return d.Delay.Seconds() + d.HoldTime.Seconds()/float64(max(d.Hold, 1))
}

// holds is how many of one sender's mbufs the device may keep at a time.
func (d Device) holds(pool memory.Pool) int {
	if d.Rate > 0 {
		return d.buffer() + int(d.Rate*d.meanDelay())
	}
	pool.Count = mostHeld
	return int(min(delayLineLoad*d.meanDelay(), mostHeld*delayLineBytes/float64(pool.Bytes())))
}

// String describes the device in words.
func (d Device) String() string {
	var parts []string
	if d.isWire() {
		parts = append(parts, "wire")
	}
	if d.Rate > 0 {
		parts = append(parts, fmt.Sprintf("rate %.10g frames/s, buffer %d frames", d.Rate, d.buffer()))
	}
	if d.PushBack {
		parts = append(parts, "pushes back")
	}
	if d.Delay > 0 {
		parts = append(parts, "delay "+strings.Replace(d.Delay.String(), "µ", "u", 1))
	}
	for _, f := range d.faults() {
		if f.period > 0 {
			parts = append(parts, fmt.Sprintf("%s one frame in %d", f.verb, f.period))
		}
	}
	if d.Pairs > 1 {
		parts = append(parts, fmt.Sprintf("%d port pairs", d.Pairs))
	}
	return strings.Join(parts, ", ")
}
