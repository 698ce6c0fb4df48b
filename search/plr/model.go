package plr

import "math"

// point is a place in parameter space. Trials tie mrr to the spread along a thin, bent ridge,
// which no Gaussian follows. So in place of mrr stands the anchor: the load at which the loss
// rate is the working rate, which trials measure directly.
type point struct{ logAnchor, logSpread float64 }

// model is one fitting function under one trend, facing the observations.
type model struct {
	function     Function
	likelihood   Likelihood
	trend        trend
	pinned       bool // the trend's size is given
	observations []observation
	workingRate  float64 // frames lost per second
	maxLoad      float64
}

// curveAt is the curve at p, unless the prior rules it out.
func (m *model) curveAt(p point) (curve, bool) {
	// The bound on the anchor only keeps the arithmetic finite.
	if !(p.logSpread >= 0 && p.logSpread < 100 && math.Abs(p.logAnchor) < 100) {
		return curve{}, false
	}
	return m.function.curveThrough(math.Exp(p.logAnchor), m.workingRate, math.Exp(p.logSpread))
}

func (m *model) pointOf(c curve) point { return point{math.Log(c.loadAt(m.workingRate)), c.logSpread} }

// logRate is the observation's log loss rate on the curve.
func (m *model) logRate(o *observation, c curve, size float64) float64 {
	return c.logRate(m.trend.load(o, size))
}

func (m *model) logLikelihood(c curve, size float64) (sum float64) {
	for i := range m.observations {
		o := &m.observations[i]
		logRate := m.logRate(o, c, size)
		value, _, _ := m.likelihood.logLikelihood(o, logRate)
		sum += value
	}
	return sum
}

// logPrior is the draft's prior as a density over points: mrr - 1 follows a Lomax distribution
// of scale max load / 2, and the spread a reciprocal distribution between 1 and mrr.
func (m *model) logPrior(p point, c curve) float64 {
	anchor, scale := math.Exp(p.logAnchor), m.maxLoad/2
	g := c.gradient(anchor, math.Log(m.workingRate))
	lomax := scale / ((scale + c.mrr - 1) * (scale + c.mrr - 1))
	return math.Log(lomax / math.Log(c.mrr) * anchor * g.load / -g.mrr)
}
