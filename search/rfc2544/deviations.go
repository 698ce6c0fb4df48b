package rfc2544

import (
	"fmt"
	"slices"
)

// deviations lists how a run departs from the RFCs, whose demands are the settings of Full.
func deviations(c Config, sizes []Size) (list []string) {
	add := func(applies bool, format string, args ...any) {
		if applies {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	rfc := Full()
	omitted := slices.DeleteFunc(rfc.FrameSizes, func(size int) bool { return slices.Contains(c.FrameSizes, size) })
	add(len(omitted) > 0, "Frame sizes %v of RFC 2544, section 9.1, are left out.", omitted)
	add(c.Drain < rfc.Drain, "After a trial, the wait for frames in flight is not a fixed %v (RFC 2544, section 23).", rfc.Drain)
	add(c.Settle < rfc.Settle, "Between trials and bursts the device rests for %v, not %v (RFC 2544, section 23).", c.Settle, rfc.Settle)

	goal := c.Throughput
	add(goal.FinalDuration < rfc.Throughput.FinalDuration,
		"Throughput trials last %v, not 60s, so the device's buffer can hide a small overload (RFC 2544, section 24).", goal.FinalDuration)
	add(goal.LossRatio > 0, "Throughput tolerates a loss of %.4g%%, not none (RFC 2544, section 26.1).", 100*goal.LossRatio)
	add(goal.ExceedRatio > 0, "Up to %.4g%% of the trials at the throughput may lose frames, not none (RFC 2544, section 26.1).", 100*goal.ExceedRatio)

	add(c.LatencyDuration < rfc.LatencyDuration, "Latency trials last %v, not 120s (RFC 2544, section 26.2).", c.LatencyDuration)
	add(c.LatencyRepetitions < rfc.LatencyRepetitions,
		"Latency repetitions number %d, not %d (RFC 2544, section 26.2).", c.LatencyRepetitions, rfc.LatencyRepetitions)
	add(true, "Latency is taken over the whole trial, not from one tagged frame, and between the tester's own timestamps, "+
		"not by either definition of RFC 1242; it includes the tester's share (RFC 2544, section 26.2).")

	add(c.LossDuration < rfc.LossDuration, "Frame loss trials last %v, not 60s (RFC 2544, section 24).", c.LossDuration)
	add(c.LossStep > rfc.LossStep, "Frame loss is measured in steps of %.4g%%, not 10%% or less (RFC 2544, section 26.3).", 100*c.LossStep)

	add(c.MaxBurst < rfc.MaxBurst, "Bursts last at most %v, not up to %v (RFC 9004).", c.MaxBurst, rfc.MaxBurst)
	add(c.BurstRepetitions < rfc.BurstRepetitions,
		"Back-to-back repetitions number %d, not %d (RFC 2544, section 26.4).", c.BurstRepetitions, rfc.BurstRepetitions)

	const standIn = "max load stands in for the media's frame rate in the frame loss and back-to-back benchmarks (RFC 2544, sections 26.3 and 26.4)."
	add(slices.ContainsFunc(sizes, func(s Size) bool { return s.LineRate == 0 }), "The ports have no line rate, so %s", standIn)
	add(slices.ContainsFunc(sizes, func(s Size) bool { return s.MaxLoad < 0.999*s.LineRate }), "Max load is below line rate, and %s", standIn)
	add(true, "No routing updates are sent, and learning frames are not repeated before each trial (RFC 2544, section 23).")
	add(true, "The modifiers of RFC 2544, section 11, and its system recovery and reset benchmarks are not run.")
	return list
}
