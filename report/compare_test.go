package report

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/plr"
)

func withBounds(lower, upper float64) *result.Document {
	d := &result.Document{Command: "mlr"}
	d.SetGoals([]search.GoalResult{{LowerBound: lower, UpperBound: upper}})
	d.Finish(nil)
	return d
}

func mustCompare(t *testing.T, before, after *result.Document) (*Comparison, string) {
	t.Helper()
	c, err := Compare(before, after)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := c.Text(&text); err != nil {
		t.Fatal(err)
	}
	return c, text.String()
}

func TestVerdictsAndThreshold(t *testing.T) {
	for _, c := range []struct {
		lower, upper float64
		want         string
		passes       bool
	}{
		{100, 101, "+0.00% within the widths", true},
		{99, 100, "-1.00% within the widths", true},
		{101, 102, "+1.00% within the widths", true},
		{98, 99, "-2.00% worse, exceeds", true},
		{97, 98, "-3.00% worse, exceeds", false},
		{110, 0, ">=+10.00% better, exceeds", true},
		{50, 0, ">=-50.00% cannot be told", false},
		{0, 1, "worse, exceeds", false},
		{0, 100, "<=+0.00% cannot be told", false},
		{0, 0, "only one run has it", false},
	} {
		comparison, text := mustCompare(t, withBounds(100, 101), withBounds(c.lower, c.upper))
		wantInOrder(t, text, "NDR", c.want)
		if err := comparison.Check(0.02); (err == nil) != c.passes {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

// soak is a run between 10 and maxLoad, on a device whose critical load is truth.
func soak(truth, maxLoad float64) *result.Document {
	d := &result.Document{Command: "plr", Setup: result.Setup{MinLoad: 10, MaxLoad: maxLoad}}
	switch {
	case truth > maxLoad:
		d.SetPLR(plr.Result{Irregularity: search.MaxLoadIsLowerBound})
	case truth < 10:
		d.SetPLR(plr.Result{Irregularity: search.MinLoadIsUpperBound})
	default:
		d.SetPLR(plr.Result{Estimate: &search.Estimate{Load: truth, Lower: truth - 1, Upper: truth + 1}})
	}
	d.Finish(nil)
	return d
}

func TestIrregularResultsAreOneSided(t *testing.T) {
	atMax, half, belowMin := soak(200, 100), soak(50, 100), soak(1, 100)
	heldDown := soak(50, 100)
	heldDown.GeneratorLimited = true
	limitedGoal := withBounds(50, 51)
	limitedGoal.Goals[0].GeneratorLimited = true
	for _, c := range []struct {
		before, after *result.Document
		verdict       Verdict
		fault         string
	}{
		{atMax, half, Worse, "fell by at least 50%"},
		{half, atMax, Better, ""},
		{atMax, atMax, Within, ""},
		{half, belowMin, Worse, "fell by at least 80%"},
		{atMax, belowMin, Worse, "fell by at least 90%"},
		{belowMin, half, Better, ""},
		{belowMin, belowMin, Within, ""},
		{atMax, soak(200, 40), Within, "may have fallen"},
		{soak(90, 100), heldDown, Within, "may have fallen"},
		{withBounds(100, 101), limitedGoal, Within, "may have fallen"},
	} {
		comparison, text := mustCompare(t, c.before, c.after)
		err := comparison.Check(0.02)
		if comparison.Changes[0].Verdict != c.verdict || (err == nil) != (c.fault == "") || !strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("want %s and %q, got %v:\n%s", c.verdict, c.fault, err, text)
		}
	}
}

func TestConditionalThroughputIsCompared(t *testing.T) {
	before, after := withBounds(2e6, 2.01e6), withBounds(2e6, 2.01e6)
	before.Goals[0].ConditionalThroughput, after.Goals[0].ConditionalThroughput = 2e6, 1.9e6
	_, text := mustCompare(t, before, after)
	wantInOrder(t, text, "+0.00%", "Conditional", "NDR 2.0000 1.9000 -5.00%")
}

func TestMaxLoadsDifferUnlessBothAreCeilings(t *testing.T) {
	before, after := withBounds(100, 101), withBounds(100, 101)
	before.Setup.Settings, after.Setup.Settings = []byte(`{"rfc2544":{"max-loads":[9,8]}}`), []byte(`{"rfc2544":{"max-loads":[9,7]}}`)
	before.Setup.MaxLoadSource = result.FromCeiling
	_, text := mustCompare(t, before, after)
	wantInOrder(t, text, "max-loads[1] changed from 8 to 7")
	after.Setup.MaxLoadSource = result.FromCeiling
	_, text = mustCompare(t, before, after)
	wantNone(t, text, "Warnings")
}

func TestAnUnfinishedRunMissesTheThreshold(t *testing.T) {
	for _, after := range []*result.Document{withBounds(100, 101), {Command: "mlr"}} {
		after.Finish(errors.New("link down"))
		comparison, text := mustCompare(t, withBounds(100, 101), after)
		wantInOrder(t, text, "The new run is incomplete")
		if comparison.Check(0.5) == nil {
			t.Error("passed:", text)
		}
	}
}

func TestEveryCommandCompares(t *testing.T) {
	for command, want := range map[string]string{"mlr": "worse, exceeds widths", "plr": "worse, exceeds widths",
		"mrr": "worse, exceeds widths", "rfc2544": "worse, exceeds widths", "trial": "no width", "calibrate": "no width"} {
		before := simulated(t, command, 5e6)
		comparison, text := mustCompare(t, before, simulated(t, command, 4e6))
		wantInOrder(t, text, want)
		if comparison.Check(0.1) == nil || comparison.Check(0.3) != nil {
			t.Errorf("%s did not fall by about 20%%:\n%s", command, text)
		}
		if _, err := Compare(withBounds(1, 2), before); (err == nil) != (command == "mlr") {
			t.Errorf("%s against an NDR: %v", command, err)
		}
	}
}

func TestSettingsThatDiffer(t *testing.T) {
	before, after := withBounds(100, 101), withBounds(100, 101)
	before.Setup.Settings, after.Setup.Settings = []byte(`{"out":"a","flows":1}`), []byte(`{"out":"b","flows":1}`)
	_, text := mustCompare(t, before, after)
	wantNone(t, text, "Warnings")
	after.Setup.Settings = []byte(`{"flows":9}`)
	_, text = mustCompare(t, before, after)
	wantInOrder(t, text, "flows changed from 1 to 9")
	after.Setup.Uncompared = []string{"flows"}
	_, text = mustCompare(t, before, after)
	wantNone(t, text, "Warnings")
}
