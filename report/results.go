package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// results are the sections that open a report.
func results(d *result.Document) []section {
	s := section{Title: "Results"}
	switch {
	case d.RFC2544 != nil && len(d.RFC2544.Sizes) > 0:
		return suiteSections(d)
	case len(d.Goals) > 0:
		s.goals(d)
	case d.PLR != nil:
		s.soak(d)
	case d.Estimate != nil:
		s.estimate(d)
	case d.Ceiling > 0:
		r := ratesOf(d.Setup)
		s.add(block{Figures: []figure{r.figure("Ceiling", d.Ceiling, "")}})
		t := rateTable([]string{""})
		t.row(r.cells([]string{"Ceiling"}, d.Ceiling)...)
		s.table(t)
		s.textf("To keep a search within what the generator sustains: --max-load %.0f", d.Ceiling)
	case d.Command == "calibrate" && d.Complete:
		s.textf("None: no load ran without loss.")
	case d.Command == "trial" && len(d.Measured()) > 0:
		s.counters(d)
	default:
		s.textf("None: the run ended before it had one.")
	}
	return []section{s}
}

func (s *section) goals(d *result.Document) {
	r := ratesOf(d.Setup)
	var figures []figure
	headline := rateTable([]string{"", "Loss|ratio"}, "<Result")
	bounds := newTable("", "Lower bound|Mpps", "Upper bound|Mpps", "Width", "Conditional|throughput, Mpps")
	for _, g := range d.Goals {
		verdict := verdict(g.Irregularity, g.GeneratorLimited)
		note := "loss ratio " + format.Percent(g.LossRatio)
		if verdict != regular {
			note += ", " + verdict
		}
		figures = append(figures, r.figure(g.Name, g.LowerBound, note))
		headline.row(r.cells([]string{g.Name, format.Percent(g.LossRatio)}, g.LowerBound, verdict)...)
		lower, upper := boundCells(g.GoalResult)
		bounds.row(g.Name, lower, upper, format.Width(g.LowerBound, g.UpperBound), format.Mpps(g.ConditionalThroughput))
	}
	s.add(block{Figures: figures})
	s.table(headline)
	s.table(bounds)
}

// boundCells have as many digits as it takes to tell the bounds apart.
func boundCells(g search.GoalResult) (lower, upper string) {
	lower, upper = format.Mpps(g.LowerBound), format.Mpps(g.UpperBound)
	for digits := 6; lower == upper && g.LowerBound != g.UpperBound && digits < 13; digits++ {
		lower, upper = format.Digits(g.LowerBound/1e6, digits), format.Digits(g.UpperBound/1e6, digits)
	}
	return lower, upper
}

const (
	regular = "regular"
	limited = "generator-limited"
)

func verdict(why search.Irregularity, generatorLimited bool) string {
	switch {
	case why != "" && generatorLimited:
		return "irregular: generator"
	case why == search.MaxLoadIsLowerBound:
		return "irregular: max load"
	case why == search.MinLoadIsUpperBound:
		return "irregular: min load"
	case why != "":
		return "irregular: stopped"
	case generatorLimited:
		return limited
	}
	return regular
}

// estimateName is what the document's estimate is of.
func estimateName(d *result.Document) string {
	if d.Command == "mrr" {
		return "MRR"
	}
	return "Critical load"
}

func (s *section) estimate(d *result.Document) {
	e, r, name := *d.Estimate, ratesOf(d.Setup), estimateName(d)
	var note string
	if d.GeneratorLimited {
		note = limited
	}
	s.add(block{Figures: []figure{r.figure(name, e.Load, note)}})
	t := rateTable([]string{""}, "<")
	t.row(r.cells([]string{name}, e.Load, note)...)
	if d.MRR != nil && len(d.MRR.Values) == 1 {
		s.table(t)
		s.textf("One trial has no spread, so there is no interval.")
		return
	}
	t.row(r.cells([]string{"95% from"}, e.Lower, "")...)
	t.row(r.cells([]string{"95% to"}, e.Upper, "")...)
	s.table(t)

	facts := []fact{{"Standard deviation", format.Short(e.Stdev/1e6, 3) + " Mpps"}}
	if e.Load > 0 {
		facts[0].Value += " (" + format.Percent(e.Stdev/e.Load) + ")"
	}
	if d.MRR != nil {
		var values []string
		for _, v := range d.MRR.Values {
			values = append(values, format.Digits(v/1e6, 5))
		}
		facts = append(facts, fact{"Each trial, Mpps", strings.Join(values, " ")})
	}
	s.facts(facts...)
}

func (s *section) soak(d *result.Document) {
	p := d.PLR
	if d.Estimate != nil {
		s.estimate(d)
	} else {
		s.textf("Irregular: there is no estimate, because %s.", cmp.Or(map[search.Irregularity]string{
			search.MaxLoadIsLowerBound: "the critical load lies above max load",
			search.MinLoadIsUpperBound: "the critical load lies below min load",
		}[p.Irregularity], "the trials are too few"))
	}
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

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(p string) bool { return p == "" }), separator)
}
