package profile

import (
	"fmt"

	"github.com/google/gopacket/layers"
)

// RFC 7348, section 5. Geneve has its VNI at the same place.
const (
	vxlanPort = 4789
	vniAt     = 4
	vniShift  = 8 // above a reserved byte
	lastVNI   = 1<<24 - 1
)

// VXLAN is the tunnel around a stream (RFC 7348). The outer addresses default to the
// Endpoints, so that a router forwards the frames; the stream's own IP addresses and the
// inner MACs then default to fixed addresses that are set aside for tests.
type VXLAN struct {
	VNI  int
	VNIs Series
	// IPv6 is for the outer header, and is implied by an IPv6 address in SrcIP or DstIP.
	IPv6         bool
	SrcIP, DstIP IPRange
	SrcPort      PortRange
	DstPort      int // 0 means 4789

	InnerSrcMAC, InnerDstMAC MACRange
}

func (v VXLAN) layers(s Stream, tenants Endpoints) stack {
	return v.overlay(s, vxlanPort, vxlanLayer(v), tenants)
}

// overlay returns the layers of a tunnel that carries Ethernet behind that header.
func (v VXLAN) overlay(s Stream, usualPort int, header layer, tenants Endpoints) stack {
	outer := underlay{ipv6: v.IPv6, srcIP: v.SrcIP, dstIP: v.DstIP, srcPort: v.SrcPort, dstPort: v.DstPort}
	inner := ethernetLayer{prefix: "inner ", src: v.InnerSrcMAC, dst: v.InnerDstMAC, tenants: tenants}
	return append(outer.layers(s, usualPort), header, inner)
}

type vxlanLayer VXLAN

func (l vxlanLayer) mirrored() layer  { return l }
func (l vxlanLayer) describe() string { return fmt.Sprint("VXLAN ", l.VNI) }
func (vxlanLayer) check() error       { return nil }

func (l vxlanLayer) ranges() []valueRange {
	return []valueRange{numberRange("VNI", l.VNI, lastVNI, l.VNIs).placed(vniAt, 4, vniShift)}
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
