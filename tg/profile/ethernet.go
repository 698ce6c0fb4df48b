package profile

import (
	"fmt"
	"net"
	"slices"

	"github.com/google/gopacket"
)

const (
	macSize     = 6
	etherTypeAt = 2 * macSize // behind the destination and the source
)

// MACRange is Count addresses. Without First it starts at the default address.
type MACRange struct {
	First net.HardwareAddr
	Count int // 0 means 1
	// Step and Repeat are those of a Series.
	Step, Repeat int
}

func (r MACRange) or(first net.HardwareAddr) MACRange {
	if len(r.First) == 0 {
		r.First = first
	}
	return r
}

type ethernetLayer struct {
	prefix   string // of its ranges' names
	src, dst MACRange
	tenants  Endpoints // inside a tunnel, the defaults that come before the ports'
}

func (ethernetLayer) check() error     { return nil }
func (ethernetLayer) describe() string { return "" }

func (l ethernetLayer) addresses() (src, dst MACRange) {
	return l.src.or(l.tenants.SrcMAC), l.dst.or(l.tenants.DstMAC4)
}

func (l ethernetLayer) ranges() []valueRange {
	src, dst := l.addresses()
	source := src.at(l.prefix+"source MAC", macSize)
	if source.err == nil && isGroupMAC(src.First) {
		source.err = groupSource(source)
	}
	return []valueRange{source, dst.at(l.prefix+"destination MAC", 0)}
}

func (r MACRange) at(name string, offset int) valueRange {
	v := valueRange{name: name, Series: Series{Count: r.Count, Step: r.Step, Repeat: r.Repeat}, first: r.First.String(), offset: offset + macSize - addressWidth, width: addressWidth}
	if len(r.First) != 0 && len(r.First) != macSize {
		v.err = fmt.Errorf("%s %v is not %d bytes long", name, r.First, macSize)
	}
	return v
}

// A group cannot be a source, so the mirror sends to it too, from its own default address.
func (l ethernetLayer) mirrored() layer {
	if isGroupMAC(l.dst.First) {
		l.src.First = nil
	} else {
		l.src, l.dst = l.dst, l.src
	}
	return l
}

// build does without layers.Ethernet, which pads even a tunnel's inner frame to 60 bytes.
func (l ethernetLayer) build(b *builder) {
	src, dst := l.addresses()
	src = src.or(b.ends.SrcMAC)
	dst = dst.or(b.ends.nextHop(b.outerIPv6))
	b.err = checkMACs(src.First, dst.First, b.outerIPv6)
	header := slices.Concat(dst.First, src.First, []byte{0, 0})
	b.etherTypeAt = b.add(gopacket.Payload(header)) + etherTypeAt
}

func (p *parser) ethernet() {
	at, ok := p.take("Ethernet", etherTypeAt+2)
	if !ok {
		return
	}
	if !isGroupMAC(p.data[at:]) {
		p.swapIfMirror(at, macSize)
	}
	p.etherType(p.word(at + etherTypeAt))
}

func checkMACs(src, dst net.HardwareAddr, ipv6 bool) error {
	if len(src) != macSize || len(dst) != macSize {
		return fmt.Errorf("the source or destination MAC for %s is unknown: give the port a gateway or a MAC", ipName(ipv6))
	}
	return nil
}

func isGroupMAC(mac net.HardwareAddr) bool { return len(mac) > 0 && mac[0]&1 != 0 }
