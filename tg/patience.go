package tg

import (
	"time"
)

// firstPatientTrials is enough to tell a path that is often slow from one that was slow once.
const firstPatientTrials = 8

// patience is what late frames have taught the drain: that markers can overtake frames on this path.
type patience struct {
	wait   time.Duration // the least for missing frames
	trials int           // that may wait in vain before wait is dropped
	inVain int
}

// learn takes in a trial: the longest delays of its late and of its received frames, and whether
// it waited for some that did not come.
func (p *patience) learn(late, slowest time.Duration, missing bool) {
	switch {
	case late > 0:
		// Each time that dropping it proves wrong, it is kept for twice as long.
		if p.wait == 0 {
			p.trials = max(firstPatientTrials, 2*p.trials)
		}
		p.wait = max(p.wait, late+late/2)
		p.inVain = 0
	case slowest > p.wait/2:
		p.inVain = 0
	case missing:
		if p.inVain++; p.inVain >= p.trials {
			p.wait = 0
		}
	}
}
