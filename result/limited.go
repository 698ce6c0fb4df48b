package result

import (
	"time"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/search"
)

const (
	quieterCores = "Give its workers cores of their own; tgsearch doctor checks that."
	moreCores    = "Give it more cores, or quieter ones."
	ownLosses    = "limited by the generator. Frames that it failed to send or to receive decided the result, and the device may forward more. " + moreCores
)

// warnOfGoal reports whether the generator limited the goal.
func (d *Document) warnOfGoal(name string, why search.Irregularity, decided bool) bool {
	if d.warnOfIrregularity(name, why) {
		return true
	}
	if decided {
		d.warnAbout(name, GeneratorLimited, ownLosses)
	}
	return decided
}

// warnOfIrregularity reports whether the result ran into the generator's ceiling.
func (d *Document) warnOfIrregularity(name string, why search.Irregularity) bool {
	switch why {
	case "":
	case search.MaxLoadIsLowerBound:
		d.warnAbout(name, Irregular, "irregular. The device met the goal at max load, so its limit was not found.")
		if d.Setup.MaxLoadSource == FromCeiling {
			d.warnAbout(name, GeneratorLimited, "limited by the generator. Max load was the most that it sustains on these ports.")
			return true
		}
	case search.MinLoadIsUpperBound:
		d.warnAbout(name, Irregular, "irregular. Too much was lost even at min load, so there is no lower bound.")
	default:
		d.warnAbout(name, Irregular, "irregular. The search stopped early.")
	}
	return false
}

// generatorDecided reports whether the upper bound rests on the generator's own losses: without
// them, too little of the trial time at that load would have been high-loss.
func (d *Document) generatorDecided(r search.GoalResult) bool {
	var all, byDevice, byGenerator time.Duration
	for _, t := range d.Trials {
		if t.Warmup || t.Load != r.UpperBound {
			continue
		}
		all += t.EffectiveDuration
		switch {
		case float64(t.Missing()-t.GeneratorLoss()) > r.LossRatio*float64(t.Sent):
			byDevice += t.EffectiveDuration
		case t.LossRatio() > r.LossRatio:
			byGenerator += t.EffectiveDuration
		}
	}
	return byGenerator > 0 && float64(byDevice) <= r.ExceedRatio*float64(all)
}

// catchingUpMayDecide reports whether stalls were common at the upper bound, and the device lost
// frames there without showing a queue as long as catching up can build, although it forwarded
// clearly more under overload.
func (d *Document) catchingUpMayDecide(r search.GoalResult) bool {
	const debtFrames, debtTime = 128, 50 * time.Microsecond // per port; see docs/counting.md
	var all, stalled, queue, debt time.Duration
	canDoMore := false
	for _, t := range d.Measured() {
		canDoMore = canDoMore || t.ForwardingRate() > r.UpperBound*(1+r.Width)
		if t.Load != r.UpperBound {
			continue
		}
		all, stalled = all+t.Duration, stalled+t.Stalled
		debt = max(debtTime, min(time.Duration(debtFrames*float64(len(t.Directions))/t.Load*1e9), time.Millisecond))
		for _, direction := range t.Directions {
			queue = max(queue, direction.Latency.Percentile(90)-direction.Latency.Min)
		}
	}
	return canDoMore && float64(stalled) > r.Width*float64(all) && queue < debt
}

// negligible is a share of the frames that does not move a receive rate.
const negligible = 0.001

func (d *Document) warnOfMRR(sum search.Counts) {
	if sum.Intended == 0 {
		return
	}
	share := func(frames uint64) float64 { return float64(frames) / float64(sum.Intended) }
	saturated := share(sum.Missing()-sum.GeneratorLoss()) > negligible
	switch {
	// Unsent frames cost nothing if the device would have dropped them.
	case share(sum.GeneratorDrops) > negligible, !saturated && share(sum.Unsent()) > negligible:
		d.warnf(GeneratorLimited, "MRR: limited by the generator. It failed to send or to receive %s of the frames, and the device may forward more. %s",
			format.Percent(share(sum.GeneratorLoss())), moreCores)
	case !saturated && d.Setup.MaxLoadSource == FromCeiling:
		d.warnf(GeneratorLimited, "MRR: limited by the generator. The device kept up with max load, the most that the generator sustains on these ports.")
	case !saturated && d.Setup.MaxLoadSource != FromLineRate:
		d.warnf(Irregular, "The device kept up with max load, so its maximum receive rate may be higher.")
	}
}
