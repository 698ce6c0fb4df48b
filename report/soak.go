package report

import (
	"cmp"
	"fmt"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/plr"
)

const soakName = "Critical load"

var soakView = view{
	title:    "PLRsearch soak",
	results:  soakResults,
	measures: func(d *result.Document) []measure { return estimateMeasures(d, soakName) },
	charts:   searchCharts,
	latency:  lastTrial,
}

func lastTrial(d *result.Document) []latencySample {
	trials := d.Measured()
	return []latencySample{{label: "Last trial", trials: trials[max(0, len(trials)-1):]}}
}

func soakResults(d *result.Document) []section {
	s, p := section{Title: resultsTitle}, d.PLR
	switch {
	case d.Estimate != nil:
		s.estimate(d, soakName)
	case p == nil:
		return nil
	default:
		s.textf("Irregular: there is no estimate, because %s.", cmp.Or(map[search.Irregularity]string{
			search.MaxLoadIsLowerBound: "the critical load lies above max load",
			search.MinLoadIsUpperBound: "the critical load lies below min load",
		}[p.Irregularity], "the trials are too few"))
	}
	if p != nil {
		s.fits(*p)
	}
	return []section{s}
}

func (s *section) fits(p plr.Result) {
	fits := newTable("Fitting|function", "Estimate|Mpps", "95% from|Mpps", "95% to|Mpps", "Weight", "MRR|Mpps", "Spread|Mpps")
	for _, f := range p.Fits {
		fits.row(string(f.Function), format.Mpps(f.Estimate.Load), format.Mpps(f.Estimate.Lower), format.Mpps(f.Estimate.Upper),
			fmt.Sprintf("%.0f%%", 100*f.Weight), format.Mpps(f.MRR), format.Digits(f.Spread/1e6, 3))
	}
	s.table(fits)
	var buffer string
	if p.Buffer > 0 {
		buffer = fmt.Sprintf(" The device seems to queue %.0f frames, so short trials passed at higher loads; the estimate is for endless traffic.", p.Buffer)
	}
	s.textf("At the critical load, the average loss ratio is %g. Likelihood: %s.%s", p.Target, p.Likelihood, buffer)
}
