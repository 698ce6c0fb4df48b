package rfc2544

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// released reads a journal that the first release wrote, and parts it at the warm-up of each frame size.
func released(t *testing.T, name string) (sizes [][]search.Trial) {
	t.Helper()
	file, err := os.Open("testdata/" + name + ".jsonl.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	for lines := json.NewDecoder(text); lines.More(); {
		var line json.RawMessage
		var other struct {
			Journal   int
			Discarded bool
		}
		var trial search.Trial
		if lines.Decode(&line) != nil || json.Unmarshal(line, &other) != nil || json.Unmarshal(line, &trial) != nil {
			t.Fatalf("cannot read %.80s", line)
		}
		if trial.Warmup {
			sizes = append(sizes, nil)
		} else if other.Journal == 0 && !other.Discarded {
			sizes[len(sizes)-1] = append(sizes[len(sizes)-1], trial)
		}
	}
	return sizes
}

// resume runs the suite from earlier, and gives the trials that it had to add.
func resume(t *testing.T, cfg Config, maxLoad float64, devices map[int]*queue, earlier []search.Trial) (r Result, added []search.Trial) {
	t.Helper()
	switchTo := perSize(&cfg, maxLoad, devices, &added)
	cfg.Earlier = earlier
	r, err := Run(t.Context(), switchTo, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return r, added
}

func device(rate, buffer float64) *queue {
	q := newQueue()
	q.rate, q.buffer = rate, buffer
	return q
}

func requireDevices(t *testing.T, r Result, devices map[int]*queue) {
	t.Helper()
	for _, s := range r.Sizes {
		requireNear(t, "throughput", s.Throughput.LowerBound, devices[s.FrameSize].rate, 0.015)
		requireNear(t, "buffer", s.BackToBack.BufferFrames, devices[s.FrameSize].buffer, 0.03)
	}
}

func requireOnlyBursts(t *testing.T, added []search.Trial) {
	t.Helper()
	if i := slices.IndexFunc(added, func(t search.Trial) bool { return !IsBurst(t) }); i >= 0 {
		t.Errorf("%s had finished, and ran again", added[i].Label)
	}
}

func TestResumingAnywhereRepeatsNoBenchmark(t *testing.T) {
	cfg := Quick()
	cfg.FrameSizes, cfg.BurstRepetitions = []int{64, 128}, 2
	devices := map[int]*queue{64: device(2e6, 4096), 128: device(1e6, 3000)}
	_, whole := resume(t, cfg, 4e6, devices, nil)
	for n := range len(whole) + 1 {
		r, added := resume(t, cfg, 4e6, devices, whole[:n])
		requireDevices(t, r, devices)
		if n < len(whole) && added[0].Label != whole[n].Label {
			t.Fatalf("after %d trials it goes on with %q, not %q", n, added[0].Label, whole[n].Label)
		}
		if _, again := resume(t, cfg, 4e6, devices, slices.Concat(whole[:n], added)); len(again) > 0 {
			t.Fatalf("a finished run, resumed after %d trials, needs %d more", n, len(again))
		}
	}
}

// The journal is of the built-in device, and was cut in the bursts of its second frame size.
func TestAReleasedQuickSuite(t *testing.T) {
	sizes := released(t, "quick")
	for i, trials := range sizes {
		for j := range trials {
			trials[j].Turnaround = time.Duration(i + 1) // which nothing in the suite reads
		}
	}
	cfg, all, q := Quick(), slices.Concat(sizes...), device(2e6, 1024)
	cfg.FrameSizes = []int{64, 128}
	devices := map[int]*queue{64: q, 128: q}
	for n := range len(all) + 1 {
		r, added := resume(t, cfg, 4e6, devices, all[:n])
		requireDevices(t, r, devices)
		for i, s := range r.Sizes {
			if slices.ContainsFunc(s.ThroughputTrials, func(t search.Trial) bool { return t.Label == "" && t.Turnaround != time.Duration(i+1) }) {
				t.Fatalf("cut at %d: %d bytes count another size's trial", n, s.FrameSize)
			}
		}
		if n == len(all) {
			requireOnlyBursts(t, added)
		}
	}
}

// Two journals of an external Measurer, end to end, stand for two frame sizes with one max load. The
// first has a burst of exactly 1 s, which looks like the trial that opens a throughput search.
func TestAReleasedFullSuite(t *testing.T) {
	const maxLoad = 1024000
	first, second := released(t, "full-64")[0], released(t, "full-128")[0]
	lookalike := 1 + slices.IndexFunc(first[1:], func(t search.Trial) bool { return t.Input == first[0].Input })
	if lookalike == 0 {
		t.Fatal("no burst lasts 1 s")
	}
	cfg := Full()
	cfg.FrameSizes, cfg.BurstRepetitions = []int{64, 128}, 2
	devices := map[int]*queue{64: device(1020000, 4000), 128: device(500000, 1500)}
	for _, end := range []int{lookalike + 1, len(first)} {
		all := slices.Concat(first[:end], second)
		for n := range len(all) + 1 {
			r, added := resume(t, cfg, maxLoad, devices, all[:n])
			requireDevices(t, r, devices)
			if n == len(all) {
				requireOnlyBursts(t, added)
			}
			if _, again := resume(t, cfg, maxLoad, devices, slices.Concat(all[:n], added)); len(again) > 0 {
				t.Fatalf("a finished run, resumed after %d trials, needs %d more", n, len(again))
			}
		}
	}
	// With a trial missing, the order proves nothing from there on.
	for i := range lookalike {
		r, _ := resume(t, cfg, maxLoad, devices, slices.Concat(first[:i], first[i+1:], second))
		requireDevices(t, r, devices)
	}
}
