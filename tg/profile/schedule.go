package profile

import (
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// fairTurns is the fewest turns of the size order to aim for. The turns cannot fall evenly on
// the sizes, and so many keep a flow's mix within a few percent of its stream's.
const fairTurns = 47

func (pl *plan) weights() []int {
	weights := make([]int, len(pl.streams))
	for i, s := range pl.streams {
		weights[i] = max(s.Weight, 1)
	}
	return lowestTerms(weights)
}

// findPeriod finds the fewest frames in which every stream goes through whole rounds of its sizes.
// Where that is too long for the sake of captures, it is enough that each is sent whole.
func (pl *plan) findPeriod() error {
	weights := pl.weights()
	total := sum(weights)
	built, exact, covering := 1, 1, 1 // rounds of the streams' weights
	for i, s := range pl.streams {
		sizes := sum(s.weights)
		need := sizes / frame.GCD(sizes, weights[i])
		exact = frame.LCM(min(exact, maxSchedule+1), min(need, maxSchedule+1))
		if s.Capture != nil {
			covering = max(covering, (sizes+weights[i]-1)/weights[i])
		} else {
			built = frame.LCM(built, need)
		}
		if built > maxSchedule/total {
			return fmt.Errorf("the exact mix of these streams and sizes takes more than %d frames: use rounder weights, or fewer sizes", maxSchedule)
		}
	}
	rounds := exact
	if exact > maxSchedule/total {
		rounds = (covering + built - 1) / built * built
	}
	if rounds > maxReplaySchedule/total {
		return fmt.Errorf("it takes more than %d frames of this mix to send each captured frame once: give the capture more weight, or keep a part of it with `editcap -r IN OUT 1-N`", maxReplaySchedule)
	}
	pl.period = total * rounds
	return nil
}

// schedule repeats the period, and turns the order of each stream's sizes by one place each time.
func (pl *plan) schedule() []int {
	var (
		turns    = pl.turns()
		streams  = spread(pl.weights())
		orders   = make([][]int, len(pl.streams))
		tied     = make([]bool, len(pl.streams))
		sent     = make([]int, len(pl.streams))
		schedule = make([]int, pl.period*turns)
		first    int
	)
	for i, s := range pl.streams {
		tied[i] = s.tie() > 1
		orders[i] = spread(s.weights)
		for k := range orders[i] {
			orders[i][k] += first
		}
		first += len(s.weights)
	}
	for n := range schedule {
		i := streams[n%len(streams)]
		place := sent[i]
		if tied[i] {
			place += n / pl.period
		}
		schedule[n] = orders[i][place%len(orders[i])]
		sent[i]++
	}
	return schedule
}

// tie is the factor that the stream's flows and its round of sizes have in common. Above 1, a
// flow would meet only one in so many places of the round.
func (s plannedStream) tie() int {
	if s.Capture != nil {
		return 1
	}
	return frame.GCD(s.layouts[0].Flows, sum(s.weights))
}

// turns returns how many periods the schedule has. The number shares no factor with the flow
// count of a tied stream, so that each of its flows meets every turn.
func (pl *plan) turns() int {
	var flows []int
	want := 1
	for _, s := range pl.streams {
		if tie := s.tie(); tie > 1 {
			flows = append(flows, s.layouts[0].Flows)
			want = max(want, tie, fairTurns)
		}
	}
	best := 1
	for n := 2; best < want && n*pl.period <= maxSchedule; n++ {
		if !slices.ContainsFunc(flows, func(f int) bool { return frame.GCD(f, n) > 1 }) {
			best = n
		}
	}
	return best
}

// spread returns each index as often as its weight, evenly spaced: the index that is furthest
// behind its share goes next. Equal weights keep their order.
func spread(weights []int) []int {
	order := make([]int, sum(weights))
	if len(order) == len(weights) { // the same order, without a search for each of a capture's frames
		for n := range order {
			order[n] = n
		}
		return order
	}
	owed := make([]int, len(weights))
	for n := range order {
		next := 0
		for i, w := range weights {
			owed[i] += w
			if owed[i] > owed[next] {
				next = i
			}
		}
		owed[next] -= len(order)
		order[n] = next
	}
	return order
}

func lowestTerms(weights []int) []int {
	common := 0
	for _, w := range weights {
		common = frame.GCD(common, w)
	}
	for i := range weights {
		weights[i] /= common
	}
	return weights
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}
