package frame

import "testing"

func TestFramesUntilAllIsSent(t *testing.T) {
	mac, vlan, port := Field{Offset: 8, Count: 4}, Field{Offset: 14, Count: 6}, Field{Offset: 34, Count: 10}
	together := func(fields ...Field) []Field {
		for i := range fields {
			fields[i].Repeat = 1
		}
		return fields
	}
	for name, c := range map[string]struct {
		layout         Layout
		schedule       []int // template 1 is of a stream with one flow
		flows, sources int
	}{
		"one flow":          {layout: Layout{Flows: 1}, schedule: []int{0, 0, 0}, flows: 1, sources: 1},
		"a rare stream":     {layout: Layout{Flows: 10, Fields: []Field{port}}, schedule: []int{1, 0, 1, 1}, flows: 38, sources: 2},
		"a frequent stream": {layout: Layout{Flows: 10, Fields: []Field{port}}, schedule: []int{0, 0, 1, 0}, flows: 13, sources: 3},
		"slow MACs":         {layout: Layout{Flows: 40, Fields: []Field{port, mac}}, schedule: []int{0}, flows: 40, sources: 40},
		"fast MACs":         {layout: Layout{Flows: 40, Fields: []Field{mac, port}}, schedule: []int{0}, flows: 40, sources: 4},
		"MACs in VLANs":     {layout: Layout{Flows: 60, Fields: together(port, vlan, mac)}, schedule: []int{0}, flows: 60, sources: 12},
		"random":            {layout: Layout{Flows: 40, Fields: []Field{mac, port}, Random: true}, schedule: []int{0}, flows: 40, sources: 40},
	} {
		f := &Frames{Layouts: []Layout{c.layout, {Flows: 1}}, Templates: []Template{{Layout: 0}, {Layout: 1}}, Schedule: c.schedule}
		if flows, sources := f.FramesForAllFlows(), FramesForAllSources(f); flows != c.flows || sources != c.sources {
			t.Errorf("%s: %d frames for all flows and %d for all sources, want %d and %d", name, flows, sources, c.flows, c.sources)
		}
	}
}
