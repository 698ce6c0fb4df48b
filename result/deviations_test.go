package result

import (
	"slices"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/rfc2544"
)

func onTwoPorts(command string, waits Waits) *Document {
	return &Document{Command: command, Setup: Setup{Senders: 2, Waits: &waits, Generator: &GeneratorInfo{Ports: make([]PortInfo, 2)}}}
}

func TestDeviationsOfTheSuite(t *testing.T) {
	full := onTwoPorts("rfc2544", Waits{Drain: 2, FixedDrain: true, Settle: 5})
	full.SetRFC2544(rfc2544.Result{Sizes: []rfc2544.Size{{MaxLoad: 1e6, LineRate: 1e6}}}, rfc2544.Full())
	if got := full.Deviations(); len(got) != 4 {
		t.Errorf("the full suite at line rate deviates in more than it must: %q", got)
	}
	cfg := rfc2544.Quick()
	cfg.FrameSizes = []int{64, 128, 256, 512, 1024, 9000}
	quick := onTwoPorts("rfc2544", Waits{Drain: 2})
	quick.SetRFC2544(rfc2544.Result{Sizes: []rfc2544.Size{{MaxLoad: 1e6, BackToBack: &rfc2544.BackToBack{Load: 5e5}}, {MaxLoad: 1e6, LineRate: 2e6}}}, cfg)
	for _, want := range []string{"[1280 1518]", "not 2s", "not after 5s", "Trials of 300ms", "high-loss trials", "not 120s",
		"not 20", "Frame loss trials last", "rest after each burst", "bursts are sent below", "not 50", "no line rate", "below line rate", "stands in"} {
		if got := strings.Join(quick.Deviations(), "\n"); strings.Count(got, want) != 1 {
			t.Errorf("one deviation should say %q:\n%s", want, got)
		}
	}
}

func TestTheSuiteListsWhatASearchDoes(t *testing.T) {
	generator := onTwoPorts("mlr", Waits{Drain: 1, FixedDrain: true, Settle: 3})
	generator.Setup.Senders, generator.Discarded = 1, make([]search.Trial, 1)
	external := &Document{Command: "mlr", Setup: Setup{Measurer: "trex.py"}}
	for own, d := range map[string]*Document{"Traffic runs in one direction": generator, "waits of 2s and 5s": external} {
		d.SetGoals([]search.GoalResult{{Goal: rfc2544.Full().Throughput}})
		ofSearch := slices.DeleteFunc(d.Deviations(), func(s string) bool { return strings.Contains(s, "not each frame size") })
		d.SetRFC2544(rfc2544.Result{Sizes: make([]rfc2544.Size, 1)}, rfc2544.Full())
		for _, want := range append(ofSearch, own) {
			if !strings.Contains(strings.Join(d.Deviations(), "\n"), want) {
				t.Errorf("%q is not in %q", want, d.Deviations())
			}
		}
	}
}

func TestAStoredSuiteKeepsItsDeviations(t *testing.T) {
	if got := mustRead(t, sample(t, "rfc2544")).Deviations(); len(got) != 1 || !strings.Contains(got[0], "not a fixed 2s") {
		t.Errorf("got %q", got)
	}
}
