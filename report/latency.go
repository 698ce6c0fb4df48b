package report

import (
	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// latencySample is the trials at one load whose latency is reported.
type latencySample struct {
	label  string
	trials []search.Trial
}

// allTrials is the one sample of a command that keeps to one load.
func allTrials(d *result.Document) []latencySample {
	return []latencySample{{label: "All trials", trials: d.Measured()}}
}

func latency(d *result.Document) section {
	samples := viewOf(d).latency
	if samples == nil {
		return section{}
	}
	s := section{Title: "Latency, one way, in microseconds (" + timestamps(d) + ")"}
	t := newTable("", "Ports", "Min", "Mean", "p50", "p90", "p99", "p99.9", "p99.99", "Max")
	var curves []latencyCurve
	var loads []string
	for _, sample := range samples(d) {
		directions, label := mergeDirections(sample.trials), sample.label
		for _, direction := range directions {
			if l := direction.Latency; len(l.Buckets) > 0 {
				p := func(percent float64) string { return format.Micros(l.Percentile(percent)) }
				t.row(label, arrow(direction), format.Micros(l.Min), format.Micros(l.Mean), p(50), p(90), p(99), p(99.9), p(99.99), format.Micros(l.Max))
				label = ""
			}
		}
		if all := overall(directions); len(all.Buckets) > 0 {
			curves = append(curves, latencyCurve{sample.label + " at " + format.Load(sample.trials[0].Load), all})
		}
	}
	for _, l := range d.Latency {
		loss := "no loss"
		if l.Trial.Missing() > 0 {
			loss = format.Percent(l.Trial.LossRatio()) + " lost"
		}
		loads = append(loads, format.Percent(l.Share)+" is "+format.Load(l.Trial.Load)+" ("+loss+")")
	}
	s.table(t)
	if loads != nil {
		s.textf("Of PDR, %s.", join(", ", loads...))
	}
	if curves != nil {
		s.add(latencyChart(curves))
	}
	return s
}

func timestamps(d *result.Document) string {
	if d.Setup.Generator == nil {
		return "as the Measurer reports it"
	}
	return "software timestamps"
}

// mergeDirections adds up the trials, for each pair of ports.
func mergeDirections(trials []search.Trial) (merged []search.Direction) {
	index := map[[2]int]int{}
	var parts [][]search.Direction
	for _, t := range trials {
		for _, d := range t.Directions {
			i, known := index[[2]int{d.From, d.To}]
			if !known {
				i = len(merged)
				index[[2]int{d.From, d.To}] = i
				merged, parts = append(merged, search.Direction{From: d.From, To: d.To}), append(parts, nil)
			}
			merged[i].Add(d.Counts)
			parts[i] = append(parts[i], d)
		}
	}
	for i := range merged {
		merged[i].Latency = overall(parts[i])
	}
	return merged
}

// overall is the latency of the frames of all the directions together.
func overall(directions []search.Direction) search.Latency {
	var parts []search.Latency
	for _, d := range directions {
		parts = append(parts, d.Latency)
	}
	return search.MergeLatencies(parts...)
}
