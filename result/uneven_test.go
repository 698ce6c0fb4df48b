package result

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

func TestUnevenLossIsWarnedOfBeyondChance(t *testing.T) {
	for name, c := range map[string]struct {
		part search.Counts
		from int
		want string
	}{
		"a rare stream is dropped whole": {search.Counts{Intended: 100, Sent: 100}, 0, `stream "b" from port 0 to port 1 lost 100%`},
		"one direction loses 0.8%":       {search.Counts{Intended: 100000, Sent: 100000, Received: 99200}, 1, "the direction from port 1 to port 0 lost 0.8%"},
		"two of a hundred":               {search.Counts{Intended: 100, Sent: 100, Received: 98}, 0, ""},
		"within the goal":                {search.Counts{Intended: 100000, Sent: 100000, Received: 99500}, 1, ""},
		"the generator's own":            {search.Counts{Intended: 100, Sent: 50, GeneratorDrops: 50}, 0, ""},
	} {
		trial := search.Trial{Input: search.Input{Load: 1000, Duration: time.Second}, Directions: []search.Direction{{To: 1}, {From: 1}}}
		trial.Streams = []search.Stream{
			{Name: "a", Direction: search.Direction{To: 1, Counts: search.Counts{Intended: 100000, Sent: 100000, Received: 100000}}},
			{Name: "b", Direction: search.Direction{From: c.from, To: 1 - c.from, Counts: c.part}},
		}
		for _, s := range trial.Streams {
			trial.Add(s.Counts)
			trial.Directions[s.From].Add(s.Counts)
		}
		d := Document{Trials: []search.Trial{trial}}
		d.SetGoals([]search.GoalResult{{Goal: search.Goal{LossRatio: 0.005}, LowerBound: 1000, UpperBound: 1001}})
		d.Finish(nil)
		i := slices.IndexFunc(d.Warnings, func(w Warning) bool { return w.Kind == UnevenLoss })
		if (i >= 0) != (c.want != "") || i >= 0 && !strings.Contains(d.Warnings[i].Message, c.want) {
			t.Errorf("%s: got %+v", name, d.Warnings)
		}
	}
}
