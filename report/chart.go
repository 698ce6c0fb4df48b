package report

import (
	"fmt"
	"html/template"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tgsearch/tgsearch/internal/format"
)

// charts is one figure: the same series, seen through one or two windows.
type charts struct {
	Caption string
	x, y    axis
	series  []series
	windows []window
}

type axis struct {
	label string
	ticks plot.Ticker // nil for round numbers
}

// window is the part of the plane that a panel shows.
type window struct {
	title string
	x, y  span
}

type span struct{ min, max float64 }

// spanOf covers the values, with a margin of so many times its length on each side.
func spanOf(margin float64, values ...float64) span {
	s := span{math.Inf(1), math.Inf(-1)}
	for _, v := range values {
		s = span{min(s.min, v), max(s.max, v)}
	}
	pad := margin * (s.max - s.min)
	if pad == 0 {
		pad = max(math.Abs(s.max)*0.02, 1e-9)
	}
	return span{s.min - pad, s.max + pad}
}

func fromZero(values ...float64) span {
	return span{0, spanOf(0.04, append(values, 0)...).max}
}

// drawable is false for the spans that only a damaged document leads to.
func (s span) drawable() bool {
	return s.min > -1e18 && s.max < 1e18 && s.max-s.min > 1e-12*max(1, math.Abs(s.max))
}

func (s span) holds(v float64) bool { return v >= s.min && v <= s.max }

// key is an entry of the legend, which is HTML so that it never covers the data.
type key struct{ Label, Symbol, Color string }

// Legend is called by the template.
func (c *charts) Legend() (keys []key) {
	for _, s := range c.series {
		symbol := "━━━"
		switch {
		case s.label == "" || len(s.points) == 0:
			continue
		case s.marker != nil:
			symbol = s.marker.symbol
		case s.area:
			symbol = "█"
		case s.dashed:
			symbol = "╍╍╍"
		}
		keys = append(keys, key{s.label, symbol, fmt.Sprintf("#%02x%02x%02x%02x", s.color.R, s.color.G, s.color.B, s.color.A)})
	}
	return keys
}

// Panels draws each window as SVG. The template calls it, so a text report draws nothing.
func (c *charts) Panels() (panels []template.HTML, err error) {
	const pageWidth, height = 560, 200 // points
	for _, w := range c.windows {
		if !w.x.drawable() || !w.y.drawable() {
			continue
		}
		canvas := vgsvg.New(vg.Length(pageWidth/len(c.windows)), height)
		c.plot(w).Draw(draw.Crop(draw.New(canvas), 2, -8, 2, -4))
		var svg strings.Builder
		if _, err := canvas.WriteTo(&svg); err != nil {
			return nil, err
		}
		// vgsvg escapes the text that it draws. A page needs neither its prologue nor its namespaces.
		_, rest, _ := strings.Cut(svg.String(), "viewBox=")
		viewBox, _, _ := strings.Cut(rest, "\n")
		_, body, _ := strings.Cut(rest, ">")
		panels = append(panels, template.HTML(`<svg role="img" viewBox=`+viewBox+">"+body))
	}
	return panels, nil
}

func (c *charts) plot(w window) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 8}
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = w.title, sans, 4
	setUp := func(a *plot.Axis, from axis, s span) {
		a.Min, a.Max, a.Padding = s.min, s.max, 0
		a.Label.Text, a.Label.TextStyle.Font, a.Label.Padding = from.label, sans, 3
		a.Color, a.Tick.Color, a.Tick.Length, a.Tick.Label.Font = grey, grey, 3, sans
		if a.Tick.Marker = from.ticks; from.ticks == nil {
			a.Tick.Marker = plot.TickerFunc(roundTicks)
		}
	}
	setUp(&p.X, c.x, w.x)
	setUp(&p.Y, c.y, w.y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint(grey), faint(grey)
	p.Add(grid)
	for _, s := range c.series {
		p.Add(s)
	}
	return p
}

// roundTicks lie at multiples of 1, 2 or 5 times a power of ten.
func roundTicks(from, to float64) (ticks []plot.Tick) {
	rough := (to - from) / 6
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for i := math.Ceil(from / step); i*step <= to; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: format.Short(i*step+0, 10)})
	}
	return ticks
}
