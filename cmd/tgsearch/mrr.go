package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/tgsearch/tgsearch/internal/config"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mrr"
)

func newMRRCommand() *cobra.Command {
	return measuring(&cobra.Command{
		Use:   "mrr",
		Short: "Measure the maximum receive rate",
		Long:  "Offer max load several times, and report what the device forwards, whatever it loses.",
		Example: `  tgsearch mrr --count 5 --duration 200ms
  sudo tgsearch mrr --port 3b:00.0 --port 3b:00.1 --require 20M`,
	}, controller[mrr.Config]{
		configure: configureMRR, search: measureMRR, time: func(c mrr.Config) time.Duration { return c.Duration * time.Duration(c.Count) }}.job())
}

func configureMRR(s *config.Settings, limits search.Limits, _ *loads) mrr.Config {
	limits.MinLoad = limits.MaxLoad // the only load
	return mrr.Config{Limits: limits, Duration: s.MRR.Duration, Count: s.MRR.Count}
}

func measureMRR(ctx context.Context, r *session, m search.Measurer, cfg mrr.Config) error {
	r.doc.Setup.MinLoad = cfg.MinLoad
	cfg.Progress = func(rates mrr.Result) { r.view.Estimate(&rates.Estimate) }
	rates, err := mrr.Measure(ctx, m, cfg)
	r.doc.SetMRR(rates)
	r.require("the maximum receive rate", rates.Estimate.Load)
	return err
}
