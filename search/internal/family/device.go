// Package family draws simulated devices at random, so that a search is judged on whole kinds of
// device and not on a few that it was tuned to. A seed fixes a device and its trials.
package family

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Device is a hard limit with further traits. Loads are in frames per second, times in seconds.
type Device struct {
	Capacity float64
	Buffer   float64 // frames that an overload or a stall may queue without loss
	Collapse float64 // at twice its capacity, the device forwards Capacity / (1 + Collapse)

	// Random loss, which no buffer prevents.
	Knee  float64 // width of an exponential bend around Capacity, as a share of it
	Rises []Rise
	Burst float64 // mean frames in one random loss; up to 1, losses are Poisson

	Jitter float64 // standard deviation of a trial's capacity, as a share of Capacity
	Stalls float64 // pauses in forwarding per second
	Stall  float64 // mean length of a pause
	// Wander is the largest share of Capacity that a neighbour on the host takes. It takes a new
	// share after each spell.
	Wander float64
	// Hiccups, per second, each lose about Hiccup seconds of traffic at any load.
	Hiccups, Hiccup float64
}

// A Rise adds to the loss ratio above a load: a step if it has a Ratio, a kink if it has a Slope.
type Rise struct {
	From  float64 // the load
	Ratio float64
	Slope float64 // further loss ratio for each Capacity of load above From
}

// CriticalLoad is the load at which endless trials, which no buffer helps with overload, lose the
// given ratio of their frames on average. There is none, and ok is false, if the device wanders
// or loses more than that at every load.
func (d Device) CriticalLoad(ratio float64) (load float64, ok bool) {
	low, high := d.Capacity*1e-6, d.Capacity*1e6
	if d.Wander > 0 || d.meanLoss(low) > ratio*low {
		return 0, false
	}
	for range 64 {
		if middle := math.Sqrt(low * high); d.meanLoss(middle) > ratio*middle {
			high = middle
		} else {
			low = middle
		}
	}
	return low, true
}

// meanLoss is in frames per second. It takes the waste of a collapse at the mean capacity.
func (d Device) meanLoss(load float64) float64 {
	loss := load - d.forwards(load, d.Capacity) + d.randomLoss(load) + d.Hiccups*d.Hiccup*load
	if spread := d.Jitter * d.Capacity; spread > 0 {
		z := math.Abs(load-d.Capacity) / spread
		loss += spread * (distuv.UnitNormal.Prob(z) - z*distuv.UnitNormal.CDF(-z))
	}
	if arrivals := d.Stall * load; arrivals > 0 {
		loss += d.Stalls * arrivals * math.Exp(-d.Buffer/arrivals)
	}
	return loss
}

// forwards is the rate that a capacity leaves of a load.
func (d Device) forwards(load, capacity float64) float64 {
	if load <= capacity {
		return load
	}
	return capacity / (1 + d.Collapse*(load/capacity-1))
}

// randomLoss is the mean frames per second that the knee and the rises lose.
func (d Device) randomLoss(load float64) float64 {
	var loss float64
	if width := d.Knee * d.Capacity; width > 0 {
		loss = width * math.Log1p(math.Exp(-math.Abs(load-d.Capacity)/width))
	}
	served := min(load, d.Capacity)
	for _, r := range d.Rises {
		if load > r.From {
			loss += served * (r.Ratio + r.Slope*(served-r.From)/d.Capacity)
		}
	}
	return loss
}
