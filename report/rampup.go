package report

import (
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// rampUpSummary is empty for a run without a ramp-up.
func rampUpSummary(d *result.Document) string {
	rampUps := slices.DeleteFunc(slices.Clone(d.Trials), func(t search.Trial) bool { return !t.RampUp })
	if len(rampUps) == 0 {
		return ""
	}
	sum := result.Sum(rampUps)
	text := fmt.Sprintf("%s at %s to send every flow", format.Plural(rampUps[0].Intended, "frame"), format.Load(rampUps[0].Load))
	if len(rampUps) > 1 {
		text += fmt.Sprintf(", the first of %d ramp-ups", len(rampUps))
	}
	if sum.Missing() == 0 {
		return text + "; all came back"
	}
	return fmt.Sprintf("%s; %s did not come back, so the device may not hold them all", text, format.Count(sum.Missing()))
}
