package result

import "github.com/tgsearch/tgsearch/search"

// SumStreams adds up trials, for each stream in each direction.
func SumStreams(trials []search.Trial) []search.Stream {
	var all []search.Stream
	for _, t := range trials {
		all = append(all, t.Streams...)
	}
	return sumAlike(all)
}

// SumDirections adds up trials for each direction, which it gives as a stream without a name.
func SumDirections(trials []search.Trial) []search.Stream {
	var all []search.Stream
	for _, t := range trials {
		for _, d := range t.Directions {
			all = append(all, search.Stream{Direction: d})
		}
	}
	return sumAlike(all)
}

// sumAlike adds up the parts that have the same name and ports, in the order that they first appear.
func sumAlike(parts []search.Stream) (sums []search.Stream) {
	type key struct {
		name     string
		from, to int
	}
	places := map[key]int{}
	var latencies [][]search.Latency
	for _, p := range parts {
		k := key{name: p.Name, from: p.From, to: p.To}
		i, known := places[k]
		if !known {
			i = len(sums)
			places[k] = i
			sums = append(sums, search.Stream{Name: p.Name, Direction: search.Direction{From: p.From, To: p.To}})
			latencies = append(latencies, nil)
		}
		sums[i].Add(p.Counts)
		sums[i].InFlight += p.InFlight
		latencies[i] = append(latencies[i], p.Latency)
	}
	for i := range sums {
		sums[i].Latency = search.MergeLatencies(latencies[i]...)
	}
	return sums
}
