package plr

import (
	"math/rand/v2"
)

// estimator turns trials into a Result and a plan for the next loads. It is used by one
// goroutine at a time, and what it returns depends only on the sequence of its inputs.
type estimator struct {
	cfg Config
	evidence
	survey  survey
	given   candidate // the trend and the noise that the integration takes as given
	fitters [2]fitter
	pooled  []weighted // scratch space

	bracket      bracket // of loads that are adjusted for the trend
	trend        trend   // the survey's, unless the trials contradict its curve
	contradicted bool
	trusted      bool // the trials support the curves and do not contradict them

	rare      []observation // those with rare bursts, which the curves do not see
	rareBurst float64       // frames in the largest

	workingRate float64 // frames lost per second at the loads that trials aim for
	critical    float64 // the latest estimate, within the limits
	now         float64 // seconds since the search began
	history     []Point
}

func newEstimator(cfg Config) *estimator {
	e := &estimator{cfg: cfg, critical: cfg.MaxLoad}
	for i, function := range []Function{Stretch, Erf} {
		e.fitters[i].function = function
		e.fitters[i].random = rand.New(rand.NewPCG(cfg.Seed, uint64(i)))
	}
	return e
}

// wantedBursts is how many bursts of loss a search should see in its time so far. Where the
// target would yield fewer, trials run at a higher loss rate and the curves bridge the gap.
const wantedBursts = 50

// maxWorkingRatio keeps huge bursts from driving the trials deep into overload.
const maxWorkingRatio = 0.01

// update takes in all trials so far. Rounds are the sample counts of the integration.
func (e *estimator) update(records []record, rounds []int) (Result, plan) {
	e.gather(records)
	result := Result{Target: e.cfg.Target, Likelihood: e.cfg.Likelihood, Trials: len(records), Time: records[len(records)-1].end}
	if len(e.observations) == 0 {
		result.SetAside = e.setAside(records)
		return result, openingPlan(e.cfg.Limits)
	}
	if e.workingRate == 0 {
		e.given = e.survey.begin(e.observations[0])
	}
	e.survey.advance(result.Time - e.now)
	e.now = result.Time
	e.partRareBursts()
	e.workingRate = max(e.cfg.Target*e.critical, min(wantedBursts*e.given.dispersion/e.now, maxWorkingRatio*e.critical))
	e.allowMisfit()

	e.survey.update(e.model(steady))
	e.trend, e.given = e.survey.best, e.survey.chosen()
	e.check(len(records))
	e.trusted = !e.contradicted && e.nearLosses(0) >= supportTrials && !e.fewLargeBursts()
	e.summarize(&result, records, rounds)
	result.SetAside = e.setAside(records)
	return result, e.plan(len(records))
}

func (e *estimator) model(t trend) model {
	return model{function: Stretch, likelihood: Bursty, trend: t, observations: e.observations,
		workingRate: e.workingRate, maxLoad: e.cfg.MaxLoad}
}
