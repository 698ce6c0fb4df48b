// Benchgen measures the generator against dpdk-testpmd, in turns on one core, and fails if a
// required figure is missed.
//
// Usage: benchgen TGSEARCH
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"time"
)

const rounds = 5

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: benchgen TGSEARCH")
	}
	b := bench{binary: os.Args[1]}
	setup := b.trials("--dut=wire", "--load=1000", "--duration=1ms").Setup.Generator
	b.core, b.hz = setup.Cores[0], float64(setup.TSCHz)
	fmt.Printf("DPDK %s, one worker on core %d, 65,536 flows; medians of %d rounds; cycles of a %.2f GHz TSC\n\n",
		setup.DPDK, b.core, rounds, b.hz/1e9)

	fmt.Printf("%-26s %6s %7s %8s %6s %9s\n", "", "Mpps", "cycles", "testpmd", "ratio", "required")
	b.compare("send", "--port=null", txonly, 1.6)
	b.compare("send and verify", "--dut=wire", flowgen, 2.1)
	b.mixes()

	fmt.Printf("\n%-26s %9s %9s %9s\n", "", "median", "p99", "required")
	b.turnaround("turnaround, no loss", "--dut=wire")
	b.turnaround("turnaround, 1% loss", "--dut=drop=100")
	b.turnaround("turnaround, overload", "--dut=rate=500k,buffer=16")
	b.startUp()
	if b.missed {
		log.Fatal("a required figure was missed")
	}
}

type bench struct {
	binary string
	core   int
	hz     float64
	missed bool
}

func (b *bench) verdict(met bool) string {
	if met {
		return ""
	}
	b.missed = true
	return "  MISSED"
}

func quantile[T float64 | time.Duration](values []T, q float64) T {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1)+0.5)]
}

// compare takes the ratio round by round, so that a slow spell of the machine hits both alike.
func (b *bench) compare(name, port string, peer testpmdMode, required float64) {
	var ours, theirs, ratios []float64
	for i := range rounds {
		ours, theirs = append(ours, b.flatOut(time.Second, port, manyFlows)), append(theirs, peer.rate(b.core))
		ratios = append(ratios, ours[i]/theirs[i])
	}
	rate, ratio := quantile(ours, 0.5), quantile(ratios, 0.5)
	fmt.Printf("%-26s %6.1f %7.1f %8.1f %5.2fx %8.1fx%s\n", name+", 64", rate/1e6, b.hz/rate,
		quantile(theirs, 0.5)/1e6, ratio, required, b.verdict(ratio >= required))
}

func (b *bench) turnaround(name, dut string) {
	var gaps []time.Duration
	for _, trial := range b.trials(dut, manyFlows, "--load=1M", "--duration=1ms", "--count=3001").Trials[1:] {
		gaps = append(gaps, trial.Turnaround)
	}
	p99 := quantile(gaps, 0.99)
	fmt.Printf("%-26s %6.1f us %6.1f us %9s%s\n", name, quantile(gaps, 0.5).Seconds()*1e6, p99.Seconds()*1e6, "1 ms", b.verdict(p99 < time.Millisecond))
}

// startUp times a whole run of one frame, which bounds the time to the first frame.
func (b *bench) startUp() {
	var times []time.Duration
	for range rounds {
		start := time.Now()
		b.trials("--dut=rate=2M", "--load=1000", "--duration=1ms")
		times = append(times, time.Since(start))
	}
	median := quantile(times, 0.5)
	fmt.Printf("%-26s %6d ms %9s %9s%s\n", "start, one frame and exit", median.Milliseconds(), "", "1 s", b.verdict(median < time.Second))
}
