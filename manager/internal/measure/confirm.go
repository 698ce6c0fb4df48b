package measure

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// ErrUnconfirmed says that Confirm found no load without loss.
var ErrUnconfirmed = errors.New("no load ran without loss; check that the loop holds no device, and run tgsearch doctor")

// firstStep is the share by which Confirm first lowers a load that lost frames.
const firstStep = 0.03

// Confirm returns the first load, from max load down, at which count trials in a row lose
// nothing. Its steps grow, so a loop that always loses ends it within twenty loads or so.
func Confirm(ctx context.Context, m search.Measurer, limits search.Limits, duration time.Duration, count int) (float64, error) {
	load, step := limits.MaxLoad, firstStep
	for passed := 0; passed < count; {
		t, err := search.Perform(ctx, m, search.Input{Load: load, Duration: duration})
		switch {
		case err != nil:
			return 0, err
		case t.Missing() == 0:
			passed++
		case load <= limits.MinLoad:
			return 0, ErrUnconfirmed
		default:
			if !t.Spoiled { // a stall says nothing of the rate that the tester can keep up
				load = t.ForwardingRate()
			}
			load = max(math.Round(load*(1-step)), limits.MinLoad)
			passed, step = 0, min(1.5*step, 0.5)
		}
	}
	return load, nil
}
