package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search/rfc2544"
)

// suiteView has no charts of trials, which mix frame sizes and benchmarks.
var suiteView = view{title: "RFC 2544 benchmarks", results: suiteSections, measures: suiteMeasures}

func suiteMeasures(d *result.Document) (list []measure) {
	if d.RFC2544 == nil {
		return nil
	}
	for _, size := range d.RFC2544.Sizes {
		if size.Throughput != nil {
			list = append(list, boundsMeasure(fmt.Sprintf("%d bytes", size.FrameSize), *size.Throughput, size.GeneratorDecided))
		}
	}
	return list
}

// suiteSections are the tables and graphs of RFC 2544 section 26 and RFC 9004 section 7.
func suiteSections(d *result.Document) []section {
	if d.RFC2544 == nil || len(d.RFC2544.Sizes) == 0 {
		return nil
	}
	sizes := d.RFC2544.Sizes
	notes := section{Title: "Notes by frame size"}
	var list []string
	sizesOf := map[string][]string{}
	for _, size := range sizes {
		for _, note := range size.Notes {
			if sizesOf[note] == nil {
				list = append(list, note)
			}
			sizesOf[note] = append(sizesOf[note], fmt.Sprint(size.FrameSize))
		}
	}
	for i, note := range list {
		list[i] = strings.Join(sizesOf[note], ", ") + " bytes: " + note
	}
	notes.list(list)
	return []section{suiteThroughput(d), suiteLatency(d), suiteLoss(sizes), suiteBursts(sizes), notes}
}

const frameHeading = "Frame|bytes"

func suiteThroughput(d *result.Document) section {
	s := section{Title: "Throughput (26.1), by MLRsearch (RFC 9971)"}
	t := ratesOf(d.Setup).table([]string{frameHeading}, "Upper|Mpps", "Line rate|Mpps", "<Result")
	for _, size := range d.RFC2544.Sizes {
		g := size.Throughput
		if g == nil {
			continue
		}
		r, lineRate := rates{frameSize: float64(size.FrameSize), lineRate: size.LineRate, fullest: fullestPort(d.Setup)}, ""
		if size.LineRate > 0 {
			lineRate = format.Mpps(size.LineRate)
		} else {
			r.senders = d.Setup.Senders // there is room for only one of the two
		}
		t.row(r.cells([]string{fmt.Sprint(size.FrameSize)}, g.LowerBound, format.Mpps(g.UpperBound), lineRate, verdict(g.Irregularity, size.GeneratorDecided))...)
	}
	s.table(t)
	if len(t.Rows) > 0 {
		s.add(throughputChart(d.RFC2544.Sizes))
	}
	return s
}

func micros(seconds float64) string { return format.Micros(time.Duration(math.Round(seconds * 1e9))) }

func suiteLatency(d *result.Document) section {
	s := section{Title: "Latency (26.2), one way, in microseconds (" + timestamps(d) + ")"}
	t := newTable(frameHeading, "Load|Mpps", "Trials", "Loss|ratio", "Min", "Mean", "p50", "p99", "Max")
	for _, size := range d.RFC2544.Sizes {
		if l := size.Latency; l != nil {
			t.row(fmt.Sprint(size.FrameSize), format.Mpps(l.Load), fmt.Sprintf("%d x %s", l.Repetitions, format.Seconds(l.Duration)),
				format.Percent(l.LossRatio), micros(l.Min), micros(l.Mean), micros(l.Median), micros(l.P99), micros(l.Max))
		}
	}
	s.table(t)
	return s
}

// suiteLoss has a row for each share of max load, and a column for each frame size.
func suiteLoss(sizes []rfc2544.Size) section {
	s := section{Title: "Frame loss rate (26.3), in % of the frames offered"}
	headings, maxLoads := []string{"Of max|load"}, []string{"Max, Mpps"}
	var longest []rfc2544.LossPoint // every size takes the same steps, until it loses nothing
	for _, size := range sizes {
		headings, maxLoads = append(headings, fmt.Sprintf("%d|bytes", size.FrameSize)), append(maxLoads, format.Mpps(size.MaxLoad))
		if len(size.FrameLoss) > len(longest) {
			longest = size.FrameLoss
		}
	}
	if longest == nil {
		return s
	}
	t, marked := newTable(headings...), false
	t.row(maxLoads...)
	if sizes[0].LineRate > 0 {
		row := []string{"Max, of line"}
		for _, size := range sizes {
			row = append(row, format.Percent(size.MaxLoad/fullLoad(size)))
		}
		t.row(row...)
	}
	for i, step := range longest {
		row := []string{format.Percent(step.Share)}
		for _, size := range sizes {
			cell := format.None
			if i < len(size.FrameLoss) {
				p := size.FrameLoss[i]
				if cell = format.Short(100*p.LossRatio, 3); p.GeneratorLossRatio > 0 {
					cell, marked = "*"+cell, true
				}
			}
			row = append(row, cell)
		}
		t.row(row...)
	}
	s.table(t)
	if marked {
		s.textf("* includes frames that the generator failed to send or to receive.")
	}
	s.add(frameLossChart(sizes))
	return s
}

// fullLoad is the load that is 100% in the frame loss graph.
func fullLoad(size rfc2544.Size) float64 { return cmp.Or(size.LineRate, size.MaxLoad) }
