package report

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
)

// A testSuite is one run in JUnit's XML. All text goes through encoding/xml, which escapes it and
// replaces what XML cannot hold.
type testSuite struct {
	XMLName xml.Name `xml:"testsuite"`
	Name    string   `xml:"name,attr"`
	tally
	Time       float64    `xml:"time,attr"`
	Properties []property `xml:"properties>property"`
	Cases      []testCase `xml:"testcase"`
	Warnings   string     `xml:"system-err,omitempty"`
}

type tally struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

// A property is where the user's own text goes: CI servers act on markup in a test's output.
type property struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	Failure *problem `xml:"failure"`
	Error   *problem `xml:"error"`
	Output  string   `xml:"system-out,omitempty"`
}

type problem struct {
	Message string `xml:"message,attr"`
}

// JUnit writes a test case for each goal, which fails if the goal has no result or misses "require".
func JUnit(w io.Writer, d *result.Document) error { return writeJUnit(w, newTestSuite(d)) }

// JUnit writes the new run's test cases, which also fail if they miss the threshold. A nil one is none.
func (c *Comparison) JUnit(w io.Writer, threshold *float64) error {
	return writeJUnit(w, c.testSuite(threshold))
}

func newTestSuite(d *result.Document) testSuite {
	s := testSuite{Name: "tgsearch " + d.Command, Time: d.Run.Elapsed}
	s.Properties = []property{
		{Name: "device", Value: cmp.Or(device(d), "not described")},
		{Name: "traffic", Value: d.Setup.Traffic},
		{Name: "tester", Value: tester(d)},
	}
	for _, w := range d.Warnings {
		s.Warnings = join("\n", s.Warnings, w.Message)
	}
	figures := measures(d)
	for i, check := range d.Checks() {
		c := s.add(check.Name)
		c.fail(check.Miss)
		if i < len(figures) { // they are in the same order
			c.Output = figures[i].value.words()
		}
	}
	if !d.Complete || s.Cases == nil {
		s.add("Run").Error = &problem{Message: "incomplete: " + cmp.Or(d.Error, "the run has no result")}
	}
	return s
}

func (c *Comparison) testSuite(threshold *float64) testSuite {
	s := newTestSuite(c.after)
	s.Warnings = join("\n", append(slices.Clone(c.Warnings), s.Warnings)...)
	figures, checked := measures(c.after), len(c.after.Checks())
	for _, change := range c.Changes {
		var test *testCase
		if i := slices.IndexFunc(figures, func(m measure) bool { return m.name == change.Name }); i >= 0 && i < checked {
			test = &s.Cases[i]
		} else {
			test = s.add(change.Name)
		}
		test.Output = fmt.Sprintf("old: %s\nnew: %s", change.Old.words(), change.New.words())
		if threshold == nil {
			continue
		}
		if fault := change.fault(*threshold); fault != "" {
			test.fail(fmt.Sprintf("%s; the threshold is %s", fault, format.Exact(*threshold)))
		}
	}
	return s
}

// add gives a pointer that holds until the next call.
func (s *testSuite) add(name string) *testCase {
	s.Cases = append(s.Cases, testCase{Name: name, Class: s.Name})
	return &s.Cases[len(s.Cases)-1]
}

// fail takes an empty reason as none. A case has one failure, so reasons are joined.
func (c *testCase) fail(reason string) {
	if reason != "" {
		c.Failure = cmp.Or(c.Failure, new(problem))
		c.Failure.Message = join("; ", c.Failure.Message, reason)
	}
}

func (t *tally) count(cases []testCase) {
	for _, c := range cases {
		t.Tests++
		if c.Failure != nil {
			t.Failures++
		}
		if c.Error != nil {
			t.Errors++
		}
	}
}

func writeJUnit(w io.Writer, suites ...testSuite) error {
	all := struct {
		XMLName xml.Name `xml:"testsuites"`
		tally
		Suites []testSuite
	}{Suites: suites}
	for i, s := range suites {
		suites[i].count(s.Cases)
		all.count(s.Cases)
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
