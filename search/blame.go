package search

import "time"

// DeviceExceeds reports whether the device's own loss is above a loss ratio, among the frames
// that it was offered.
func (c Counts) DeviceExceeds(lossRatio float64) bool {
	return float64(c.DeviceLoss()) > lossRatio*float64(c.Intended-c.Unsent())
}

// GeneratorDecided reports whether trials miss the goal only through the tester's own losses:
// without those, too little of their time would have been high-loss.
func (g Goal) GeneratorDecided(trials []Trial) bool {
	var all, byDevice, byGenerator time.Duration
	for _, t := range trials {
		all += t.EffectiveDuration
		switch {
		case t.DeviceExceeds(g.LossRatio):
			byDevice += t.EffectiveDuration
		case t.LossRatio() > g.LossRatio:
			byGenerator += t.EffectiveDuration
		}
	}
	return byGenerator > 0 && float64(byDevice) <= g.ExceedRatio*float64(all)
}
