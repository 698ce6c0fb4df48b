package rfc2544

import (
	"context"
	"math"

	"github.com/tgsearch/tgsearch/search"
)

// frameLoss steps down from max load until two successive trials lose nothing.
func (s *suite) frameLoss(ctx context.Context) error {
	lossless := 0
	for share := 1.0; lossless < 2; share = nextShare(share, s.cfg.LossStep) {
		load := share * s.tester.MaxLoad
		if load < s.tester.MinLoad {
			s.notef("The frame loss benchmark reached min load before two successive trials were lossless.")
			return nil
		}
		in := search.Input{Load: load, Duration: s.cfg.LossDuration}
		s.earlier.expect(in)
		trial, err := s.measure(ctx, in)
		if err != nil {
			return err
		}
		s.size.FrameLoss = append(s.size.FrameLoss, LossPoint{
			Load: load, Share: share, Duration: seconds(s.cfg.LossDuration), LossRatio: trial.LossRatio(),
			GeneratorLossRatio: float64(trial.Judged().GeneratorLoss()) / float64(trial.Intended),
		})
		if lossless++; trial.Missing() > 0 {
			lossless = 0
		}
	}
	return nil
}

// nextShare halves once the steps run out, since a device may forward less than one step.
func nextShare(share, step float64) float64 {
	return max(math.Round((share-step)*1e9)/1e9, share/2)
}
