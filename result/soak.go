package result

import (
	"slices"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/plr"
)

// warnOfSoak leaves it to the search to say whether the generator held the estimate down. Spoiled
// trials alone do not: they count at the load that they delivered.
func (d *Document) warnOfSoak(r plr.Result) {
	d.warnOfGoal("The soak", r.Irregularity, r.GeneratorLimited)
	if r.Bracketed {
		d.warnf(Bracketed, "The fitted curves do not explain the trials, so the soak bracketed the critical load without them. "+
			"The estimate is where the losses seen pass the target; the truth may lie anywhere in the interval, which a longer soak narrows.")
	}
	if r.Estimate != nil {
		failed := func(t search.Trial) bool { return t.Load > r.Estimate.Load || t.LossRatio() > r.Target }
		d.warnOfUnevenLoss("The soak", r.Target, slices.DeleteFunc(d.Measured(), failed))
	}
	if r.Drift != nil {
		d.warnf(Drift, "The critical load drifted by %+.4g frames per second each second (standard deviation %.2g). The estimate is for the end of the soak.",
			r.Drift.Trend, r.Drift.Stdev)
	}
	var freaks int
	var missing uint64
	for _, s := range r.SetAside {
		if s.Reason == plr.Freak {
			freaks++
			missing += s.Missing
		}
	}
	if freaks > 0 {
		d.warnf(SetAside, "In %s the device lost far more than the other trials explain, %s in all. The estimate leaves that loss out.",
			format.Plural(freaks, "trial"), format.Plural(missing, "frame"))
	}
}
