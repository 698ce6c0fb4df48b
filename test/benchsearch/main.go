// Benchsearch prints the trial seconds that binary search, MDR and MLRsearch spend on the same
// simulated devices and goals.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"text/tabwriter"
	"time"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/binary"
	"github.com/tgsearch/tgsearch/search/mdr"
	"github.com/tgsearch/tgsearch/search/mlr"
	"github.com/tgsearch/tgsearch/search/sim"
)

// The goals are MDR's defaults, which the other two searches can express.
const (
	duration = 30 * time.Second
	width    = 0.005
	pdrLoss  = 0.005
	runs     = 50
)

var limits = search.Limits{MinLoad: 18002, MaxLoad: 29.76e6}

var devices = []struct {
	name string
	sim.Device
}{
	{"hard limit", sim.Device{}},
	{"deep buffer", sim.Device{Buffer: 1e6}},
	{"collapse", sim.Device{Collapse: 0.5}},
	{"soft knee", sim.Device{Knee: 0.01}},
	{"noisy", sim.Device{Jitter: 0.01, Buffer: 1024, Stalls: 0.1, Stall: 100 * time.Microsecond}},
}

type controller func(context.Context, search.Measurer) ([]search.GoalResult, error)

func bisect(lossRatio float64) controller {
	return func(ctx context.Context, m search.Measurer) ([]search.GoalResult, error) {
		return binary.Search(ctx, m, binary.Config{Limits: limits, Mode: binary.Internal, LossRatio: lossRatio, Width: width, Duration: duration})
	}
}

func searchMDR(ctx context.Context, m search.Measurer) ([]search.GoalResult, error) {
	cfg := mdr.DefaultConfig()
	cfg.Limits, cfg.LossRatio, cfg.Width, cfg.FinalDuration = limits, pdrLoss, width, duration
	return mdr.Search(ctx, m, cfg)
}

func searchMLR(ctx context.Context, m search.Measurer) ([]search.GoalResult, error) {
	ndr := search.Goal{FinalDuration: duration, DurationSum: duration, InitialDuration: time.Second, Width: width}
	pdr := ndr
	pdr.LossRatio = pdrLoss
	return mlr.Search(ctx, m, mlr.Config{Limits: limits, Goals: []search.Goal{ndr, pdr}})
}

// meanSeconds runs c on the device at capacities that rise geometrically from 1 to 20 Mpps.
func meanSeconds(c controller, d sim.Device) (float64, error) {
	var total time.Duration
	for i := range uint64(runs) {
		d.Capacity = 1e6 * math.Pow(20, float64(i)/(runs-1))
		m := sim.New(d, i)
		results, err := c(context.Background(), m)
		if err != nil {
			return 0, err
		}
		for _, r := range results {
			if !r.Regular() {
				return 0, fmt.Errorf("capacity %.0f gives the irregular result %+v", d.Capacity, r)
			}
		}
		total += m.Elapsed()
	}
	return total.Seconds() / runs, nil
}

func bench(out io.Writer) error {
	fmt.Fprintf(out, "Trial seconds to a width of %v%% with final trials of %v; mean of %d simulated devices from 1 to 20 Mpps.\n", 100*width, duration, runs)
	fmt.Fprintf(out, "Binary search finds one rate; MDR and MLRsearch find both NDR and PDR (%v%%).\n\n", 100*pdrLoss)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "device\tbinary NDR\tbinary PDR\tMDR\tMLRsearch\tMDR / binary PDR\t")
	for _, d := range devices {
		var seconds [4]float64
		for i, c := range []controller{bisect(0), bisect(pdrLoss), searchMDR, searchMLR} {
			var err error
			if seconds[i], err = meanSeconds(c, d.Device); err != nil {
				return fmt.Errorf("%s: %w", d.name, err)
			}
		}
		fmt.Fprintf(table, "%s\t%.0f\t%.0f\t%.0f\t%.0f\t%.2f\t\n", d.name, seconds[0], seconds[1], seconds[2], seconds[3], seconds[2]/seconds[1])
	}
	return table.Flush()
}

func main() {
	if err := bench(os.Stdout); err != nil {
		log.Fatal(err)
	}
}
