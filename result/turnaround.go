package result

import (
	"math"
	"slices"

	"github.com/tgsearch/tgsearch/search"
)

// Turnaround is the distribution of the gaps between trials, in seconds.
type Turnaround struct {
	Count int     `json:"count"`
	P50   float64 `json:"p50"`
	P90   float64 `json:"p90"`
	P99   float64 `json:"p99"`
	Max   float64 `json:"max"`
}

// turnaround is nil if no trial reports a gap. The first trial and a warm-up follow no other.
func turnaround(trials []search.Trial) *Turnaround {
	var gaps []float64
	for i, t := range trials {
		if i > 0 && !t.Warmup && t.Turnaround > 0 {
			gaps = append(gaps, float64(t.Turnaround)/1e9)
		}
	}
	if gaps == nil {
		return nil
	}
	slices.Sort(gaps)
	rank := func(percent int) float64 { return gaps[int(math.Ceil(float64(percent*len(gaps))/100))-1] }
	return &Turnaround{len(gaps), rank(50), rank(90), rank(99), rank(100)}
}
