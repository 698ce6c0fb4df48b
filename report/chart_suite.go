package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/tgsearch/tgsearch/search/rfc2544"
)

// throughputChart is the graph of RFC 2544 section 26.1: the measured and the theoretical
// frame rate over the frame size.
func throughputChart(sizes []rfc2544.Size) block {
	measured := series{label: "throughput", color: blue, line: true, marker: dot}
	theory := series{label: "line rate", color: grey, line: true, dashed: true, marker: cross}
	ceiling := series{label: "max load", color: orange, line: true, dashed: true, marker: triangle}
	var ticks plot.ConstantTicks
	var xs, ys []float64
	for _, size := range slices.SortedFunc(slices.Values(sizes), func(a, b rfc2544.Size) int { return cmp.Compare(a.FrameSize, b.FrameSize) }) {
		x := float64(size.FrameSize)
		xs, ticks = append(xs, x), append(ticks, plot.Tick{Value: x, Label: fmt.Sprint(size.FrameSize)})
		add := func(s *series, load float64) {
			if load > 0 {
				s.points, ys = append(s.points, plotter.XY{X: x, Y: load / 1e6}), append(ys, load/1e6)
			}
		}
		add(&theory, size.LineRate)
		if math.Abs(size.MaxLoad-size.LineRate) >= 1 {
			add(&ceiling, size.MaxLoad)
		}
		if size.Throughput != nil {
			add(&measured, size.Throughput.LowerBound)
		}
	}
	return block{Charts: &charts{
		x: axis{"Frame size, bytes", ticks}, y: axis{label: "Frame rate, Mpps"},
		series: []series{theory, ceiling, measured}, windows: []window{{x: fromZero(xs...), y: fromZero(ys...)}},
	}}
}

// frameLossChart is the graph of section 26.3, which fixes both axes at 0 to 100%.
func frameLossChart(sizes []rfc2544.Size) block {
	c := &charts{
		x: axis{label: "Offered load, % of max load"}, y: axis{label: "Frame loss, %"},
		windows: []window{{x: span{0, 100}, y: span{0, 100}}},
	}
	for i, size := range sizes {
		s := series{label: fmt.Sprintf("%d bytes", size.FrameSize), color: cycle(palette, i), line: true, marker: cycle(markers, i)}
		for _, p := range size.FrameLoss {
			s.points = append(s.points, plotter.XY{X: 100 * p.Share, Y: 100 * p.LossRatio})
		}
		c.series = append(c.series, s)
	}
	return block{Charts: c}
}
