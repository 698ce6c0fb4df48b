package report

import (
	"encoding/xml"
	"errors"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/result"
)

func parseJUnit(t *testing.T, text string) testSuite {
	t.Helper()
	var all struct {
		Suites []testSuite `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(text), &all); err != nil || len(all.Suites) != 1 {
		t.Fatalf("%v in %s", err, text)
	}
	return all.Suites[0]
}

func TestEveryFigureIsATestCase(t *testing.T) {
	for _, command := range commands {
		d := simulated(t, command, 5e6)
		figures := measures(d)
		// The settings alone are what the first release recorded.
		for require, failures := range map[string]int{"1000": 0, `"0.1%"`: 0, `"900Gbps"`: len(figures), `"100%"`: -1} {
			d.Setup.Settings = []byte(`{"require":` + require + "}")
			s := parseJUnit(t, render(t, JUnit, d))
			if s.Tests != len(figures) || s.Errors != 0 || failures >= 0 && s.Failures != failures || failures < 0 && s.Cases[0].Failure == nil {
				t.Fatalf("%s with %s: got %+v", command, require, s)
			}
			for i, c := range s.Cases {
				if !strings.HasPrefix(figures[i].name, c.Name) || !strings.Contains(c.Output, "pps") {
					t.Errorf("%s: case %+v stands for %s", command, c, figures[i].name)
				}
			}
		}
	}
}

func TestUsersTextStaysTextInJUnit(t *testing.T) {
	const text = "<b>\"R&D\"</b> ]]> <!-- \n&amp; é"
	d := &result.Document{Command: "mlr", Setup: result.Setup{Device: text + "\x00\x1b\xff"}}
	d.Finish(errors.New(text))
	s := parseJUnit(t, render(t, JUnit, d))
	if s.Properties[0].Value != text+"\ufffd\ufffd\ufffd" || s.Errors != 1 || s.Cases[0].Error.Message != "incomplete: "+text {
		t.Errorf("got %+v", s)
	}
}

func TestJUnitOfAComparison(t *testing.T) {
	before, after := simulated(t, "mlr", 5e6), simulated(t, "mlr", 4e6)
	after.Goals, after.Setup.Required = after.Goals[1:], 4.5e6
	comparison, _ := mustCompare(t, before, after)
	var text strings.Builder
	if err := comparison.JUnit(&text, new(0.1)); err != nil {
		t.Fatal(err)
	}
	s := parseJUnit(t, text.String())
	if s.Tests != 2 || s.Failures != 2 {
		t.Fatalf("got %s", &text)
	}
	wantInOrder(t, s.Cases[0].Failure.Message, "below the required 4500000", "PDR 0.5% fell by", "the threshold is 10%")
	wantInOrder(t, s.Cases[1].Failure.Message, "NDR is missing")
}
