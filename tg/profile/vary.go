package profile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// Vary says how a stream's ranges make its flows. Every flow is sent equally often.
type Vary string

const (
	// VaryProduct makes every combination of the ranges' values. It is the default.
	VaryProduct Vary = "product"
	// VaryTogether advances all ranges at once, and each wraps by itself.
	VaryTogether Vary = "together"
	// VaryRandom shuffles the combinations by the stream's Seed. Of more than MaxFlows, it draws
	// so many.
	VaryRandom Vary = "random"
)

// countFlows checks the stream's ranges, and returns how many flows they make.
func (s Stream) countFlows(ranges []valueRange) (int, error) {
	if err := within("flow count", s.Flows, 0, MaxFlows); err != nil {
		return 0, err
	}
	if !slices.Contains([]Vary{"", VaryProduct, VaryTogether, VaryRandom}, s.Vary) {
		return 0, fmt.Errorf("unknown way to vary %q: use product, together or random", s.Vary)
	}
	if s.Seed != 0 && s.Vary != VaryRandom {
		return 0, fmt.Errorf("seed %d has nothing to shuffle: set vary to random, or leave the seed out", s.Seed)
	}
	var varying []valueRange
	for _, r := range ranges {
		switch err := r.check(); {
		case err != nil:
			return 0, err
		case r.Count <= 1:
		case s.Flows > 0:
			return 0, fmt.Errorf("both a flow count and a %s range: give one of them", r.name)
		case r.Repeat > 0 && s.Vary != VaryTogether:
			return 0, fmt.Errorf("the %s range has a repeat, which is for ranges that advance together: set vary to together", r.name)
		default:
			varying = append(varying, r)
		}
	}
	switch {
	case len(varying) > MaxFields:
		return 0, fmt.Errorf("more than %d ranges in one stream: fix one, or split the stream", MaxFields)
	case s.Flows > 0:
		return s.Flows, nil
	case s.Vary == VaryTogether:
		return flowsTogether(varying)
	}
	flows := 1
	for _, r := range varying {
		if flows*r.Count > MaxFlows && s.Vary != VaryRandom {
			return 0, fmt.Errorf("the ranges multiply to more than %d flows: shorten one, or set vary to together or random", MaxFlows)
		}
		flows = min(flows*r.Count, MaxFlows)
	}
	return flows, nil
}

// flowsTogether returns after how many flows all ranges are back at their first values. None of
// those comes twice, as long as the faster ranges tell apart the flows that share a repeated value.
func flowsTogether(ranges []valueRange) (int, error) {
	slices.SortStableFunc(ranges, func(a, b valueRange) int { return a.repeat() - b.repeat() })
	flows := 1
	for _, r := range ranges {
		if flows%r.repeat() != 0 {
			return 0, fmt.Errorf("with a repeat of %d, the %s range would not make distinct flows: use a divisor of %d, the flows of the ranges that advance faster",
				r.Repeat, r.name, flows)
		}
		flows = r.repeat() * frame.LCM(flows/r.repeat(), r.Count)
		if flows > MaxFlows {
			return 0, fmt.Errorf("the ranges wrap together only after more than %d flows: use counts that divide each other", MaxFlows)
		}
	}
	return flows, nil
}

// layout says how the stream's packet changes from flow to flow.
func (s Stream) layout(p *packet, fields []Field, flows int) Layout {
	switch {
	case s.Vary == VaryTogether && s.Flows == 0:
		for i := range fields {
			fields[i].Repeat = max(fields[i].Repeat, 1)
		}
	case s.Vary == VaryRandom:
		// Not by their places, so that a mirror has the same order and draws the same flows.
		slices.SortStableFunc(fields, func(a, b Field) int {
			return cmp.Or(b.Count-a.Count, firstValue(a, p.data)-firstValue(b, p.data), a.Step-b.Step)
		})
	}
	l := p.layout(fields, flows)
	l.Random = s.Vary == VaryRandom && len(fields) > 0
	l.Seed = s.Seed
	return l
}
