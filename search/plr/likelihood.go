package plr

import "math"

// logLikelihood is that of the observation, given the logarithm of its mean loss rate and up
// to a term that does not depend on it. With it come its derivative by logRate, and the Fisher
// information.
func (l Likelihood) logLikelihood(o *observation, logRate float64) (value, score, information float64) {
	mean := 0.0
	if logRate > -negligible {
		mean = math.Exp(logRate) * o.duration
	}
	if l == Geometric {
		return o.lost*logRate - (o.lost+1)*math.Log1p(mean), (o.lost - mean) / (1 + mean), mean / (1 + mean)
	}
	return o.weight * (o.lost*logRate - mean), o.weight * (o.lost - mean), o.weight * mean
}

// weigh sets the observations' weights. Under Bursty each is the Poisson variance over the
// real one, so that a trial counts by its bursts and not by its frames.
func (l Likelihood) weigh(observations []observation, n noise) {
	for i := range observations {
		o := &observations[i]
		o.weight = 1
		if l == Bursty {
			o.weight = 1 / (n.dispersion + n.scatter*o.mean + o.misfit*o.crowd*o.typical)
		}
	}
}

// A fitting function is taken to miss a device's log loss rate by a curvature times the square
// of the distance. Power laws, which lie beside both functions, bend by half their softness.
const (
	minCurvature = 0.01
	maxSoftness  = 0.2
	maxMisfit    = 0.7 // even the furthest trial tells the rough size of the overload
)

// allowMisfit marks how far the fitting functions may miss each observation. They are only
// approximations, and the millions of frames lost far above the critical region would otherwise
// outvote the few lost within it.
func (e *estimator) allowMisfit() {
	observations, workingRate, dispersion := e.observations, e.workingRate, e.given.dispersion
	softness := e.given.curve.spread / e.given.curve.loadAt(workingRate)
	// Repeating a trial does not average this error away, so the trials at one distance share it.
	var crowds [negligible]float64
	for i := range observations {
		o := &observations[i]
		o.distance = min(negligible-2, math.Log(max(1, o.typical/(workingRate*o.duration+dispersion))))
		whole, part := math.Modf(o.distance)
		crowds[int(whole)] += 1 - part
		crowds[int(whole)+1] += part
	}
	curvature := minCurvature + min(softness, maxSoftness)/2
	for i := range observations {
		o := &observations[i]
		whole, part := math.Modf(o.distance)
		miss := min(curvature*o.distance*o.distance, maxMisfit)
		o.misfit, o.crowd = miss*miss, max(1, 2*(crowds[int(whole)]*(1-part)+crowds[int(whole)+1]*part))
	}
}
