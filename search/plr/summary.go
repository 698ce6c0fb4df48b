package plr

import (
	"math"
	"slices"

	"github.com/tgsearch/tgsearch/search"
)

const (
	// minWeight keeps both functions in the interval: the device follows neither exactly.
	minWeight = 0.15
	// minTrials is how many trials it takes to tell a device's curve from its noise.
	minTrials = 8
	// nearCeiling is as close as an estimate comes to a ceiling, which varies from trial to trial.
	nearCeiling = 0.98
)

// summarize fills in the result from the fitters' samples.
func (e *estimator) summarize(result *Result, records []record) {
	stretch, erf := &e.fitters[0], &e.fitters[1]
	stretch.weight = 0.5
	if odds := math.Exp(erf.logEvidence - stretch.logEvidence); !math.IsNaN(odds) {
		stretch.weight = minWeight + (1-2*minWeight)/(1+odds)
	}
	erf.weight = 1 - stretch.weight

	fits := make([]Fit, len(e.fitters))
	e.pooled = e.pooled[:0]
	for i := range e.fitters {
		f, from := &e.fitters[i], len(e.pooled)
		for _, s := range f.samples {
			if s.weight > 1e-7 {
				e.pooled = append(e.pooled, weighted{s.curve.criticalLoad(e.cfg.Target-e.floor(), e.cfg.Limits), s.weight * f.weight})
			}
		}
		fits[i] = Fit{f.function, e.estimate(e.pooled[from:]), f.weight, f.centre.mrr, f.centre.spread, e.floor()}
	}
	estimate := e.estimate(e.pooled)
	e.critical = quantile(e.pooled, 0.5)

	if e.horizon > 0 { // the curves know little of such losses, so no load that never lost is ruled out
		estimate.Upper = max(estimate.Upper, e.lowestLossAbove(0))
		estimate.Stdev = max(estimate.Stdev, (estimate.Upper-estimate.Lower)/(2*z95))
	}
	if passed, forwarded, ok := e.gap(); ok { // the curves are too vague to rule that rate out
		estimate.Lower = e.clamp(min(estimate.Lower, max(passed, forwarded)))
	}
	goal := search.Goal{LossRatio: e.cfg.Target, ExceedRatio: 0.5}
	result.GeneratorLimited = estimate.Upper >= nearCeiling*e.ceiling && goal.GeneratorDecided(e.overCeiling)
	switch {
	case e.critical >= e.cfg.MaxLoad && e.lossRatioAt(records, e.cfg.MaxLoad) <= e.cfg.Target:
		result.Irregularity = search.MaxLoadIsLowerBound
	case e.critical <= e.cfg.MinLoad && e.lossRatioAt(records, e.cfg.MinLoad) > e.cfg.Target:
		result.Irregularity = search.MinLoadIsUpperBound
	case len(records) >= minTrials && finite(estimate):
		result.Estimate, result.Fits = &estimate, fits
		if last := len(e.history) - 1; last >= 0 && e.history[last].Trial == result.Trials {
			e.history = slices.Clip(e.history[:last]) // so that append copies: earlier Results share the array
		}
		e.history = append(e.history, Point{result.Trials, result.Time, estimate})
		switch chosen := e.survey.chosen(); e.survey.best {
		case drifting:
			result.Drift = &Drift{chosen.size, math.Sqrt(chosen.sizeVariance())}
		case buffered:
			result.Buffer = chosen.size
		}
	}
	result.History = slices.Clip(e.history)
}

// lossRatioAt pools the trials at load that count. Without any it is NaN.
func (e *estimator) lossRatioAt(records []record, load float64) float64 {
	var lost, offered float64
	for _, o := range e.observations {
		if r := records[o.trial]; r.load == load {
			lost, offered = lost+o.lost, offered+float64(r.Intended)
		}
	}
	return lost / offered
}
