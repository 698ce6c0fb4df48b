package report

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

func TestReportsShowStreamsAndWhatIsUnknown(t *testing.T) {
	trial := search.Trial{Input: search.Input{Load: 100, Duration: time.Second}, Counts: search.Counts{Intended: 100, Sent: 100, Received: 99}}
	trial.Directions = []search.Direction{{To: 1, Counts: trial.Counts}}
	trial.Streams = []search.Stream{
		{Name: "data", Direction: search.Direction{To: 1, Counts: search.Counts{Intended: 96, Sent: 96, Received: 96}}},
		{Name: "voice", Direction: search.Direction{To: 1, Counts: search.Counts{Intended: 4, Sent: 4, Received: 3}}},
	}
	d := &result.Document{Command: "trial", Trials: []search.Trial{trial}}
	d.Setup.Generator = &result.GeneratorInfo{CountAll: true}
	var out strings.Builder
	Text(&out, d)
	CSV(&out, d)
	for _, want := range []string{`voice +0>1 +4 +3 +25%`, `voice +0>1 +Lost in the device +1\n`, `,0.01,voice,0,0.25,`, `Duplicates +unknown`, `Latency\n +Unknown`} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no %s in\n%s", want, &out)
		}
	}
}
