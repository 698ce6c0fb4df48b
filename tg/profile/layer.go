package profile

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// A layer is one header of a stream's frames, or a run of one kind such as its VLAN tags.
type layer interface {
	// check looks at the settings that are not ranges.
	check() error
	// ranges lists the fields that can vary.
	ranges() []valueRange
	// mirrored returns the layer as the other port of the pair sends it.
	mirrored() layer
	// describe names the layer, or is empty if it goes without saying.
	describe() string
	// build appends the header of the first flow, and marks its lengths and checksums.
	build(b *builder)
}

// stack is a stream's layers, outermost first.
type stack []layer

func (s stack) mirrored() (mirror stack) {
	for _, l := range s {
		mirror = append(mirror, l.mirrored())
	}
	return mirror
}

func (s stack) ranges() (all []valueRange) {
	for _, l := range s {
		all = append(all, l.ranges()...)
	}
	return all
}

func (s stack) describe() string {
	var names []string
	for _, l := range s {
		if name := l.describe(); name != "" {
			names = append(names, name)
		}
	}
	return strings.Join(names, "/")
}

func (s stack) outerIsIPv6() bool {
	for _, l := range s {
		if outer, ok := l.(ipLayer); ok {
			return outer.ipv6
		}
	}
	return false
}

// build returns the headers of the first flow and the fields that vary, in a Layout's order.
func (s stack) build(e Endpoints) (*packet, []Field, error) {
	b := &builder{ends: e, outerIPv6: s.outerIsIPv6()}
	var fields []Field
	for _, l := range s {
		start := len(b.data)
		l.build(b)
		if b.err != nil {
			return nil, nil, b.err
		}
		varying, err := fieldsOf(l.ranges(), b.data, start)
		if err != nil {
			return nil, nil, err
		}
		fields = append(fields, varying...)
	}
	slices.SortStableFunc(fields, func(a, b Field) int { return b.Count - a.Count })
	return &b.packet, fields, nil
}

// builder makes a packet from the outside in.
type builder struct {
	packet
	ends      Endpoints
	outerIPv6 bool
	// A header leaves the offset of the field that names the next one, which fills it in.
	etherTypeAt, protocolAt int
	err                     error
}

// add appends a header and returns its offset.
func (b *builder) add(header gopacket.SerializableLayer) (offset int) {
	buffer := gopacket.NewSerializeBuffer()
	if err := header.SerializeTo(buffer, gopacket.SerializeOptions{FixLengths: true}); err != nil {
		b.err = err
	}
	offset = len(b.data)
	b.data = append(b.data, buffer.Bytes()...)
	b.payload = len(b.data)
	return offset
}

// setEtherType does nothing behind a header that has none, such as an MPLS label.
func (b *builder) setEtherType(t layers.EthernetType) {
	if b.etherTypeAt != 0 {
		binary.BigEndian.PutUint16(b.data[b.etherTypeAt:], uint16(t))
	}
	b.etherTypeAt = 0
}

func (b *builder) setProtocol(p layers.IPProtocol) { b.data[b.protocolAt] = byte(p) }
