package manager

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mlr"
)

var mlrProcedure = controller[mlr.Config]{configure: configureMLR, search: searchMLR, repeats: repeatsOfMLR}

func configureMLR(s *config.Settings, limits search.Limits, _ *loads) mlr.Config {
	return mlr.Config{Limits: limits, Goals: s.MLR.Goals, Timeout: s.MLR.Timeout}
}

func repeatsOfMLR(cfg mlr.Config) measure.Repeats {
	repeats := measure.Repeats{Judged: true, LossRatio: 1, Timeout: cfg.Timeout}
	for _, goal := range cfg.Goals {
		repeats.LossRatio = min(repeats.LossRatio, goal.LossRatio)
	}
	return repeats
}

func searchMLR(ctx context.Context, r *run, m search.Measurer, cfg mlr.Config) error {
	cfg.Progress = r.showGoals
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
func measureLatency(ctx context.Context, r *run, m search.Measurer, goals []search.GoalResult) error {
	pdr := slices.MaxFunc(goals, func(a, b search.GoalResult) int { return cmp.Compare(a.LossRatio, b.LossRatio) })
	if pdr.LowerBound == 0 {
		return nil
	}
	r.doc.Trials, _ = r.journal.Trials() // bounds must follow from this list, so it ends here
	for _, share := range []float64{0.9, 0.5, 0.1} {
		r.showPhase(fmt.Sprintf("latency at %.0f%%", 100*share))
		t, err := search.Perform(ctx, m, search.Input{Load: share * pdr.LowerBound, Duration: pdr.FinalDuration})
		if err != nil {
			return err
		}
		r.doc.Latency = append(r.doc.Latency, result.LatencyTrial{Share: share, Trial: t})
	}
	return nil
}
