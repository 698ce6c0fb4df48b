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
	)
	request := g.request(search.Input{Load: flatOut * float64(len(g.cores.Workers)), Duration: 15 * time.Millisecond})
	var best float64
	for round, sent := 0, uint64(0); round < leastRounds || round < mostRounds && sent < warmFrames; round++ {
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
		// The load is split evenly, so the slowest direction sets it.
		slowest := trial.Sent
		for _, d := range trial.Directions {
			slowest = min(slowest, d.Sent-d.GeneratorDrops)
		}
		best = max(best, float64(slowest)*float64(len(trial.Directions))/working.Seconds())
	}
	if best == 0 {
		return 0, errors.New("a port took no frames at all; check that the device is running")
	}
	if d := g.config.device(); g.builtIn() && d.Rate == 0 && d.meanDelay() > 0 {
		// So short a run does not show that the delay line would use up the mbufs.
		best = min(best, float64(d.holds(g.senderPool())*g.senders())/d.meanDelay())
	}
	if g.anyPort(func(p *port) bool { return p.pushesBack }) {
		return beyond * best, nil
	}
	return sustainable * best, nil
}
