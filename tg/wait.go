package tg

import (
	"fmt"
	"time"
)

// usualWait is the longest that a link, a gateway or a path takes where nothing holds it up.
const usualWait = 3 * time.Second

// A wait is for something that may take up to LinkWait.
type wait struct {
	g     *Generator
	start time.Time
	told  bool
}

func (g *Generator) newWait() *wait { return &wait{g: g, start: time.Now()} }

func (w *wait) over() bool { return time.Since(w.start) > w.g.config.LinkWait }

// turnedLong is true once, when the user should hear of it.
func (w *wait) turnedLong() bool {
	if w.told || time.Since(w.start) < usualWait {
		return false
	}
	w.told = true
	return true
}

// tell says what is waited for.
func (w *wait) tell(what string) {
	if waiting := w.g.config.Waiting; waiting != nil {
		waiting(fmt.Sprintf("waiting up to %v (--link-wait) for %s", w.g.config.LinkWait, what))
	}
}

// spanningTree names the commonest reason why a path is dark for a while after its links came up.
func (g *Generator) spanningTree() string {
	for _, p := range g.ports {
		if p.sawBPDU.Load() {
			return fmt.Sprintf("the device runs spanning tree (port %s gets its BPDUs), which blocks a port for about 30 s after its link comes up; "+
				"make them edge ports, or allow for it with --link-wait", p.spec)
		}
	}
	return "a switch with spanning tree blocks a port for about 30 s after its link comes up, which --link-wait must allow for"
}
