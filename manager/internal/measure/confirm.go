package measure

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// ErrUnconfirmed says that Confirm found no load without loss.
var ErrUnconfirmed = errors.New("no load ran without loss")

// firstStep is the share by which Confirm first lowers a load that lost frames.
const firstStep = 0.03

// Confirm returns the first load, from max load down, at which count trials in a row lose
// nothing. Its steps grow, so a loop that always loses ends it within twenty loads or so.
// It goes on from the last of the earlier trials.
func Confirm(ctx context.Context, m search.Measurer, limits search.Limits, duration time.Duration, count int, earlier []search.Trial) (float64, error) {
	c := confirmation{load: limits.MaxLoad, step: firstStep, minLoad: limits.MinLoad}
	for _, t := range earlier {
		c.update(t)
	}
	for c.passed < count {
		if c.hopeless {
			return 0, ErrUnconfirmed
		}
		t, err := search.Perform(ctx, m, search.Input{Load: c.load, Duration: duration})
		if err != nil {
			return 0, err
		}
		c.update(t)
	}
	return c.load, nil
}

// confirmation is the load to try, and how many trials in a row have lost nothing at it.
type confirmation struct {
	load, step, minLoad float64
	passed              int
	hopeless            bool
}

func (c *confirmation) update(t search.Trial) {
	if t.Load != c.load {
		c.load, c.passed = t.Load, 0
	}
	if t.Missing() == 0 {
		c.passed++
		return
	}
	c.hopeless = c.load <= c.minLoad
	if !t.Spoiled { // a stall says nothing of the rate that the tester can keep up
		c.load = t.ForwardingRate()
	}
	c.load = max(math.Round(c.load*(1-c.step)), c.minLoad)
	c.passed, c.step = 0, min(1.5*c.step, 0.5)
}
