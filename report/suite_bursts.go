package report

import (
	"fmt"
	"math"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/search/rfc2544"
)

// suiteBursts is what RFC 9004 asks for in sections 6.2 and 7.
func suiteBursts(sizes []rfc2544.Size) section {
	s := section{Title: "Back-to-back frames (26.4, RFC 9004)"}
	lengths := newTable(frameHeading, "Mean burst|frames", "Min|frames", "Max|frames", "Std. dev.|frames", "Searches")
	buffers := newTable(frameHeading, "Implied buffer|time", "Corrected buffer|time", "Buffer|frames", "Range|frames")
	inputs := newTable(frameHeading, "Burst rate|Mpps", "Search limit|frames", "Search limit|time", "Min step|as set", "Step|frames")
	var marked bool
	var divisor string
	for _, size := range sizes {
		b := size.BackToBack
		if b == nil {
			continue
		}
		mark, name := "", fmt.Sprint(size.FrameSize)
		if b.AtLeast {
			mark, marked = ">=", true
		}
		lengths.row(name, mark+wholeFrames(b.Mean), format.Count(b.Min), format.Count(b.Max), wholeFrames(b.Stdev), format.Count(b.Repetitions))
		buffers.row(name, mark+format.Seconds(b.ImpliedBufferTime), mark+format.Seconds(b.CorrectedBufferTime), mark+wholeFrames(b.BufferFrames), bufferRange(b))
		if b.Limit == 0 || b.Load <= 0 { // the first release searched otherwise, and kept no inputs
			inputs.row(name, format.Mpps(b.Load), "", "", "", format.Count(b.Step))
			continue
		}
		inputs.row(name, format.Mpps(b.Load), format.Count(b.Limit), format.Seconds(float64(b.Limit)/b.Load), minStep(b), format.Count(b.Step))
		divisor = "the burst rate, as the ports have no line rate"
		if size.LineRate > 0 {
			divisor = "line rate"
		}
	}
	s.table(lengths)
	s.table(buffers)
	s.table(inputs)
	if divisor != "" {
		s.textf("Each search is a binary search from 0 to the limit, without loss verification. Buffer times are at %s.", divisor)
	}
	if marked {
		s.textf(">= means that the generator or the highest limit ended a search, not the device.")
	}
	return s
}

func wholeFrames(n float64) string { return format.Count(int(math.Round(n))) }

func bufferRange(b *rfc2544.BackToBack) string {
	if b.BufferUpper == 0 {
		return ""
	}
	return wholeFrames(math.Floor(b.BufferLower)) + " to " + wholeFrames(math.Ceil(b.BufferUpper))
}

func minStep(b *rfc2544.BackToBack) string {
	if b.MinStep > 0 {
		return format.Count(b.MinStep)
	}
	return format.Exact(b.Width)
}
