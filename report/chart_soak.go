package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search/plr"
)

func soakCharts(d *result.Document) section {
	s := section{Title: "The estimate over time"}
	if d.PLR != nil && len(d.PLR.History) > 1 {
		s.add(estimateChart(d.PLR.History))
	}
	return s
}

func estimateChart(history []plr.Point) block {
	mean := series{label: "estimate", color: blue, line: true}
	var lower, upper plotter.XYs
	var all, settled []float64
	for i, p := range history {
		mean.points = append(mean.points, plotter.XY{X: p.Time, Y: p.Load / 1e6})
		lower, upper = append(lower, plotter.XY{X: p.Time, Y: p.Lower / 1e6}), append(upper, plotter.XY{X: p.Time, Y: p.Upper / 1e6})
		all = append(all, p.Lower/1e6, p.Upper/1e6)
		if i >= len(history)/2 {
			settled = append(settled, p.Lower/1e6, p.Upper/1e6)
		}
	}
	slices.Reverse(lower)
	band := series{label: "95% interval", color: faint(blue), area: true, points: append(upper, lower...)}
	c := &charts{x: axis{label: "Trial time, seconds"}, y: axis{label: "Critical load, Mpps"}, series: []series{band, mean}}
	spans := withCloseUp(spanOf(0.05, all...), spanOf(0.5, settled...))
	for i, y := range spans {
		c.windows = append(c.windows, window{panelTitle(spans, i), fromZero(history[len(history)-1].Time), y})
	}
	return block{Charts: c}
}

// fittedCurves are drawn finely within each window.
func fittedCurves(fits []plr.Fit, windows []window, scale lossScale) (list []series) {
	const steps = 200
	var loads []float64
	for _, w := range windows {
		for i := range steps + 1 {
			loads = append(loads, w.x.min+(w.x.max-w.x.min)*float64(i)/steps)
		}
	}
	slices.Sort(loads)
	for i, fit := range fits {
		s := series{label: string(fit.Function) + " fit", color: cycle(palette[1:], 2*i), line: true}
		for _, load := range loads {
			// A curve starts above the place of no loss, which it never reaches.
			point, floor := plotter.XY{X: load, Y: math.Log10(fit.LossRatio(load * 1e6))}, scale.lowest-0.5
			if !(point.Y > floor) {
				s.points, point.Y = s.points[:0], floor
			}
			s.points = append(s.points, point)
		}
		list = append(list, s)
	}
	return list
}
