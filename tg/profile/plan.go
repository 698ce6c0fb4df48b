package profile

import (
	"cmp"
	"fmt"
	"slices"
)

// plan is one direction, checked and with its frames built, but not yet put in order.
type plan struct {
	streams []plannedStream
	names   []string // of the streams
	period  int      // the fewest frames that hold the exact mix
}

type plannedStream struct {
	Stream              // with its sizes filled in
	headers   stack     // as they are sent; none for a capture
	replayer  *replayer // of a capture, in place of layouts and templates
	layouts   []Layout
	templates []Template // their Layout indexes layouts
	weights   []int      // of the templates, in lowest terms
}

func (s plannedStream) sizes() []int {
	if s.replayer != nil {
		return s.replayer.sizes
	}
	sizes := make([]int, len(s.templates))
	for i, t := range s.templates {
		sizes[i] = len(t.Data) + fcsSize
	}
	return sizes
}

func (p Profile) plan(reverse bool, e Endpoints) (*plan, error) {
	streams, mirror := p.streams(reverse), p.mirrors(reverse)
	if err := cmp.Or(checkTotals(streams), checkNames(streams)); err != nil {
		return nil, err
	}
	pl := &plan{names: streamNames(streams)}
	for i, s := range streams {
		planned, err := planStream(s, e, reverse, mirror)
		if err != nil {
			return nil, p.blame(reverse, i, err)
		}
		pl.streams = append(pl.streams, planned)
	}
	return pl, pl.findPeriod()
}

// blame names the stream, unless there is only one.
func (p Profile) blame(reverse bool, i int, err error) error {
	switch {
	case p.mirrors(reverse):
		return fmt.Errorf("the mirror of forward stream %d: %w", i+1, err)
	case reverse:
		return fmt.Errorf("reverse stream %d: %w", i+1, err)
	case len(p.Forward)+len(p.Reverse) > 1:
		return fmt.Errorf("forward stream %d: %w", i+1, err)
	}
	return err
}

func planStream(s Stream, e Endpoints, reverse, mirror bool) (plannedStream, error) {
	if err := s.check(); err != nil {
		return plannedStream{}, err
	}
	if s.Capture != nil {
		return planCapture(s, e, mirror)
	}
	flows, err := s.countFlows(s.stack(false).ranges())
	if err != nil {
		return plannedStream{}, err
	}
	s = s.withDefaults(e.VLAN)
	headers := s.stack(reverse)
	if mirror {
		headers = headers.mirrored()
	}
	packet, fields, err := headers.build(e)
	if err != nil {
		return plannedStream{}, err
	}
	layout := s.layout(packet, fields, flows)
	planned := plannedStream{Stream: s, headers: headers, layouts: []Layout{layout}}
	smallest := packet.smallestSize()
	for _, size := range s.Sizes {
		if size.Bytes != 0 && size.Bytes < smallest && s.IMIX == "" {
			return planned, fmt.Errorf("frame size %d has no room for the headers of %s and the %d-byte signature: the smallest is %d",
				size.Bytes, headers.describe(), SignatureSize, smallest)
		}
		planned.templates = append(planned.templates, Template{Data: packet.frame(max(size.Bytes, smallest))})
		planned.weights = append(planned.weights, max(size.Weight, 1))
	}
	planned.weights = lowestTerms(planned.weights)
	return planned, nil
}

// withDefaults fills in the sizes and the port's tag, and turns Flows into port ranges.
func (s Stream) withDefaults(vlan uint16) Stream {
	if s.IMIX != "" {
		s.Sizes, _ = IMIX(s.IMIX) // check has accepted the name
	} else if len(s.Sizes) == 0 {
		s.Sizes = []Size{{}}
	}
	if len(s.VLANs) == 0 && vlan != 0 {
		s.VLANs = []VLAN{{ID: int(vlan)}}
	}
	if s.Flows > 0 {
		spreadFlows(s.Flows, &s.SrcPort, &s.DstPort)
	}
	return s
}

func (pl *plan) frames() *Frames {
	f := &Frames{Schedule: pl.schedule(), Streams: pl.names}
	for i, s := range pl.streams {
		if s.replayer != nil {
			s.layouts, s.templates = s.replayer.build()
		}
		f.Templates = slices.Grow(f.Templates, len(s.templates))
		for _, t := range s.templates {
			f.Templates = append(f.Templates, Template{Layout: len(f.Layouts) + t.Layout, Stream: i, Data: t.Data})
		}
		f.Layouts = slices.Concat(f.Layouts, s.layouts)
	}
	return f
}

// meanSize is that of the frames in the schedule, in bytes with FCS.
func (pl *plan) meanSize() float64 {
	var sizes []int
	for _, s := range pl.streams {
		sizes = append(sizes, s.sizes()...)
	}
	schedule, total := pl.schedule(), 0
	for _, template := range schedule {
		total += sizes[template]
	}
	return float64(total) / float64(len(schedule))
}
