package tg

import (
	"context"
	"errors"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// Ceiling measures the highest load that is worth trying on these ports with this traffic, in
// frames per second. It sends flat out for less than half a second.
//
// Most ports give a load that the generator sustains. Those that push back take frames only as fast
// as the device does, so they give a load above both the device's limit and the generator's.
func (g *Generator) Ceiling(ctx context.Context) (float64, error) {
	const (
		leastRounds, mostRounds = 3, 30
		// The first lap of a ring is slow, since its pages are touched for the first time.
		warmFrames = 50000
		flatOut    = 1e9 // per worker, beyond any CPU
		// What is left lets a worker catch up after a stall.
		sustainable = 0.85
		// A software device's rate can double from one moment to the next, in a virtual machine.
		beyond = 3
		// Flat out, a light port takes as much of a shared worker as the fullest does. So an uneven
		// load is raised from round to round instead.
		raise = 1.5
		// That takes more rounds, and so does a device that has its own caches to warm.
		manyRounds = 12
	)
	request := g.request(search.Input{Load: flatOut * float64(len(g.cores.Workers)), Duration: 15 * time.Millisecond})
	copy(request.Weights[:], g.weights)
	rounds := leastRounds
	pushesBack := g.anyPort(func(p *port) bool { return p.pushesBack })
	if !g.weights.Even() || pushesBack {
		rounds = manyRounds
	}
	var best float64
	for round, sent := 0, uint64(0); round < rounds || round < mostRounds && sent < warmFrames; round++ {
		trial, err := g.run(ctx, request)
		if err != nil {
			return 0, err
		}
		sent += trial.Sent
		working := request.Duration
		// A busy virtual port may be waiting for the device, and the search must reach past that.
		if !g.anyPort(isNIC) {
			working -= min(trial.Refused, working/2)
		}
		best = max(best, carried(trial)*request.Duration.Seconds()/working.Seconds())
		if !g.weights.Even() && round >= leastRounds-1 && best > 0 {
			request.Load = raise * best
		}
	}
	if best == 0 {
		return 0, errors.New("a port took no frames at all; check that the device is running")
	}
	if d := g.config.device(); g.builtIn() && d.Rate == 0 && d.meanDelay() > 0 {
		// So short a run does not show that the delay line would use up the mbufs.
		best = min(best, float64(d.holds(g.senderPool()))*g.weights.Sum()/d.meanDelay())
	}
	if pushesBack {
		return beyond * best, nil
	}
	return sustainable * best, nil
}

// carried is the load at which the port that fell furthest short would have sent its whole share.
func carried(t search.Trial) float64 {
	load := t.Load
	for _, d := range t.Directions {
		if d.Intended > 0 {
			load = min(load, t.Load*float64(d.Sent-d.GeneratorDrops)/float64(d.Intended))
		}
	}
	return load
}
