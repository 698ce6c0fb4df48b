package report

import (
	"slices"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// streams shows each stream in the trials whose latency is reported, unless the streams are just
// the directions again.
func streams(d *result.Document) section {
	samples := viewOf(d).latency
	if samples == nil {
		return section{}
	}
	s := section{Title: "Streams"}
	for _, sample := range samples(d) {
		all := result.SumStreams(sample.trials)
		if len(all) <= len(result.SumDirections(sample.trials)) {
			continue
		}
		s.textf("%s at %s:", sample.label, format.Load(sample.trials[0].Load))
		s.table(streamLosses(all))
		s.table(streamCounters(all))
		delays := newTable(slices.Concat([]string{"Latency, us", "Ports"}, latencyHeadings)...)
		for _, stream := range all {
			if len(stream.Latency.Buckets) > 0 {
				delays.row(slices.Concat([]string{format.Printable(stream.Name), arrow(stream.Direction)}, latencyCells(stream.Latency))...)
			}
		}
		s.table(delays)
	}
	return s
}

func streamLosses(all []search.Stream) *table {
	t := newTable("Frames", "Ports", "Intended", "Received", "Loss ratio")
	for _, s := range all {
		t.row(format.Printable(s.Name), arrow(s.Direction), format.Count(s.Intended), format.Count(s.Received), format.Percent(s.LossRatio()))
	}
	return t
}

// streamCounters has a row for each counter of a fault that is not zero.
func streamCounters(all []search.Stream) *table {
	t := newTable("Faults", "Ports", "<Counter", "Frames")
	for _, s := range all {
		for _, counter := range counters {
			if n := counter.of(s.Counts); n > 0 && !slices.Contains([]string{"intended", "sent", "received"}, counter.name) {
				t.row(format.Printable(s.Name), arrow(s.Direction), counter.label, format.Count(n))
			}
		}
	}
	return t
}
