package report

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/search"
)

type latencyCurve struct {
	label   string
	latency search.Latency
}

// latencyChart stretches the tail: each step to the right is one more nine.
func latencyChart(curves []latencyCurve) block {
	const nines, steps = 4, 20
	c := &charts{Caption: "All directions together."}
	c.x = axis{"Percentile", plot.ConstantTicks{{Value: 0, Label: "0"}, {Value: math.Log10(2), Label: "50"},
		{Value: 1, Label: "90"}, {Value: 2, Label: "99"}, {Value: 3, Label: "99.9"}, {Value: 4, Label: "99.99"}}}
	var logs []float64
	for i, curve := range curves {
		s := series{label: curve.label, color: cycle(palette, i), line: true, dashed: i%2 == 1}
		for step := range nines*steps + 1 {
			x := float64(step) / steps
			y := math.Log10(float64(max(curve.latency.Percentile(100-100/math.Pow(10, x)), 1)) / 1e3)
			s.points, logs = append(s.points, plotter.XY{X: x, Y: y}), append(logs, y)
		}
		c.series = append(c.series, s)
	}
	c.y = axis{"Latency, µs", plot.TickerFunc(logTicks)}
	c.windows = []window{{x: span{0, nines}, y: spanOf(0.08, logs...)}}
	return block{Charts: c}
}

// logTicks label an axis that holds logarithms with the values themselves.
func logTicks(from, to float64) (ticks []plot.Tick) {
	if to-from < 1 {
		for _, t := range roundTicks(math.Pow(10, from), math.Pow(10, to)) {
			ticks = append(ticks, plot.Tick{Value: math.Log10(t.Value), Label: t.Label})
		}
		return ticks
	}
	factors := []float64{1, 2, 5}
	if to-from > 3.5 {
		factors = factors[:1]
	}
	for power := math.Floor(from); power <= to; power++ {
		for _, factor := range factors {
			if at := power + math.Log10(factor); at >= from && at <= to {
				ticks = append(ticks, plot.Tick{Value: at, Label: format.Short(math.Pow(10, at), 3)})
			}
		}
	}
	return ticks
}
