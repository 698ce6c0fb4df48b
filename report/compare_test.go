package report

import (
	"errors"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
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
		{110, 0, "+10.00% better, exceeds", true},
		{50, 0, "-50.00% within the widths", false},
		{0, 1, "only one run has it", false},
	} {
		comparison, text := mustCompare(t, withBounds(100, 101), withBounds(c.lower, c.upper))
		wantInOrder(t, text, "NDR", c.want)
		if err := comparison.Check(0.02); (err == nil) != c.passes {
			t.Errorf("%+v: %v", c, err)
		}
	}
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
