package plr

import "slices"

// Two-parameter curves cannot follow a plateau, a step or a kink, and their posterior does not
// show that: it is narrow and wrong. So they are checked against the bracket, which follows anything.

const (
	// A staircase beats a true curve by about 1 in deviance for each step that it is free to place.
	// Twice that, and a margin, keep false alarms rare although bursts have heavy tails.
	stepAllowance, devianceMargin = 2, 10

	// countTolerance is the share by which a curve may miss even the largest count. Overload that
	// wastes capacity loses up to twice what the curves can, yet begins where they say.
	countTolerance = 0.5

	// zSure is in standard deviations. The check runs after every trial, so 95% would cry wolf.
	zSure = 3

	// maxExtrapolation is how far below the lowest load that lost a curve is believed. A curve that
	// reaches further is so flat that a plateau, which may end anywhere, looks the same.
	maxExtrapolation = 0.2

	// nearDistance, in e-folds above the working rate, takes in the highest level that trials aim for.
	nearDistance = 4
	// supportTrials is how many lossy trials that near it takes to show a curve's place and slope.
	supportTrials = 6
)

// check holds the survey's curve against the bracket. A trend is only as good as the curve that it
// was fitted with, so they fall together.
func (e *estimator) check(trials int) {
	all, m := e.observations, e.model(e.trend)
	m.expect(e.given.mode)
	plain := newBracket(all, func(o *observation) float64 { return o.load }, e.cfg)
	e.bracket, e.contradicted = plain, plain.fitsBetter(all)
	var outdated []int
	if e.trend != steady && !e.contradicted {
		if e.trend == drifting {
			outdated = e.dropOutdated(trials)
		}
		e.bracket = newBracket(e.observations, e.adjustedLoad, e.cfg)
	}
	e.contradicted = e.contradicted || e.bracket.excludes(e.given.curve, e.cfg)
	if e.contradicted {
		e.trend, e.observations, e.bracket = steady, all, plain
		return
	}
	for _, trial := range outdated {
		e.reasons[trial] = Outdated
	}
}

// excludes reports that a curve's critical load lies outside the bracket, or far below every loss.
func (b *bracket) excludes(c curve, cfg Config) bool {
	load := c.criticalLoad(cfg.Target, cfg.Limits)
	lower, upper := b.bounds(zSure)
	margin := zSure * (clockError*load + priorError)
	lowestLoss := slices.IndexFunc(b.trials, func(t pool) bool { return t.lost > 0 })
	if lowestLoss >= 0 {
		lower = max(lower, cfg.clamp((1-maxExtrapolation)*b.trials[lowestLoss].load))
	}
	return load < lower-margin || load > upper+margin
}

// fitsBetter reports that the staircase explains the observations clearly better than the curve
// whose means they hold.
func (b *bracket) fitsBetter(observations []observation) bool {
	excess, rest := 0.0, b.trials
	for _, step := range b.steps {
		near := false
		for _, t := range rest[:step.count] {
			if o := &observations[t.first]; o.distance <= farDistance {
				worse := deviance(o.lost, max(o.mean, strayMean*b.dispersion)) - deviance(o.lost, step.ratio()*t.offered)
				excess += worse / (b.dispersion + (o.misfit+countTolerance*countTolerance)*o.typical)
				near = true
			}
		}
		if near && step.lost > 0 {
			excess -= stepAllowance
		}
		rest = rest[step.count:]
	}
	return excess > devianceMargin
}

// nearLosses counts the trials, from this one on, that lost frames at about the working rate.
func (e *estimator) nearLosses(from int) (n int) {
	for _, o := range e.observations {
		if o.trial >= from && o.lost > 0 && o.distance <= nearDistance {
			n++
		}
	}
	return n
}
