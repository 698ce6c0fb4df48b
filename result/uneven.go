package result

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/search"
)

// byChance is how often a device that loses just the goal's ratio, at random, may get the warning.
const byChance = 0.001

// warnOfUnevenLoss names the direction or stream that lost the most, in trials that passed.
func (d *Document) warnOfUnevenLoss(name string, lossRatio float64, passed []search.Trial) {
	// A direction comes first, so that it is named rather than its only stream.
	parts := slices.Concat(SumDirections(passed), SumStreams(passed))
	level := byChance / float64(len(parts))
	parts = slices.DeleteFunc(parts, func(p search.Stream) bool { return chanceOfLoss(p.Counts, lossRatio) >= level })
	if len(parts) == 0 {
		return
	}
	worst := slices.MaxFunc(parts, func(a, b search.Stream) int { return cmp.Compare(deviceLossRatio(a.Counts), deviceLossRatio(b.Counts)) })
	what, judge := "the direction", search.JudgeDirection
	if worst.Name != "" {
		what, judge = fmt.Sprintf("stream %q", worst.Name), search.JudgeStream
	}
	d.warnf(UnevenLoss, "%s: the total meets the goal of %s, but %s from port %d to port %d lost %s (%s of %s). Give --judge %s to search by the worst %[9]s.",
		name, format.Percent(lossRatio), what, worst.From, worst.To, format.Percent(deviceLossRatio(worst.Counts)),
		format.Count(worst.DeviceLoss()), format.Plural(offered(worst.Counts), "frame"), judge)
}

func offered(c search.Counts) uint64 { return c.Intended - c.Unsent() }

func deviceLossRatio(c search.Counts) float64 { return float64(c.DeviceLoss()) / float64(offered(c)) }

// chanceOfLoss is the binomial probability that a device loses at least as many frames as it did,
// if it loses each at lossRatio.
func chanceOfLoss(c search.Counts, lossRatio float64) float64 {
	if !c.DeviceExceeds(lossRatio) {
		return 1
	}
	lost := float64(c.DeviceLoss())
	return mathext.RegIncBeta(lost, float64(offered(c))-lost+1, lossRatio)
}
