package manager

import (
	"context"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/binary"
)

var binaryProcedure = controller[binary.Config]{
	configure: configureBinary,
	search:    searchBinary,
	repeats:   func(c binary.Config) measure.Repeats { return measure.Repeats{Judged: true, LossRatio: c.LossRatio} },
}

func configureBinary(s *config.Settings, limits search.Limits, l *loads) binary.Config {
	cfg := s.Binary.Config
	cfg.Limits = limits
	cfg.AbsoluteWidth = l.of("--absolute-width", s.Binary.Absolute)
	low := l.of("--start", s.Binary.Start[0])
	high := l.of("--start", s.Binary.Start[1])
	if low > 0 && high > 0 {
		cfg.StartLow, cfg.StartHigh = low, high
	}
	return cfg
}

func searchBinary(ctx context.Context, r *run, m search.Measurer, cfg binary.Config) error {
	cfg.Earlier = r.journal.Earlier()
	cfg.Progress = r.showGoals
	goals, err := binary.Search(ctx, m, cfg)
	r.doc.SetGoals(goals)
	return err
}
