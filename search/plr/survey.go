package plr

import "math"

// survey learns what the two-parameter integration takes as given: the noise and the trend. It
// fits the stretch function under each trend and keeps the one that explains the losses best.
type survey struct {
	candidates [trends]candidate
	best       trend
	compared   bool // the latest update tried every trend
}

// candidate is the best fit under one trend.
type candidate struct {
	mode
	noise
	score float64
}

const (
	// trendPenalty is the log-probability by which a trend has to beat a steady device.
	trendPenalty = 6
	// minTrendTrials keeps a trend from being read into the first, scattered trials.
	minTrendTrials = 12
)

func (s *survey) chosen() candidate { return s.candidates[s.best] }

// begin starts from the forwarding rate of one trial.
func (s *survey) begin(o observation) candidate {
	mrr := max(o.load-o.rate(), 2)
	s.candidates[steady] = candidate{mode: mode{curve: newCurve(Stretch, mrr, max(1, mrr/100))}, noise: noise{dispersion: 1}}
	return s.chosen()
}

// advance lets seconds pass, because a drifting curve describes the present.
func (s *survey) advance(seconds float64) {
	c := &s.candidates[drifting]
	c.curve.mrr = max(c.curve.mrr+c.size*seconds, 2*c.curve.spread)
}

func (s *survey) update(m model) {
	s.best, s.compared = steady, len(m.observations) >= minTrendTrials
	for m.trend = range trends {
		if m.trend != steady && !s.compared {
			return
		}
		// Beside the earlier fit goes a fresh one, in case the earlier is caught in a corner.
		c := m.refine(s.restart(&m))
		if earlier := s.candidates[m.trend]; earlier.dispersion > 0 {
			if earlier = m.refine(earlier); !(c.score > earlier.score+0.01) {
				c = earlier
			}
		}
		s.candidates[m.trend] = c
		// A modest gain may only mean that the steady fit fell short of its peak.
		gain, clear := c.score-s.candidates[steady].score, c.size*c.size > 9*c.sizeVariance()
		if c.score > s.chosen().score && (gain > trendPenalty && clear || gain > 3*trendPenalty) {
			s.best = m.trend
		}
	}
}

// doubt is the variance of the load at a loss rate, from a buffer or a drift that is likely but
// was not chosen.
func (s *survey) doubt(rate float64) (variance float64) {
	if !s.compared {
		return 0
	}
	toBeat := s.chosen().score
	if s.best == steady {
		toBeat += trendPenalty
	}
	for _, c := range s.candidates[buffered : drifting+1] {
		shift := c.curve.loadAt(rate) - s.chosen().curve.loadAt(rate)
		variance += shift * shift / (1 + math.Exp(toBeat-c.score))
	}
	return variance
}

// restart is a start for m's trend that owes nothing to its earlier fits.
func (s *survey) restart(m *model) candidate {
	c := s.candidates[steady]
	if m.trend != steady {
		return c
	}
	load := c.curve.loadAt(m.workingRate)
	if fresh, ok := Stretch.curveThrough(load, m.workingRate, max(1, load/100)); ok {
		c.curve = fresh
	}
	return c
}

// refine fits the curve for the candidate's noise, then the noise for that curve.
func (m *model) refine(c candidate) candidate {
	m.expect(c.mode)
	m.likelihood.weigh(m.observations, c.noise)
	c.mode = m.climb(c.mode)
	m.expect(c.mode)
	c.noise, c.score = learnNoise(m.observations)
	return c
}

// expect sets the observations' means.
func (m *model) expect(at mode) {
	for i := range m.observations {
		o := &m.observations[i]
		o.mean = math.Exp(m.logRate(o, at.curve, at.size)) * o.duration
	}
}
