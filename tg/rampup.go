package tg

import (
	"context"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// A ramp-up has to be sent whole, and need not be on time. It may overrun by this much, beyond
// which a port takes next to nothing.
const rampUpOverrun = time.Minute

// RampUp gives the trial that sends every flow at least once at a load, and the Measurer that
// performs it. The sending ports send alike, or a light port's flows might take days.
func (g *Generator) RampUp(load float64) (search.Input, search.Measurer) {
	frames := 0
	for _, p := range g.ports {
		if g.sends(p) {
			// Each of a port's senders goes through the flows by itself, from wherever it stopped.
			frames = max(frames, p.frames.FramesForAllFlows()*len(p.queues))
		}
	}
	seconds := min(float64(frames*g.weights.Senders())/load, 2*longestTrial.Seconds())
	in := search.Input{Load: load, Duration: time.Duration(math.Ceil(seconds * 1e9))}
	return in, search.MeasurerFunc(g.rampUp)
}

func (g *Generator) rampUp(ctx context.Context, in search.Input) (search.Trial, error) {
	if err := checkInput(in); err != nil {
		return search.Trial{}, err
	}
	request := g.request(in)
	request.Slack = in.Duration + rampUpOverrun
	trial, err := g.run(ctx, request)
	trial.Warmup, trial.RampUp = true, true
	trial.Spoiled = false // running late does it no harm
	return trial, err
}
