package rfc2544

import "github.com/tgsearch/tgsearch/search"

// Result is what a run has found. Loads are in frames per second, summed over all sending
// ports; times are in seconds; ratios run from 0 to 1.
type Result struct {
	// Sizes holds every frame size that was begun, in the order asked.
	Sizes []Size `json:"sizes"`
	// Deviations are sentences, one for each way in which the run departs from the RFCs. Many
	// depend on the tester, so Run leaves them to result.Document.SetRFC2544.
	Deviations []string `json:"deviations"`
}

// Size holds the benchmarks of one frame size. One that did not run is nil or empty, and
// unless the run was cut short, a note says why.
type Size struct {
	FrameSize int     `json:"frame_size"`          // bytes with FCS
	LineRate  float64 `json:"line_rate,omitempty"` // 0 if the ports have none
	MaxLoad   float64 `json:"max_load"`            // 100% in FrameLoss
	// Required is what the throughput has to reach, or 0. Run leaves it to its caller.
	Required float64 `json:"required_load,omitempty"`

	Throughput *search.GoalResult `json:"throughput"` // its lower bound is the throughput
	Latency    *Latency           `json:"latency"`
	FrameLoss  []LossPoint        `json:"frame_loss,omitempty"` // from max load down
	BackToBack *BackToBack        `json:"back_to_back"`

	// ThroughputTrials are those from which Throughput follows.
	ThroughputTrials []search.Trial `json:"-"`
	// GeneratorDecided says that the tester's own losses set the throughput's upper bound.
	GeneratorDecided bool `json:"generator_decided"`
	// Notes are sentences on what limits or qualifies the figures of this size.
	Notes []string `json:"notes,omitempty"`
}

// Latency is the one-way delay at the throughput, over all directions and repetitions.
type Latency struct {
	Load        float64 `json:"load"`
	Duration    float64 `json:"duration"` // of each trial
	Repetitions int     `json:"repetitions"`
	LossRatio   float64 `json:"loss_ratio"`

	Min    float64 `json:"min"` // the delay without queueing
	Median float64 `json:"median"`
	Mean   float64 `json:"mean"` // the figure that RFC 2544 asks for
	P99    float64 `json:"p99"`
	Max    float64 `json:"max"`
}

// LossPoint is one trial of the frame loss benchmark.
type LossPoint struct {
	Load     float64 `json:"load"`
	Share    float64 `json:"share"` // of max load
	Duration float64 `json:"duration"`
	// LossRatio counts every missing frame. GeneratorLossRatio is the part of it that the
	// tester failed to send or to receive.
	LossRatio          float64 `json:"loss_ratio"`
	GeneratorLossRatio float64 `json:"generator_loss_ratio"`
}

// BackToBack is the longest burst that lost nothing, in frames summed over all sending ports.
type BackToBack struct {
	Load        float64 `json:"load"` // within a burst: max load, unless the tester needed a lower one
	Repetitions int     `json:"repetitions"`

	// The inputs of the binary search, which runs from 0 to Limit: see Config.
	Limit   uint64  `json:"limit,omitempty"` // as it stood after the last repetition
	MinStep uint64  `json:"min_step,omitempty"`
	Width   float64 `json:"width,omitempty"` // if there is no MinStep

	Values []uint64 `json:"values,omitempty"` // one for each repetition
	Step   uint64   `json:"step"`             // the widest gap between a burst that passed and one that did not
	Min    uint64   `json:"min"`
	Max    uint64   `json:"max"`
	Mean   float64  `json:"mean"`
	Stdev  float64  `json:"stdev"`

	// ForwardingRate is the throughput or, where that is too coarse, the rate during long bursts.
	ForwardingRate float64 `json:"forwarding_rate,omitempty"`
	// BufferFrames is Mean, less what the device forwarded during the burst. Its range covers all
	// repetitions, the step, the lag that was tolerated and the doubt about ForwardingRate. With
	// AtLeast it has no upper end.
	BufferFrames float64 `json:"buffer_frames"`
	BufferLower  float64 `json:"buffer_frames_lower,omitempty"`
	BufferUpper  float64 `json:"buffer_frames_upper,omitempty"`
	// The buffer times are Mean and BufferFrames over the line rate, or over Load if there is none.
	ImpliedBufferTime   float64 `json:"implied_buffer_time"`
	CorrectedBufferTime float64 `json:"corrected_buffer_time"`

	// AtLeast says that the tester or the highest limit ended a search, not the device, so
	// the true figures may be higher.
	AtLeast bool `json:"at_least"`
	// Repeated counts the bursts that the tester disturbed and that were therefore set aside.
	Repeated int `json:"repeated"`
}
