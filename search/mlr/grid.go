package mlr

import (
	"math"

	"github.com/tgsearch/tgsearch/search"
)

// grid numbers the loads that a search may use, from 0 at min load to top at max load.
// Neighbours are one unit apart in the logarithm, but for the first two, which may be closer.
// All goals share it, so that their trials pile up at the same loads.
type grid struct {
	search.Limits
	unit float64
	top  float64
}

// newGrid makes the coarsest grid on which neighbours meet the given width.
func newGrid(limits search.Limits, width float64) grid {
	g := grid{Limits: limits, unit: logWidth(width)}
	if limits.MinLoad < limits.MaxLoad {
		span := math.Log(limits.MaxLoad) - math.Log(limits.MinLoad)
		g.top = max(1, math.Ceil(span/g.unit))
	}
	if g.top > 1 && meets(g.MinLoad, g.load(2), width) {
		g.top-- // step 1 was min load but for rounding
	}
	return g
}

func meets(lower, upper, width float64) bool { return (upper-lower)/upper <= width }

// slack, in the logarithm of a load, is well above all rounding and well below any width.
const slack = 1e-12

func logWidth(width float64) float64 { return -math.Log1p(-width) - slack }

// steps is the most steps that meet a width.
func (g grid) steps(width float64) float64 { return math.Floor(logWidth(width) / g.unit) }

func (g grid) load(step float64) float64 {
	if step == 0 {
		return g.MinLoad
	}
	return g.MaxLoad * math.Exp((step-g.top)*g.unit)
}

// step is the position of a load, whole if the load is on the grid.
func (g grid) step(load float64) float64 {
	position := g.position(load)
	if whole := math.Round(position); g.load(whole) == load {
		return whole
	}
	return max(position, math.SmallestNonzeroFloat64) // only min load is at 0
}

// position is the inverse of load, unrounded. Loads below the grid give 0.
func (g grid) position(load float64) float64 {
	if !(load > g.MinLoad) {
		return 0
	}
	return g.top + math.Log(load/g.MaxLoad)/g.unit
}

// loss is the steps by which a forwarding rate lies below its load. Total loss stays finite.
func (g grid) loss(ratio float64) float64 { return -math.Log1p(-min(ratio, 1-1e-9)) / g.unit }
