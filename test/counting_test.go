package test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

func TestEachCounterIsExact(t *testing.T) {
	const each = 20000 // frames in a direction
	for _, c := range []struct {
		dut  string
		want search.Counts // in a direction, beside Intended and Sent
	}{
		{"wire", search.Counts{Received: each}},
		{"drop=100", search.Counts{Received: each - 200}},
		{"duplicate=100", search.Counts{Received: each, Duplicates: 200}},
		{"reorder=100", search.Counts{Received: each, Reordered: 200}},
		{"truncate=100", search.Counts{Received: each - 200, Corrupt: 200}},
		{"foreign=100", search.Counts{Received: each, Foreign: 200}},
		{"hold=1000,hold-time=30ms", search.Counts{Received: each, Reordered: 20}},
		// More duplicates and foreign frames than losses, which they must not cancel.
		{"drop=1000,duplicate=500,reorder=250,truncate=2000,foreign=100",
			search.Counts{Received: each - 30, Duplicates: 40, Reordered: 80, Corrupt: 10, Foreign: 200}},
	} {
		t.Run(c.dut, func(t *testing.T) {
			c.want.Intended, c.want.Sent = each, each
			trial := trials(t, nil, "--load 400k --duration 100ms --flows 1000 --dut "+c.dut)[0]
			if len(trial.Directions) != 2 {
				t.Fatalf("%d directions, want 2", len(trial.Directions))
			}
			for _, d := range trial.Directions {
				wantCounts(t, d.Counts, c.want)
				if got := d.Latency.Count(); got != c.want.Received {
					t.Errorf("latency of %d frames, want all %d", got, c.want.Received)
				}
			}
		})
	}
}

func TestFramesOfEveryShapeAreCounted(t *testing.T) {
	for _, traffic := range []string{"--ipv6", "--vlan 7", "--frame-size 65", "--frame-size imix", "--frame-size 9018,9216,9600,16128", "--unidirectional"} {
		t.Run(traffic, func(t *testing.T) {
			trial := trials(t, nil, "--load 2M --duration 24ms --flows 77 --dut truncate=1000 "+traffic)[0]
			wantCounts(t, trial.Counts, search.Counts{Intended: 48000, Sent: 48000, Received: 47952, Corrupt: 48})
		})
	}
}

// One sender's flows land on several receivers, and each duplicate on another than its original.
func TestCountsStayExactOnManyWorkers(t *testing.T) {
	cpu := fmt.Sprint(measure(t, nil, "trial --load 1k --duration 1ms").Setup.Generator.Cores[0])
	workers := func(n int) string { return " --cores " + strings.Repeat(cpu+",", n-1) + cpu }
	const faults = "drop=1000,duplicate=500,foreign=100"
	want := search.Counts{Intended: 24000, Sent: 24000, Received: 23976, Duplicates: 48, Foreign: 240}
	for name, line := range map[string]string{
		"a core for each port":    faults + workers(2),
		"three queues":            faults + workers(6),
		"split":                   faults + workers(2) + " --split-cores",
		"split with two queues":   faults + workers(8) + " --split-cores",
		"three pairs, one core":   faults + ",pairs=3",
		"two pairs of two queues": faults + ",pairs=2" + workers(8),
	} {
		t.Run(name, func(t *testing.T) {
			wantCounts(t, trials(t, nil, "--load 120k --duration 200ms --flows 1000 --dut "+line)[0].Counts, want)
		})
	}
}

func TestDrainWaitsForSlowDevices(t *testing.T) {
	for _, c := range []struct {
		name, line string
		received   uint64
	}{
		{"delay", "--dut delay=50ms", 2000},
		{"delay and loss", "--dut delay=50ms,drop=1000", 1998},
		{"a queue that takes ten times the trial", "--dut rate=10k,buffer=4096", 2000},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, trial := range trials(t, nil, "--load 100k --duration 20ms --count 2 "+c.line) {
				wantCounts(t, trial.Counts, search.Counts{Intended: 2000, Sent: 2000, Received: c.received})
			}
		})
	}
}

// The full queue drops the first markers too.
func TestDrainOutlastsAFullQueue(t *testing.T) {
	for _, trial := range trials(t, nil, "--load 1M --duration 10ms --count 3 --dut rate=10k,buffer=1000") {
		if trial.Received < 1090 || trial.Received > 1400 || trial.Late > 0 {
			t.Errorf("want the buffer and 10 ms of service, none late; got %+v", trial.Counts)
		}
	}
}

func TestLateFramesAreReportedAndLengthenTheWait(t *testing.T) {
	// One frame in each direction of each trial is held for longer than the trial lasts.
	all := trials(t, nil, "--load 20k --duration 100ms --count 3 --dut hold=1000,hold-time=90ms")
	wantCounts(t, all[0].Counts, search.Counts{Intended: 2000, Sent: 2000, Received: 1998})
	if all[1].Late != 2 {
		t.Errorf("the second trial has %d late frames, want the first one's 2", all[1].Late)
	}
	wantCounts(t, all[2].Counts, search.Counts{Intended: 2000, Sent: 2000, Received: 2000, Reordered: 2})
}

// Each wait for a missing frame is at least 90 ms for as long as the drain remembers the late one.
func TestOneLateFrameIsForgotten(t *testing.T) {
	all := measure(t, nil, "trial --dut drop=100,hold=60001,hold-time=60ms --load 200k --duration 2ms --count 440").Trials
	patient := func(trials []search.Trial) (n int) {
		for _, trial := range trials {
			if trial.Turnaround >= 90*time.Millisecond {
				n++
			}
		}
		return n
	}
	if patient(all[:340]) < 4 || patient(all[340:]) > 1 {
		t.Errorf("%d long waits at first, and %d in the last hundred trials", patient(all[:340]), patient(all[340:]))
	}
}

func TestFramesPastTheDrainAreNotCreditedToTheNextTrial(t *testing.T) {
	all := trials(t, nil, "--load 10k --duration 100ms --count 4 --drain 1ms --dut delay=200ms")
	var sum search.Counts
	for _, trial := range all {
		sum.Add(trial.Counts)
	}
	if sum.Received != 0 || sum.Foreign != 0 || sum.Late < 1000 {
		t.Errorf("want none received, and the first trial's frames late; got %+v", sum)
	}
}

func TestLatencyReadsTheDelay(t *testing.T) {
	for _, d := range trials(t, nil, "--load 200k --duration 200ms --dut delay=200us")[0].Directions {
		wantNear(t, "the median", d.Latency.Percentile(50).Seconds(), 200e-6, 0.05)
		if d.Latency.Min < 199*time.Microsecond || d.Latency.Mean < d.Latency.Min || d.Latency.Max < d.Latency.Percentile(99.99) {
			t.Errorf("min %v, mean %v, max %v do not fit a delay of 200us", d.Latency.Min, d.Latency.Mean, d.Latency.Max)
		}
	}
}
