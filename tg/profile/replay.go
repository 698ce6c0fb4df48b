package profile

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// A replayer makes the frames that one port sends of a capture.
type replayer struct {
	*Capture
	ends   Endpoints
	mirror bool
	sizes  []int // of its frames as they are sent, in bytes with FCS
}

// planCapture checks and sizes the frames. It builds none, since a profile is planned many times
// and a capture may be large.
func planCapture(s Stream, e Endpoints, mirror bool) (plannedStream, error) {
	c := s.Capture
	if len(c.Frames) == 0 {
		return plannedStream{}, fmt.Errorf("capture %s holds no frames", c.Name)
	}
	r := &replayer{Capture: c, ends: e, mirror: mirror, sizes: make([]int, len(c.Frames))}
	var p parser
	for i, data := range c.Frames {
		var err error
		if r.sizes[i], err = r.size(&p, data); err != nil {
			return plannedStream{}, fmt.Errorf("frame %d of capture %s cannot be sent: %w", i+1, c.Name, err)
		}
	}
	return plannedStream{Stream: s, replayer: r, weights: slices.Repeat([]int{1}, len(c.Frames))}, nil
}

func (r *replayer) size(p *parser, data []byte) (int, error) {
	p.parse(data, false)
	if p.err != nil {
		return 0, p.err
	}
	tag := 0
	if r.addsTag(data) {
		tag = frame.TagSize
	}
	size := max(MinSize, max(len(p.data), p.payload+SignatureSize)+tag+fcsSize)
	switch {
	case p.payload+tag > maxSignatureOffset:
		return 0, errLongHeaders
	case size > MaxJumboSize:
		return 0, fmt.Errorf("it has %d bytes with FCS and the limit is %d; if offloads joined segments, capture with them off", size, MaxJumboSize)
	case r.keepsMACs(data):
		return size, nil
	}
	return size, checkMACs(r.ends.SrcMAC, r.ends.nextHop(p.outerIsIPv6()), p.outerIsIPv6())
}

func (r *replayer) addsTag(data []byte) bool   { return r.ends.VLAN != 0 && len(frame.Tags(data)) == 0 }
func (r *replayer) keepsMACs(data []byte) bool { return r.KeepMACs && !lacksMACs(data) }

// build gives each frame a template. Frames with their headers in the same places share a layout.
func (r *replayer) build() (layouts []Layout, templates []Template) {
	var (
		p       parser
		scratch []byte
		shape   []byte
		known   = map[string]int{} // indices into layouts, by shape
	)
	templates = make([]Template, len(r.Frames))
	for i, data := range r.Frames {
		scratch = append(scratch[:0], data...)
		if r.addsTag(data) {
			tag := binary.BigEndian.AppendUint32(nil, frame.CustomerTPID<<16|uint32(r.ends.VLAN))
			scratch = slices.Insert(scratch, frame.TagsOffset, tag...)
		}
		p.parse(scratch, r.mirror)
		if !r.keepsMACs(data) {
			copy(p.data, r.ends.nextHop(p.outerIsIPv6()))
			copy(p.data[macSize:], r.ends.SrcMAC)
		}
		shape = p.appendShape(shape[:0])
		layout, ok := known[string(shape)]
		if !ok {
			layout = len(layouts)
			known[string(shape)] = layout
			layouts = append(layouts, p.layout(nil, 1))
			layouts[layout].Captured = true
		}
		templates[i] = Template{Layout: layout, Data: p.frame(r.sizes[i])}
	}
	return layouts, templates
}

// appendShape adds all that a layout without fields depends on. Offsets in headers fit in a byte.
func (p *packet) appendShape(shape []byte) []byte {
	shape = append(shape, byte(p.payload))
	for _, c := range p.checksums {
		shape = append(shape, byte(c.offset), byte(c.bytes.start), byte(min(c.bytes.end, p.payload+1)), byte(c.protocol))
	}
	return shape
}

// families reports which IP versions the outermost headers have.
func (c *Capture) families() (v4, v6 bool) {
	var p parser
	for _, data := range c.Frames {
		p.parse(data, false)
		if p.err == nil {
			v4, v6 = v4 || !p.outerIsIPv6(), v6 || p.outerIsIPv6()
		}
	}
	return v4, v6
}
