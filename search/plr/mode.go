package plr

import "math"

// mode is the likeliest curve and trend size of a model.
type mode struct {
	curve  curve
	size   float64 // of the trend
	height float64 // the log-likelihood
	// information is Fisher's, about logAnchor, logSpread and size.
	information matrix
}

type (
	vector [3]float64
	matrix [3]vector
)

// climb moves from a start to the model's mode, by Fisher scoring.
func (m *model) climb(at mode) mode {
	p := m.pointOf(at.curve)
	at.height = m.logLikelihood(at.curve, at.size)
	for range 25 {
		var score vector
		score, at.information = m.derivatives(p, at)
		step := at.information.solve(score)
		if p.logSpread+step[1] < 0 && p.logSpread < 0.01 { // slide along the prior's edge
			edge := at.information
			edge[1][1] = math.MaxFloat32
			step = edge.solve(score)
		}
		before := at.height
		if p, at = m.stride(p, at, step); !(at.height > before+0.01) {
			break
		}
	}
	return at
}

// stride takes as much of step as leads uphill.
func (m *model) stride(p point, at mode, step vector) (point, mode) {
	scale := 1 / max(1, math.Abs(step[0]), math.Abs(step[1]))
	for range 12 {
		next, size := point{p.logAnchor + scale*step[0], max(0, p.logSpread+scale*step[1])}, at.size+scale*step[2]
		if m.trend == buffered {
			size = max(size, 0)
		}
		if c, ok := m.curveAt(next); ok {
			// The margin keeps rounding from deciding.
			if height := m.logLikelihood(c, size); height > at.height+1e-4 {
				return next, mode{c, size, height, at.information}
			}
		}
		scale /= 3
	}
	return p, at
}

// derivatives are those of the log-likelihood by logAnchor, logSpread and the trend's size.
func (m *model) derivatives(p point, at mode) (score vector, information matrix) {
	anchor := math.Exp(p.logAnchor)
	a := at.curve.gradient(anchor, math.Log(m.workingRate))
	// The width of the prior stands in where the trials say nothing.
	information = matrix{{1, 0, 0}, {0, 0.1, 0}, {0, 0, 1 / (anchor * anchor)}}
	for i := range m.observations {
		o := &m.observations[i]
		logRate := m.logRate(o, at.curve, at.size)
		_, slope, weight := m.likelihood.logLikelihood(o, logRate)
		// Far below a loss the expected information is nil, and the step would be endless.
		weight = max(weight, slope/max(1, math.Log(o.rate())-logRate))
		g := at.curve.gradient(m.trend.load(o, at.size), logRate)
		d := vector{-g.mrr / a.mrr * a.load * anchor, g.logSpread - g.mrr/a.mrr*a.logSpread, g.load * m.trend.loadShift(o.age, o.duration)}
		if m.pinned {
			d[2] = 0
		}
		for j := range d {
			score[j] += slope * d[j]
			for k := range d {
				information[j][k] += weight * d[j] * d[k]
			}
		}
	}
	return score, information
}

// solve returns the x for which a x = b. The matrix is positive definite, so needs no pivoting.
func (a matrix) solve(b vector) vector {
	for i := range a {
		for j := range a {
			if j != i {
				factor := a[j][i] / a[i][i]
				b[j] -= factor * b[i]
				for k := range a {
					a[j][k] -= factor * a[i][k]
				}
			}
		}
	}
	return vector{b[0] / a[0][0], b[1] / a[1][1], b[2] / a[2][2]}
}

// gaussian approximates the posterior around the mode, for a known trend size.
func (m *model) gaussian(at mode) gaussian {
	i := at.information
	det := max(i[0][0]*i[1][1]-i[0][1]*i[0][1], 0.1*i[0][0])
	return gaussian{m.pointOf(at.curve), i[1][1] / det, -i[0][1] / det, i[0][0] / det}
}

// sizeVariance is that of the trend's size.
func (at mode) sizeVariance() float64 { return at.information.solve(vector{0, 0, 1})[2] }

// anchorVariance is what doubt about the trend's size adds to the variance of logAnchor.
func (at mode) anchorVariance() float64 {
	column := at.information.solve(vector{0, 0, 1})
	return column[0] * column[0] / column[2]
}
