package plr

import (
	"math"
	"slices"
)

const (
	// freakFactor is how many times larger than every other burst a freak is.
	freakFactor = 8
	// chanceBurst is a burst, in frames, that independent losses often make by chance.
	chanceBurst = 4
	// minOutage is the seconds of traffic that a freak loses at least. Shorter pauses, such as a
	// scheduler's time slice, are routine in a software data plane, so even a single one counts.
	minOutage = 0.01
)

// maxFreaks is how many of n trials can be freaks. Any more are how the device behaves.
func maxFreaks(n int) int { return 2 + n/100 }

// dropFreaks sets aside the few trials, if any, whose bursts dwarf all others. It uses no
// fitted curve, because a freak would have bent that curve towards itself.
func (e *evidence) dropFreaks() {
	n := len(e.observations)
	e.bursts = e.bursts[:0]
	for i := range n {
		e.observations[i].typical = typicalLoss(e.observations, i)
		e.bursts = append(e.bursts, e.observations[i].burst())
	}
	sorted := e.bursts
	slices.Sort(sorted)
	smallest := math.Inf(1)
	for i := n - 1; i >= max(1, n-maxFreaks(n)); i-- {
		if sorted[i] > freakFactor*max(sorted[i-1], chanceBurst) {
			smallest = sorted[i]
		}
	}
	kept := e.observations[:0]
	for _, o := range e.observations {
		if o.burst() >= smallest && o.lost > max(freakFactor*o.typical, minOutage*o.load) {
			e.reasons[o.trial] = Freak
		} else {
			kept = append(kept, o)
		}
	}
	e.observations = kept
}

// typicalLoss is observation i's loss, cut down to what the median of the next three at equal
// or higher loads would have lost in its time.
func typicalLoss(observations []observation, i int) float64 {
	o, rates := &observations[i], make([]float64, 0, 3)
	// Trials at the same load can lie on either side.
	for j := i - 1; j >= 0 && observations[j].load == o.load && len(rates) < 3; j-- {
		rates = append(rates, observations[j].rate())
	}
	for j := i + 1; j < len(observations) && len(rates) < 3; j++ {
		rates = append(rates, observations[j].rate())
	}
	if len(rates) < 2 {
		return o.lost
	}
	slices.Sort(rates)
	return min(o.lost, rates[1]*o.duration)
}

// burst is the size, in frames, of the bursts that it takes to lose so much more than is typical.
func (o *observation) burst() float64 {
	return (o.lost - o.typical) * (o.lost - o.typical) / max(1, o.lost+o.typical)
}
