package plr

import "math"

// A device that stalls now and then loses a ring's worth of frames in a few trials, and follows a
// curve in the rest. A curve that was fitted to all would pass the stalls off as a soft knee, just
// below capacity, although they strike at much lower loads too. A loss within the tester's
// backlog may come from its catching up: it counts, but is no sign of a device that stalls.

const (
	// rareDeviance is a loss so far above a curve, in units of its noise, that chance has no part
	// in it: six standard deviations.
	rareDeviance = 36
	// rareShare is the most trials that can hold rare bursts. More are the curve's own noise.
	rareShare = 1.0 / 8
	// strayTrials is how many losses below a lossless trial it takes to show how fast they fade.
	strayTrials = 5
	// burstDoubt is the factor by which so few losses may overstate the size of bursts.
	burstDoubt = 2
)

// partRareBursts keeps from the curves the few trials that lost far more than the latest curve
// allows. They count in the bracket.
func (e *estimator) partRareBursts() {
	e.rare, e.rareBurst = nil, 0
	if !e.trusted {
		return
	}
	m := e.model(e.trend)
	m.expect(e.survey.chosen().mode)
	var usual, rare []observation
	var largest float64
	for _, o := range e.observations {
		noise := e.given.dispersion + (e.given.scatter+countTolerance*countTolerance)*o.mean
		near := o.mean < (e.workingRate*o.duration+e.given.dispersion)*math.Exp(nearDistance)
		if near && o.lost > o.mean+o.backlog && deviance(o.lost, max(o.mean, e.given.dispersion)) > rareDeviance*noise {
			rare = append(rare, o)
			largest = max(largest, o.lost-o.mean)
		} else {
			usual = append(usual, o)
		}
	}
	if float64(len(rare)) <= rareShare*float64(len(e.observations)) {
		e.observations, e.rare, e.rareBurst = usual, rare, largest
	}
}

// fewLargeBursts is for bursts that came before there was a curve to tell them by. It reports that
// a few trials lost below a load that passed, in bursts larger than the target allows a whole soak.
func (e *estimator) fewLargeBursts() bool {
	var strays, lossy int
	var allowed float64
	for _, t := range e.bracket.trials {
		allowed += e.cfg.Target * t.offered
		switch {
		case t.lost == 0:
			strays = lossy
		case t.lost > e.observations[t.first].backlog:
			lossy++
		}
	}
	burst := e.given.dispersion / 2
	return strays > 0 && strays < strayTrials && burst > burstDoubt*allowed
}
