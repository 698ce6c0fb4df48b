package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tgsearch/tgsearch/internal/config"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mlr"
)

func newMLRCommand() *cobra.Command {
	return measuring(&cobra.Command{
		Use:   "mlr",
		Short: "Find NDR, PDR or any other loss goals with MLRsearch",
		Long: `Find the highest load that meets each of several loss goals, with MLRsearch. By
default the goals are NDR (no loss) and PDR (0.5% loss), in trials of 1 s.`,
		Example: `  tgsearch mlr --preset quick --dut rate=5M,buffer=1024
  sudo tgsearch mlr --port 3b:00.0 --port 3b:00.1 --frame-size imix --out run1
  tgsearch mlr --goal loss=0 --goal loss=1e-4,duration=5s,sum=15s --json`,
	}, controller[mlr.Config]{configure: configureMLR, search: searchMLR}.job())
}

func configureMLR(s *config.Settings, limits search.Limits, _ *loads) mlr.Config {
	return mlr.Config{Limits: limits, Goals: s.MLR.Goals, Timeout: s.MLR.Timeout}
}

func searchMLR(ctx context.Context, r *session, m search.Measurer, cfg mlr.Config) error {
	cfg.Progress = r.view.Goals
	goals, err := mlr.Search(ctx, m, cfg)
	r.setGoals(goals)
	switch {
	case errors.Is(err, mlr.ErrTimeout):
		return missedf("%w; raise --timeout, or shorten the goals", err)
	case err == nil && r.settings.MLR.Latency:
		return measureLatency(ctx, r, m, goals)
	}
	return err
}

// measureLatency runs a trial at each of CSIT's shares of PDR, which is here the lower bound of
// the goal that tolerates the most loss.
func measureLatency(ctx context.Context, r *session, m search.Measurer, goals []search.GoalResult) error {
	pdr := slices.MaxFunc(goals, func(a, b search.GoalResult) int { return cmp.Compare(a.LossRatio, b.LossRatio) })
	if pdr.LowerBound == 0 {
		return nil
	}
	r.doc.Trials, _ = r.journal.Trials() // bounds must follow from this list, so it ends here
	for _, share := range []float64{0.9, 0.5, 0.1} {
		r.view.Phase(fmt.Sprintf("latency at %.0f%%", 100*share))
		t, err := m.Measure(ctx, search.Input{Load: share * pdr.LowerBound, Duration: pdr.FinalDuration})
		if err = cmp.Or(err, t.Validate()); err != nil {
			return err
		}
		r.doc.Latency = append(r.doc.Latency, result.LatencyTrial{Share: share, Trial: t})
	}
	return nil
}
