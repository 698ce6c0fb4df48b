package report

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
)

// Text writes the comparison for a terminal of 80 columns.
func (c *Comparison) Text(w io.Writer) error { return c.page().writeText(w) }

// HTML writes the comparison as one page.
func (c *Comparison) HTML(w io.Writer) error { return c.page().writeHTML(w) }

// JSON writes the comparison for scripts.
func (c *Comparison) JSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(c)
}

func (c *Comparison) page() *page {
	words := map[Verdict]string{
		Better:   "better, exceeds widths",
		Worse:    "worse, exceeds widths",
		Within:   "within the widths",
		Unranged: "no width to judge by",
		Missing:  "only one run has it",
	}
	t := newTable("", "Old|Mpps", "Old|width", "New|Mpps", "New|width", "Change", "<Verdict")
	for _, change := range c.Changes {
		relative, verdict := format.None, words[change.Verdict]
		if change.Change != nil {
			relative = fmt.Sprintf("%+.2f%%", 100**change.Change)
		} else if change.Old == change.New {
			verdict = "neither run has it"
		}
		oldLoad, oldWidth := change.Old.cells()
		newLoad, newWidth := change.New.cells()
		t.row(change.Name, oldLoad, oldWidth, newLoad, newWidth, relative, verdict)
	}
	changes, warnings, runs := section{Title: "Changes"}, section{Title: "Warnings"}, section{Title: "Runs"}
	changes.table(t)
	if c.before.Estimate != nil {
		changes.textf("Widths are those of the 95%% intervals.")
	}
	warnings.list(c.Warnings)
	runs.facts(fact{"Old", runSummary(c.before)}, fact{"New", runSummary(c.after)})
	p := &page{Title: "Comparison of two runs"}
	p.add(changes, warnings, runs)
	return p
}

func (v *Value) cells() (load, width string) {
	switch {
	case v == nil:
		return format.None, format.None
	case v.Upper == nil || *v.Upper == v.Lower:
		return format.Mpps(v.Load), format.None
	}
	return format.Mpps(v.Load), format.Percent((*v.Upper - v.Lower) / *v.Upper)
}

func runSummary(d *result.Document) string {
	return join("\n", join(", ", d.Command, newPage(d).Subtitle), d.Setup.Device)
}
