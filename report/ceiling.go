package report

import "github.com/tgsearch/tgsearch/result"

var ceilingView = view{
	title:    "Ceiling of the generator",
	results:  ceilingResults,
	measures: func(d *result.Document) []measure { return []measure{unrangedMeasure("Ceiling", d.Ceiling)} },
	charts:   func(d *result.Document) []section { return []section{loadsOverTime(d)} },
}

func ceilingResults(d *result.Document) []section {
	s := section{Title: resultsTitle}
	switch {
	case d.Ceiling > 0:
		r := ratesOf(d.Setup)
		s.add(block{Figures: []figure{r.figure("Ceiling", d.Ceiling, "")}})
		t := r.table([]string{""})
		t.row(r.cells([]string{"Ceiling"}, d.Ceiling)...)
		s.table(t)
		s.textf("To keep a search within what the generator sustains: --max-load %.0f", d.Ceiling)
	case d.Complete:
		s.textf("None: no load ran without loss.")
	default:
		return nil
	}
	return []section{s}
}
