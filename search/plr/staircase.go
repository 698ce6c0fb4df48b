package plr

import "math"

// pool is neighbouring trials that share one loss ratio.
type pool struct {
	load          float64 // the lowest
	first         int     // index of the observation with that load
	count         int     // trials
	lost, offered float64 // frames
}

func (p pool) ratio() float64 { return p.lost / p.offered }

// deviance is twice the Poisson log-likelihood that a count gives up by having this mean.
func deviance(count, mean float64) float64 {
	if count == 0 {
		return 2 * mean
	}
	return 2 * (count*math.Log(count/mean) - count + mean)
}

func (p pool) with(q pool) pool {
	p.count += q.count
	p.lost += q.lost
	p.offered += q.offered
	return p
}

func poolEqualLoads(trials []pool) (loads []pool) {
	for _, p := range trials {
		if last := len(loads) - 1; last >= 0 && loads[last].load == p.load {
			loads[last] = loads[last].with(p)
		} else {
			loads = append(loads, p)
		}
	}
	return loads
}

// staircase fits loss ratios that rise along loads if direction is 1, and fall if it is -1, by
// pooling adjacent violators. gains[k] is for the fit to the first k alone, with no step beyond the
// target: how much less deviance it has than a loss at the target throughout.
func staircase(loads []pool, target, direction float64) (steps []pool, gains []float64) {
	gains = []float64{0}
	sums := []float64{0} // sums[j] is the gain of the first j steps
	for _, p := range loads {
		for last := len(steps) - 1; last >= 0 && direction*(steps[last].ratio()-p.ratio()) >= 0; last-- {
			p = steps[last].with(p)
			steps = steps[:last]
		}
		gain := sums[len(steps)]
		if direction*(target-p.ratio()) > 0 {
			gain += deviance(p.lost, target*p.offered)
		}
		sums = append(sums[:len(steps)+1], gain)
		steps = append(steps, p)
		gains = append(gains, gain)
	}
	return steps, gains
}
