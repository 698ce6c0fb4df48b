package manager

import (
	"context"
	"time"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mrr"
)

var mrrProcedure = controller[mrr.Config]{
	configure: configureMRR,
	search:    measureMRR,
	time:      func(c mrr.Config) time.Duration { return c.Duration * time.Duration(c.Count) },
}

func configureMRR(s *config.Settings, limits search.Limits, _ *loads) mrr.Config {
	limits.MinLoad = limits.MaxLoad // the only load
	return mrr.Config{Limits: limits, Duration: s.MRR.Duration, Count: s.MRR.Count}
}

func measureMRR(ctx context.Context, r *run, m search.Measurer, cfg mrr.Config) error {
	r.doc.Setup.MinLoad = cfg.MinLoad
	cfg.Earlier = r.journal.Earlier()
	cfg.Progress = func(rates mrr.Result) { r.showEstimate(&rates.Estimate) }
	rates, err := mrr.Measure(ctx, m, cfg)
	r.doc.SetMRR(rates)
	return err
}
