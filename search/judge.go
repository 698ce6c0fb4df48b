package search

import (
	"iter"
	"math"

	"github.com/tgsearch/tgsearch/internal/counters"
)

// Judge says whose loss ratio stands for a trial.
type Judge string

// The judges. The zero value is JudgeTotal.
const (
	JudgeTotal     Judge = "total"     // all frames together
	JudgeDirection Judge = "direction" // the direction that lost the greatest share
	JudgeStream    Judge = "stream"    // likewise, the stream in one direction
)

// parts yields the counts that the judge chooses among.
func (t *Trial) parts() iter.Seq[*Counts] {
	return func(yield func(*Counts) bool) {
		// The total is never worse than the worst part, and stands if the parts are not known.
		more := yield(&t.Counts)
		for i := 0; more && t.Judge == JudgeDirection && i < len(t.Directions); i++ {
			more = yield(&t.Directions[i].Counts)
		}
		for i := 0; more && t.Judge == JudgeStream && i < len(t.Streams); i++ {
			more = yield(&t.Streams[i].Counts)
		}
	}
}

func (t *Trial) worst() *Counts {
	worst := &t.Counts
	for part := range t.parts() {
		if part.LossRatio() > worst.LossRatio() {
			worst = part
		}
	}
	return worst
}

// LossRatio is the one that searches go by: that of the part which Judge names.
// Counts.LossRatio is always the total's.
func (t Trial) LossRatio() float64 { return t.worst().LossRatio() }

// DeviceExceeds is that of Counts, for any of the parts that Judge chooses among.
func (t Trial) DeviceExceeds(lossRatio float64) bool {
	for part := range t.parts() {
		if part.DeviceExceeds(lossRatio) {
			return true
		}
	}
	return false
}

// Judged is for a search that goes by counts. It gives those that the trial would have, if all its
// frames had fared as the part did that LossRatio goes by.
func (t Trial) Judged() Counts {
	worst := t.worst()
	scaled := *worst
	if worst.Intended == t.Intended {
		return scaled
	}
	factor := float64(t.Intended) / float64(worst.Intended)
	values := counters.Values(&scaled)
	for i, value := range values {
		values[i] = uint64(math.Round(float64(value) * factor))
	}
	scaled.Intended = t.Intended
	// Rounding must not make a loss of the generator out of none.
	unsent := uint64(math.Round(float64(worst.Unsent()) * factor))
	scaled.PushedBack = min(scaled.PushedBack, t.Intended-unsent)
	scaled.Sent = t.Intended - unsent - scaled.PushedBack
	scaled.Received = min(scaled.Received, scaled.Sent)
	return scaled
}
