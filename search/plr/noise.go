package plr

import "math"

// noise gives the variance of a loss count as dispersion * mean + scatter * mean^2.
type noise struct {
	dispersion float64 // 1 for independent losses, and about twice the size of bursts
	scatter    float64 // from a device that is better in one trial than in the next
}

// scatters are the ones that are tried.
var scatters = [...]float64{0, 0.02, 0.2, 1}

// farDistance is where the critical region ends, in e-folds of loss rate.
const farDistance = 6

// strayMean, in bursts, is the least that any trial is expected to lose. It lets a loss where none
// is due count as one unlikely burst, however light the curve's tail.
const strayMean = 1e-3

// learnNoise finds the noise that best explains how the observations differ from their means.
// The score is a log-probability that compares curves on the same observations.
func learnNoise(observations []observation) (best noise, score float64) {
	score = math.Inf(-1)
	for _, scatter := range scatters {
		logDispersion, s := maximize(0, 20, func(logDispersion float64) float64 {
			return noise{math.Exp(logDispersion), scatter}.score(observations)
		})
		if s > score {
			best, score = noise{math.Exp(logDispersion), scatter}, s
		}
	}
	return best, score
}

// score is the log-probability of the noise and of the losses under it, as negative binomials.
func (n noise) score(observations []observation) float64 {
	sum := -0.5 * math.Log(n.dispersion) // the prior leans to the plainest noise
	if n.scatter > 0 {
		sum -= 2
	}
	for i := range observations {
		o := &observations[i]
		if o.distance > farDistance {
			// Too far to say anything about noise, but a curve should still come near it.
			miss := math.Log((o.mean + 1) / o.lost)
			sum -= math.Log(1 + miss*miss/o.misfit)
			continue
		}
		mean := o.mean + strayMean*n.dispersion
		sum += logNegativeBinomial(o.lost, mean, n.dispersion-1+(n.scatter+o.misfit)*mean)
	}
	return sum
}

// logNegativeBinomial is the log-probability of count, less log(count!), when the variance is
// mean * (1 + excess).
func logNegativeBinomial(count, mean, excess float64) float64 {
	shape, logTotal := mean/excess, math.Log(1+excess)
	if count == 0 {
		return -shape * logTotal
	}
	with, _ := math.Lgamma(shape + count)
	without, _ := math.Lgamma(shape)
	return with - without - shape*logTotal + count*(math.Log(excess)-logTotal)
}

// maximize finds the peak of f by golden-section search, to a hundredth of the range.
func maximize(low, high float64, f func(float64) float64) (x, y float64) {
	const shrink = math.Phi - 1
	a, b := high-shrink*(high-low), low+shrink*(high-low)
	atA, atB := f(a), f(b)
	for range 9 {
		if atA >= atB {
			high, b, atB = b, a, atA
			a = high - shrink*(high-low)
			atA = f(a)
		} else {
			low, a, atA = a, b, atB
			b = low + shrink*(high-low)
			atB = f(b)
		}
	}
	return a, atA
}
