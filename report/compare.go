package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/tgsearch/tgsearch/internal/jsonobject"
	"github.com/tgsearch/tgsearch/result"
)

// Comparison is how the results of two runs differ.
type Comparison struct {
	Format   int      `json:"format"`
	Changes  []Change `json:"changes"`
	Warnings []string `json:"warnings"`

	before, after *result.Document
}

// Change compares one figure. A side is nil if that run did not find the figure.
type Change struct {
	Name    string   `json:"name"`
	Old     *Value   `json:"old"`
	New     *Value   `json:"new"`
	Change  *float64 `json:"change"` // new / old - 1
	Verdict Verdict  `json:"verdict"`
}

// Value is a load, and the range in which its run placed the truth, in frames per second.
type Value struct {
	Load  float64  `json:"load"`
	Lower float64  `json:"lower"`
	Upper *float64 `json:"upper"` // nil if the run found no upper end
	// Limit is set if the run found only one side of the figure. Load is then that side.
	Limit       Limit   `json:"limit,omitempty"`
	Conditional float64 `json:"conditional_throughput,omitempty"` // of a goal that has a lower bound
}

// Limit says on which side of a load an irregular or generator-limited result leaves the truth.
type Limit string

// The limits.
const (
	AtLeast Limit = "at_least"
	AtMost  Limit = "at_most"
)

// Verdict says whether a change exceeds what the two runs can resolve.
type Verdict string

// The verdicts.
const (
	Better   Verdict = "better"
	Worse    Verdict = "worse"
	Within   Verdict = "within"   // the ranges overlap or touch
	Unranged Verdict = "unranged" // the figure comes without a range
	Missing  Verdict = "missing"  // a run lacks the figure
)

// Compare pairs the figures of two runs: goals by their loss ratio, and throughput by frame size.
func Compare(before, after *result.Document) (*Comparison, error) {
	c := &Comparison{Format: 1, Warnings: compareWarnings(before, after), before: before, after: after}
	rest, shared := measures(after), false
	nothingNew := len(rest) == 0 && before.Command == after.Command // a run that failed at once
	for _, old := range measures(before) {
		var now measure
		if i := slices.IndexFunc(rest, func(m measure) bool { return m.name == old.name }); i >= 0 {
			now, shared = rest[i], true
			rest = slices.Delete(rest, i, i+1)
		}
		c.Changes = append(c.Changes, compare(old.name, old, now))
	}
	for _, now := range rest {
		c.Changes = append(c.Changes, compare(now.name, measure{}, now))
	}
	if c.Changes == nil || !shared && !nothingNew {
		return nil, fmt.Errorf("the runs (%.20s and %.20s) have no result in common; compare runs of the same command and goals", before.Command, after.Command)
	}
	return c, nil
}

func compare(name string, old, now measure) Change {
	c := Change{Name: name, Old: old.value, New: now.value, Verdict: Missing}
	if c.Old == nil || c.New == nil {
		return c
	}
	c.Change = new(relativeChange(c.Old.Load, c.New.Load))
	switch {
	case !old.ranged || !now.ranged:
		c.Verdict = Unranged
	case c.New.Upper != nil && *c.New.Upper < c.Old.Lower:
		c.Verdict = Worse
	case c.Old.Upper != nil && *c.Old.Upper < c.New.Lower:
		c.Verdict = Better
	default:
		c.Verdict = Within
	}
	return c
}

// relativeChange stays finite, as JSON needs.
func relativeChange(old, now float64) float64 { return min(now/old-1, math.MaxFloat64) }

func compareWarnings(before, after *result.Document) []string {
	list := []string{}
	for i, d := range []*result.Document{before, after} {
		run := []string{"The old run", "The new run"}[i]
		if device := d.BuiltInDevice(); device != "" {
			list = append(list, fmt.Sprintf("%s measured the built-in device (%s).", run, device))
		}
		if !d.Complete {
			list = append(list, run+" is incomplete.")
		}
		if d.GeneratorLimited {
			list = append(list, run+" was limited by the generator.")
		} else if irregular(d) {
			list = append(list, run+" has an irregular result.")
		}
	}
	except := slices.Concat(uncompared(before), uncompared(after))
	// The suite's max loads go uncompared only where both are ceilings, which never measure the same twice.
	if before.Setup.MaxLoadSource != result.FromCeiling || after.Setup.MaxLoadSource != result.FromCeiling {
		except = slices.DeleteFunc(except, func(path string) bool { return path == suiteMaxLoads })
	}
	if changes := jsonobject.Differences(setting(before), setting(after), except...); changes != nil {
		list = append(list, "The settings differ: "+join("; ", changes...)+".")
	}
	return list
}

const suiteMaxLoads = "rfc2544.max-loads"

func uncompared(d *result.Document) []string {
	if d.Setup.Uncompared == nil { // the first release did not record its own
		return []string{"out", "require", "dut-description", suiteMaxLoads}
	}
	return d.Setup.Uncompared
}

// setting is how a run was set up, as a JSON object.
func setting(d *result.Document) json.RawMessage {
	all := map[string]any{}
	if json.Unmarshal(d.Setup.Settings, &all) != nil || all == nil { // another program wrote the document
		var goals []map[string]any
		for _, g := range d.Goals {
			goals = append(goals, map[string]any{"loss_ratio": g.LossRatio, "exceed_ratio": g.ExceedRatio,
				"final_duration": g.FinalDuration.Seconds(), "duration_sum": g.DurationSum.Seconds(), "width": g.Width})
		}
		all = map[string]any{"goals": goals, "traffic": d.Setup.Traffic}
	}
	all["command"] = d.Command
	text, _ := json.Marshal(all) // all of it came from JSON
	return text
}
