package plr

// trend is a way in which a device departs from one fixed curve. Each has one number, its size.
type trend int

const (
	steady   trend = iota
	buffered       // a queue absorbs so many frames, which lets short trials pass at higher loads
	drifting       // the critical load moves by so many frames per second each second
	trends
)

// loadShift is what one unit of the trend adds to a trial's load, to make it as hard as an endless
// trial on the device as it is now.
func (t trend) loadShift(age, duration float64) float64 {
	switch t {
	case buffered:
		return -1 / duration
	case drifting:
		return age
	}
	return 0
}

// load is the observation's load, adjusted for a trend of this size.
func (t trend) load(o *observation, size float64) float64 {
	return max(o.load+size*t.loadShift(o.age, o.duration), o.load/1000)
}

// adjustedLoad is as hard on the device as the observation's would be in an endless trial now.
func (e *estimator) adjustedLoad(o *observation) float64 {
	if e.trend == steady && o.lost == 0 {
		return o.sustained()
	}
	return e.trend.load(o, e.given.size)
}

// dropOutdated fits the later half of the soak alone, since a drift is seldom straight for long.
// It returns the trials of the earlier half.
func (e *estimator) dropOutdated(trials int) (outdated []int) {
	var recent []observation
	for _, o := range e.observations {
		if o.age > e.now/2 && o.trial < trials-minTrendTrials {
			outdated = append(outdated, o.trial)
		} else {
			recent = append(recent, o)
		}
	}
	if recent == nil {
		return nil
	}
	e.observations = recent
	m := e.model(drifting)
	e.given = m.refine(m.refine(e.given))
	return outdated
}
