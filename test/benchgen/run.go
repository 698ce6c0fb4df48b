package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/result"
)

const manyFlows = "--flows=65536"

func (b *bench) trials(args ...string) (doc result.Document) {
	cmd := exec.Command(b.binary, slices.Concat([]string{"trial", "--json", "--quiet"}, args)...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(out, &doc)
	}
	if err != nil {
		log.Fatalf("%v: %v", cmd.Args, err)
	}
	return doc
}

// flatOut gives the frames per second that get through when far more is asked for.
func (b *bench) flatOut(duration time.Duration, args ...string) float64 {
	trial := b.trials(append(args, "--load=5G", "--duration="+duration.String())...).Trials[0]
	if args[0] != "--port=null" && trial.Received != trial.Sent {
		log.Fatalf("%v: sent %d frames, but verified %d", args, trial.Sent, trial.Received)
	}
	return float64(trial.Sent) / (trial.Duration + trial.Overtime).Seconds()
}

type testpmdMode struct {
	device, mode string
	counter      *regexp.Regexp
}

var (
	txonly  = testpmdMode{"net_null0,no-rx=1", "txonly", regexp.MustCompile(`Tx-pps: *(\d+)`)}
	flowgen = testpmdMode{"net_ring0", "flowgen", regexp.MustCompile(`Rx-pps: *(\d+)`)}
)

// rate gives the frames per second of testpmd's best whole second, with the burst and cache
// sizes that make it fastest.
func (m testpmdMode) rate(core int) (best float64) {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	args := fmt.Sprintf("--no-pci --no-huge -m 512 --no-shconf --no-telemetry --lcores 0@0,1@%d --vdev %s -- "+
		"--forward-mode=%s --txpkts=60 --burst=64 --mbcache=512 --total-num-mbufs=8192 --no-mlockall --stats-period=1", core, m.device, m.mode)
	// At the priority that our own worker takes where it may.
	cmd := exec.CommandContext(ctx, "nice", slices.Concat([]string{"-n", "-20", "dpdk-testpmd"}, strings.Fields(args))...)
	cmd.Cancel = func() error { return cmd.Process.Signal(unix.SIGINT) }
	cmd.WaitDelay = 5 * time.Second
	out, err := cmd.CombinedOutput()
	for _, match := range m.counter.FindAllSubmatch(out, -1) {
		rate, _ := strconv.ParseFloat(string(match[1]), 64)
		best = max(best, rate)
	}
	if best == 0 {
		log.Fatalf("dpdk-testpmd gave no rate: %v\n%s", err, out)
	}
	return best
}
