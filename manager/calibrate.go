package manager

import (
	"context"
	"errors"

	"github.com/tgsearch/tgsearch/manager/internal/config"
	"github.com/tgsearch/tgsearch/manager/internal/measure"
	"github.com/tgsearch/tgsearch/search"
)

var calibrateProcedure = controller[calibration]{
	configure: configureCalibration,
	search:    calibrate,
	repeats:   func(calibration) measure.Repeats { return zeroLoss },
}

type calibration struct {
	search.Limits
	config.Repetition
}

func configureCalibration(s *config.Settings, limits search.Limits, _ *loads) calibration {
	return calibration{Limits: limits, Repetition: s.Calibrate}
}

func calibrate(ctx context.Context, r *run, m search.Measurer, c calibration) (err error) {
	r.doc.Ceiling, err = measure.Confirm(ctx, m, c.Limits, c.Duration, c.Count, r.journal.Earlier())
	if errors.Is(err, measure.ErrUnconfirmed) {
		return nil // no ceiling is a result, which its check reports
	}
	return err
}
