package profile

import (
	"cmp"
	"fmt"

	"github.com/google/gopacket/layers"
)

const vxlanPort = 4789 // RFC 7348, section 5

// VXLAN is the tunnel around a stream (RFC 7348). The outer addresses default to the
// Endpoints, so that a router forwards the frames; the stream's own IP addresses and the
// inner MACs then default to fixed addresses that are set aside for tests.
type VXLAN struct {
	VNI int
	// IPv6 is for the outer header, and is implied by an IPv6 address in SrcIP or DstIP.
	IPv6         bool
	SrcIP, DstIP IPRange
	SrcPort      PortRange
	DstPort      int // 0 means 4789

	InnerSrcMAC, InnerDstMAC MACRange
}

// tunnel returns the layers that go in front of the stream's own IP header.
func (v VXLAN) tunnel(s Stream, tenants Endpoints) stack {
	outer := s.ip(v.IPv6, v.SrcIP, v.DstIP)
	outer.prefix = "outer "
	ports := portPair{prefix: "outer ", src: v.SrcPort.or(defaultSrcPort), dst: PortRange{First: cmp.Or(v.DstPort, vxlanPort)}}
	return stack{
		outer,
		udpLayer{portPair: ports, tunnel: true},
		vxlanLayer(v),
		ethernetLayer{prefix: "inner ", src: v.InnerSrcMAC, dst: v.InnerDstMAC, tenants: tenants},
	}
}

type vxlanLayer VXLAN

func (vxlanLayer) ranges() []valueRange { return nil }
func (l vxlanLayer) mirrored() layer    { return l }
func (l vxlanLayer) describe() string   { return fmt.Sprint("VXLAN ", l.VNI) }

func (l vxlanLayer) check() error {
	return cmp.Or(within("VNI", l.VNI, 0, 1<<24-1), within("VXLAN destination port", l.DstPort, 0, lastPort))
}

func (l vxlanLayer) build(b *builder) {
	b.add(&layers.VXLAN{ValidIDFlag: true, VNI: uint32(l.VNI)})
}

// atVXLAN reports whether a VXLAN header follows a UDP header with that destination port.
func (p *parser) atVXLAN(port int) bool {
	const validVNI = 0x08
	return port == vxlanPort && p.peek(0)&validVNI != 0
}

func (p *parser) vxlan() {
	if _, ok := p.take("VXLAN", 8); ok {
		p.ethernet()
	}
}
