package report

import (
	"fmt"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// measure is a figure of one run. Figures with the same name are compared.
type measure struct {
	name   string
	value  *Value
	ranged bool
}

func measures(d *result.Document) (list []measure) {
	uses := map[string]int{}
	add := func(name string, ranged bool, load, lower, upper float64) {
		if uses[name]++; uses[name] > 1 {
			name = fmt.Sprintf("%s #%d", name, uses[name])
		}
		m := measure{name: name, ranged: ranged}
		if load > 0 {
			m.value = &Value{Load: load, Lower: lower}
			if upper > 0 {
				m.value.Upper = &upper
			}
		}
		list = append(list, m)
	}
	bounds := func(name string, g search.GoalResult) { add(name, true, g.LowerBound, g.LowerBound, g.UpperBound) }
	for _, g := range d.Goals {
		if g.LossRatio == 0 {
			bounds("NDR", g.GoalResult)
		} else {
			bounds("PDR "+format.Exact(g.LossRatio), g.GoalResult)
		}
	}
	switch trials := d.Measured(); {
	case d.RFC2544 != nil:
		for _, size := range d.RFC2544.Sizes {
			if size.Throughput != nil {
				bounds(fmt.Sprintf("%d bytes", size.FrameSize), *size.Throughput)
			}
		}
	case d.Estimate != nil:
		add(estimateName(d), d.MRR == nil || len(d.MRR.Values) > 1, d.Estimate.Load, d.Estimate.Lower, d.Estimate.Upper)
	case d.Command == "plr" || d.Command == "mrr":
		add(estimateName(d), true, 0, 0, 0)
	case d.Command == "calibrate":
		add("Ceiling", false, d.Ceiling, d.Ceiling, d.Ceiling)
	case d.Command == "trial" && len(trials) > 0:
		rate := forwardingRate(trials)
		add("Received", false, rate, rate, rate)
	}
	return list
}
