package rfc2544

import (
	"context"
	"fmt"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mlr"
)

// Run performs the suite. The same trials always lead to the same next one. On an error or a
// cancelled ctx, Run also returns the results so far.
func Run(ctx context.Context, switchTo SwitchFunc, cfg Config) (Result, error) {
	if err := cfg.Validate(); err != nil {
		return Result{}, err
	}
	sizes := make([]Size, 0, len(cfg.FrameSizes))
	var err error
	for _, frameSize := range cfg.FrameSizes {
		s := suite{cfg: cfg, size: Size{FrameSize: frameSize}}
		if s.tester, err = switchTo(ctx, frameSize); err == nil {
			err = s.run(ctx)
			sizes = append(sizes, s.size)
		}
		if err != nil {
			err = fmt.Errorf("frame size %d: %w", frameSize, err)
			break
		}
	}
	return Result{Sizes: sizes}, err
}

// suite runs the benchmarks of one frame size.
type suite struct {
	cfg    Config
	tester Tester
	size   Size

	deviceLimited bool // the device, not the tester or max load, set the throughput
}

func (s *suite) run(ctx context.Context) error {
	s.size.LineRate, s.size.MaxLoad = s.tester.LineRate, s.tester.MaxLoad
	benchmarks := []struct {
		name Benchmark
		run  func(context.Context) error
	}{
		{BenchmarkThroughput, s.throughput},
		{BenchmarkLatency, s.latency},
		{BenchmarkFrameLoss, s.frameLoss},
		{BenchmarkBackToBack, s.backToBack},
	}
	for _, b := range benchmarks {
		if s.cfg.Progress != nil {
			s.cfg.Progress(Progress{FrameSize: s.size.FrameSize, Benchmark: b.name})
		}
		if err := b.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *suite) measure(ctx context.Context, in search.Input) (search.Trial, error) {
	return search.Perform(ctx, s.tester, in)
}

func (s *suite) notef(format string, args ...any) {
	s.size.Notes = append(s.size.Notes, fmt.Sprintf(format, args...))
}

func (s *suite) throughput(ctx context.Context) error {
	goal := s.cfg.Throughput
	atLoad := map[float64][]search.Trial{}
	watched := search.MeasurerFunc(func(ctx context.Context, in search.Input) (search.Trial, error) {
		trial, err := s.measure(ctx, in)
		if err == nil {
			atLoad[in.Load] = append(atLoad[in.Load], trial)
			s.size.ThroughputTrials = append(s.size.ThroughputTrials, trial)
		}
		return trial, err
	})
	results, err := mlr.Search(ctx, watched, mlr.Config{Limits: s.tester.Limits, Goals: []search.Goal{goal}})
	if len(results) > 0 {
		s.size.Throughput = &results[0]
	}
	if err != nil {
		return err
	}
	r := results[0]
	s.size.GeneratorDecided = goal.GeneratorDecided(atLoad[r.UpperBound])
	switch {
	case r.LowerBound == 0 && s.size.GeneratorDecided:
		s.notef("The tester, not the device, lost frames even at min load, so throughput, latency and back-to-back frames could not be measured.")
	case r.LowerBound == 0:
		s.notef("Frames are lost even at min load, so there is no throughput, and latency and back-to-back frames were not measured.")
	case r.UpperBound == 0:
		s.notef("The device forwards max load, so no burst can fill its buffer, and back-to-back frames were not measured.")
	case s.size.GeneratorDecided:
		s.notef("The tester, not the device, lost the frames at the upper bound, so the throughput may be higher, and back-to-back frames were not measured.")
	default:
		s.deviceLimited = true
	}
	return nil
}
