package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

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

// frameLossChart is the graph of section 26.3, which fixes both axes at 0 to 100%, the load's of
// the theoretical rate. A dashed line under a size's own is the generator's part of that loss.
func frameLossChart(sizes []rfc2544.Size) block {
	c := &charts{
		x: axis{label: "Offered load, % of max load"}, y: axis{label: "Frame loss, %"},
		windows: []window{{x: span{0, 100}, y: span{0, 100}}},
	}
	if sizes[0].LineRate > 0 {
		c.x.label = "Offered load, % of the theoretical rate"
	}
	var ownLosses []series
	marks := series{label: "of which the generator's own loss", color: grey, marker: plus}
	for i, size := range sizes {
		s := series{label: fmt.Sprintf("%d bytes", size.FrameSize), color: cycle(palette, i), line: true, marker: cycle(markers, i)}
		own := series{color: s.color, line: true, dashed: true}
		marked := len(marks.points)
		for _, p := range size.FrameLoss {
			x := 100 * p.Load / fullLoad(size)
			s.points = append(s.points, plotter.XY{X: x, Y: 100 * p.LossRatio})
			ownPart := plotter.XY{X: x, Y: 100 * p.GeneratorLossRatio}
			own.points = append(own.points, ownPart)
			if p.GeneratorLossRatio > 0 {
				marks.points = append(marks.points, ownPart)
			}
		}
		c.series = append(c.series, s)
		if len(marks.points) > marked {
			ownLosses = append(ownLosses, own)
		}
	}
	c.series = slices.Concat(c.series, ownLosses, []series{marks})
	return block{Charts: c}
}

// plus is none of the markers that frame sizes have.
var plus = &marker{glyph: draw.PlusGlyph{}, symbol: "+"}
