package profile

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// planCapture gives each captured frame a template and a layout of its own.
func planCapture(s Stream, e Endpoints, mirror bool) (plannedStream, error) {
	planned, c := plannedStream{Stream: s}, s.Capture
	if len(c.Frames) == 0 {
		return planned, fmt.Errorf("capture %s holds no frames", c.Name)
	}
	for i, data := range c.Frames {
		p, err := c.adapt(data, e, mirror)
		if err != nil {
			return planned, fmt.Errorf("frame %d of capture %s cannot be sent: %w", i+1, c.Name, err)
		}
		planned.layouts = append(planned.layouts, p.layout(nil, 1))
		planned.templates = append(planned.templates, Template{Layout: i, Data: p.frame(max(len(p.data)+fcsSize, p.smallestSize()))})
		planned.weights = append(planned.weights, 1)
	}
	return planned, nil
}

// adapt returns a copy of a captured frame as the port with these Endpoints sends it.
func (c *Capture) adapt(data []byte, e Endpoints, mirror bool) (*packet, error) {
	data = slices.Clone(data)
	if e.VLAN != 0 && len(data) >= etherTypeAt+2 && len(frame.Tags(data)) == 0 {
		tag := binary.BigEndian.AppendUint32(nil, frame.CustomerTPID<<16|uint32(e.VLAN))
		data = slices.Insert(data, frame.TagsOffset, tag...)
	}
	p, ipv6, err := parse(data, mirror)
	if err != nil {
		return nil, err
	}
	if size := len(p.data) + fcsSize; size > MaxJumboSize {
		return nil, fmt.Errorf("it has %d bytes with FCS and the limit is %d; if offloads joined segments, capture with them off", size, MaxJumboSize)
	}
	if c.KeepMACs {
		return p, nil
	}
	copy(p.data, e.nextHop(ipv6))
	copy(p.data[macSize:], e.SrcMAC)
	return p, checkMACs(e.SrcMAC, e.nextHop(ipv6), ipv6)
}
