package report

import (
	"fmt"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// measure is a figure of one run. Figures with the same name are compared.
type measure struct {
	name   string
	value  *Value
	ranged bool
}

// measures are the figures of a run, under names that differ.
func measures(d *result.Document) []measure {
	list, uses := viewOf(d).measures(d), map[string]int{}
	for i, m := range list {
		uses[m.name]++
		if n := uses[m.name]; n > 1 {
			list[i].name = fmt.Sprintf("%s #%d", m.name, n)
		}
	}
	return list
}

func boundsMeasure(name string, g search.GoalResult) measure {
	return measure{name: name, value: newValue(g.LowerBound, g.LowerBound, g.UpperBound), ranged: true}
}

func unrangedMeasure(name string, load float64) measure {
	return measure{name: name, value: newValue(load, load, load)}
}

// newValue takes a load of 0 as no figure, and an upper end of 0 as none.
func newValue(load, lower, upper float64) *Value {
	if load <= 0 {
		return nil
	}
	v := &Value{Load: load, Lower: lower}
	if upper > 0 {
		v.Upper = &upper
	}
	return v
}
