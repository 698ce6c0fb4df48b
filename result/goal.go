package result

import (
	"encoding/json"
	"fmt"

	"github.com/tgsearch/tgsearch/internal/jsonobject"
	"github.com/tgsearch/tgsearch/search"
)

// Goal is a goal's result, with what the trials say about it.
type Goal struct {
	search.GoalResult
	goalNotes
}

type goalNotes struct {
	Name string `json:"name"`
	// GeneratorLimited says that the generator, and not the device, set the bounds.
	GeneratorLimited bool `json:"generator_limited"`
	// SustainedThroughput is the conditional throughput, less what queues had absorbed by the
	// deadline. It is nil if that is not known.
	SustainedThroughput *float64 `json:"sustained_throughput"`
}

// SetGoals records a Controller's results.
func (d *Document) SetGoals(results []search.GoalResult) {
	d.Goals = nil
	for i, name := range GoalNames(results) {
		d.Goals = append(d.Goals, Goal{results[i], goalNotes{Name: name}})
	}
}

// goalResults undoes SetGoals.
func (d *Document) goalResults() (results []search.GoalResult) {
	for _, g := range d.Goals {
		results = append(results, g.GoalResult)
	}
	return results
}

// GoalNames calls a goal without loss NDR, and any other PDR. Names that would be the same
// get the goal's position, counted from 1.
func GoalNames(results []search.GoalResult) []string {
	names, uses := make([]string, len(results)), map[string]int{}
	for i, r := range results {
		names[i] = "PDR"
		if r.LossRatio == 0 {
			names[i] = "NDR"
		}
		uses[names[i]]++
	}
	for i, name := range names {
		if uses[name] > 1 {
			names[i] = fmt.Sprintf("%s#%d", name, i+1)
		}
	}
	return names
}

// MarshalJSON writes the result and the notes as one object.
func (g Goal) MarshalJSON() ([]byte, error) { return jsonobject.Join(g.goalNotes, g.GoalResult) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (g *Goal) UnmarshalJSON(data []byte) error {
	if err := json.Unmarshal(data, &g.GoalResult); err != nil {
		return err
	}
	return json.Unmarshal(data, &g.goalNotes)
}
