package measure

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// rare gives trials in which a stall left one of 1,000 frames unsent: half of a rare stream.
func rare(deviceDropsIt bool) search.Measurer {
	return search.MeasurerFunc(func(_ context.Context, in search.Input) (search.Trial, error) {
		t := search.Trial{Input: in, EffectiveDuration: in.Duration, Spoiled: true, Streams: make([]search.Stream, 2)}
		t.Streams[0].Counts = search.Counts{Intended: 998, Sent: 998, Received: 998}
		t.Streams[1].Counts = search.Counts{Intended: 2, Sent: 1, Received: 1}
		if deviceDropsIt {
			t.Streams[1].Received = 0
		}
		t.Add(t.Streams[0].Counts)
		t.Add(t.Streams[1].Counts)
		return t, nil
	})
}

func TestRepeatsGoByTheJudgedLoss(t *testing.T) {
	for _, c := range []struct {
		judge                   search.Judge
		deviceDropsIt, repeated bool
	}{
		{judge: search.JudgeTotal},
		{judge: search.JudgeStream, repeated: true},
		{judge: search.JudgeStream, deviceDropsIt: true},
	} {
		r := Repeater{Repeats: Repeats{Judged: true, LossRatio: 0.005}, Discard: func(search.Trial) {}, Note: func(string) {}}
		trial, err := r.Measurer(Judged(rare(c.deviceDropsIt), c.judge)).Measure(t.Context(), search.Input{Load: 1000, Duration: time.Second})
		if err != nil || (trial.Repeated > 0) != c.repeated {
			t.Errorf("%+v: repeated for %v, %v", c, trial.Repeated, err)
		}
	}
}

func TestAJudgeNeedsItsParts(t *testing.T) {
	_, err := Judged(rare(false), search.JudgeDirection).Measure(t.Context(), search.Input{Load: 1000, Duration: time.Second})
	if err == nil || !strings.Contains(err.Error(), `"directions"`) {
		t.Errorf("got %v", err)
	}
}
