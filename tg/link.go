package tg

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// awaitLinks returns once all links are up.
func (g *Generator) awaitLinks(ctx context.Context) error {
	var steady time.Duration
	for _, p := range g.ports {
		steady = max(steady, p.linkSettle)
	}
	wait := g.newWait()
	for upSince := time.Now(); ; {
		down, err := g.firstDown()
		switch {
		case err != nil:
			return err
		case down == nil && time.Since(upSince) >= steady:
			g.checkFlowControl()
			g.linkCost = quickest(func() { g.firstDown() })
			return nil
		case down != nil && wait.over():
			return fmt.Errorf("port %s has no link after %v; check %s, or raise --link-wait", down.spec, g.config.LinkWait, down.kind.linkCauses())
		case down != nil:
			upSince = time.Now()
			if wait.turnedLong() {
				wait.tell("the link of port " + down.spec.String())
			}
		}
		if err := pause(ctx, 20*time.Millisecond); err != nil {
			return err
		}
	}
}

// firstDown gives a port whose link is down, or has been since the last call; or nil.
func (g *Generator) firstDown() (down *port, err error) {
	for _, p := range slices.Backward(g.ports) {
		if !p.external {
			continue
		}
		up, err := p.kind.linkUp()
		if err != nil {
			return nil, fmt.Errorf("link lost on port %s: %w", p.spec, err)
		}
		if !up {
			down = p
		}
	}
	return down, nil
}

// checkLinks reports a link that is down or has been, since its losses are not the device's.
func (g *Generator) checkLinks() error {
	g.linksCheckedAt = time.Now()
	down, err := g.firstDown()
	if down != nil {
		return fmt.Errorf("link down on port %s during the trial, so its counts are void; check the cable and that the device still runs", down.spec)
	}
	return err
}
