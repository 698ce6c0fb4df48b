package plr

import (
	"cmp"
	"math"
	"slices"

	"github.com/tgsearch/tgsearch/search"
)

const (
	// clockError is the relative standard deviation of a load that a quartz clock paces.
	clockError = 5e-6
	// priorError, in frames per second, is for knees that are sharper than the prior's least spread.
	priorError = 3
	z95        = 1.96
)

// weighted is a critical load with its posterior probability.
type weighted struct{ load, weight float64 }

// estimate sorts the samples and describes them, with the errors that they do not show.
func (e *estimator) estimate(samples []weighted) search.Estimate {
	slices.SortFunc(samples, func(a, b weighted) int { return cmp.Compare(a.load, b.load) })
	var total, mean, variance float64
	for _, s := range samples {
		total, mean = total+s.weight, mean+s.weight*s.load
	}
	mean = e.cfg.clamp(mean / total)
	for _, s := range samples {
		variance += s.weight / total * (s.load - mean) * (s.load - mean)
	}
	unseen := e.unseenError(mean)
	return search.Estimate{
		Load:  mean,
		Stdev: math.Sqrt(variance + unseen*unseen),
		Lower: e.cfg.clamp(mean - math.Hypot(max(0, mean-quantile(samples, 0.025)), z95*unseen)),
		Upper: e.cfg.clamp(mean + math.Hypot(max(0, quantile(samples, 0.975)-mean), z95*unseen)),
	}
}

// unseenError is the standard deviation, in frames per second, that the integration leaves out:
// of the tester's clock, of the trend, and of the curves' shape below the working rate.
func (e *estimator) unseenError(load float64) float64 {
	variance := (clockError*clockError + e.given.anchorVariance()) * load * load
	variance += priorError*priorError + e.survey.doubt(e.workingRate)
	gap := max(0, math.Log(e.workingRate/(e.cfg.Target*load)))
	shape := minCurvature * gap * max(0, e.anchor()-load)
	return min(math.Sqrt(variance+shape*shape), e.cfg.MaxLoad)
}

func finite(e search.Estimate) bool { return e.Load+e.Stdev+e.Lower+e.Upper < math.Inf(1) }

// quantile is that of sorted samples.
func quantile(samples []weighted, p float64) float64 {
	var total float64
	for _, s := range samples {
		total += s.weight
	}
	rest := p * total
	for _, s := range samples {
		if rest -= s.weight; rest <= 0 {
			return s.load
		}
	}
	return samples[len(samples)-1].load
}
