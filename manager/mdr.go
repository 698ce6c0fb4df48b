package manager

import (
	"context"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mdr"
)

var mdrProcedure = controller[mdr.Config]{
	configure: configureMDR,
	search:    searchMDR,
	repeats:   func(mdr.Config) measure.Repeats { return zeroLoss },
}

func configureMDR(s *config.Settings, limits search.Limits, _ *loads) mdr.Config {
	cfg := s.MDR
	cfg.Limits = limits
	return cfg
}

func searchMDR(ctx context.Context, r *run, m search.Measurer, cfg mdr.Config) error {
	cfg.Earlier = r.journal.Earlier()
	cfg.Progress = r.showGoals
	goals, err := mdr.Search(ctx, m, cfg)
	r.doc.SetGoals(goals)
	return err
}
