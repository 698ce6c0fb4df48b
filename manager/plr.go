package manager

import (
	"context"
	"time"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/plr"
)

var plrProcedure = controller[plr.Config]{
	configure: configurePLR,
	search:    searchPLR,
	time:      func(c plr.Config) time.Duration { return c.Time },
}

func configurePLR(s *config.Settings, limits search.Limits, _ *loads) plr.Config {
	cfg := s.PLR
	cfg.Limits = limits
	return cfg
}

func searchPLR(ctx context.Context, r *run, m search.Measurer, cfg plr.Config) error {
	cfg.Progress = func(soak plr.Result) { r.showEstimate(soak.Estimate) }
	cfg.Earlier = r.journal.Earlier()
	soak, err := plr.Search(ctx, m, cfg)
	r.doc.SetPLR(soak)
	return err
}
