package manager

import (
	"cmp"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// require notes a result that is below --require.
func (r *run) require(what string, load float64) {
	if load < r.required {
		r.miss("%s is %.0f frames per second, below the required %.0f", what, load, r.required)
	}
}

func (r *run) miss(format string, args ...any) {
	r.missed = cmp.Or(r.missed, missedf(format, args...))
}

// judge notes a goal that has no lower bound, or a throughput below --require.
func (r *run) judge(name string, goal search.GoalResult) {
	if goal.LowerBound == 0 {
		r.miss("%s has no lower bound: no load down to min load met the goal", name)
	}
	r.require(name, goal.ConditionalThroughput)
}

// setGoals records and judges a Controller's results.
func (r *run) setGoals(goals []search.GoalResult) {
	r.doc.SetGoals(goals)
	for i, name := range result.GoalNames(goals) {
		r.judge(name, goals[i])
	}
}
