package plr

import (
	"math"

	"github.com/tgsearch/tgsearch/search"
)

// minWeight keeps both functions in the interval: the device follows neither exactly.
const minWeight = 0.15

// integrate samples each function's posterior, for the given trend and noise, and mixes the two.
func (e *estimator) integrate(rounds []int) (search.Estimate, []Fit) {
	m := e.model(e.trend)
	m.expect(e.given.mode)
	m.likelihood, m.pinned = e.cfg.Likelihood, true
	m.likelihood.weigh(m.observations, e.given.noise)
	for i := range e.fitters {
		e.fitters[i].update(m, e.given.mode, rounds)
	}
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
				e.pooled = append(e.pooled, weighted{s.curve.criticalLoad(e.cfg.Target, e.cfg.Limits), s.weight * f.weight})
			}
		}
		fits[i] = Fit{Function: f.function, Estimate: e.estimate(e.pooled[from:]), Weight: f.weight, MRR: f.centre.mrr, Spread: f.centre.spread}
	}
	estimate := e.estimate(e.pooled)
	e.critical = quantile(e.pooled, 0.5)
	return estimate, fits
}

// plain is the estimate from the trials of the latest update, for a device without a buffer or a drift.
func (e *estimator) plain(records []record) *search.Estimate {
	p := newEstimator(e.cfg)
	p.gather(records)
	p.workingRate, p.given = e.workingRate, e.survey.candidates[steady]
	p.allowMisfit()
	estimate, _ := p.integrate(finalRounds)
	if !finite(estimate) {
		return nil
	}
	return &estimate
}

// anchor is the load at which the device is expected to lose at the working rate.
func (e *estimator) anchor() (load float64) {
	for i := range e.fitters {
		load += e.fitters[i].weight * math.Exp(e.fitters[i].posterior.mean.logAnchor)
	}
	return load
}
