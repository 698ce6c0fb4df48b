package profile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/google/gopacket/layers"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// maxSignatureOffset leaves a device room for headers of its own in the bytes that receivers
// search: DEEPEST_OFFSET in csrc/locate.c.
const maxSignatureOffset = 240 - SignatureSize

// parser finds a captured frame's headers. gopacket's decoders would give their values but not
// their offsets, and would go on into the payload, which the signature replaces.
type parser struct {
	packet
	mirror   bool                // exchange sources and destinations on the way
	outer    layers.EthernetType // of the first header behind the tags and labels
	fragment bool                // the latest IP header is that of a first fragment
	unsized  bool                // an IP header has no length, as before segmentation offload
	ipAt     int                 // offset of the latest IP header
	last     header
	err      error
}

var errLongHeaders = fmt.Errorf("its headers are longer than %d bytes, beyond which receivers do not find the signature", maxSignatureOffset)

// parse starts anew, and makes the packet share the bytes of data, less any trailer. It changes
// them only to mirror.
func (p *parser) parse(data []byte, mirror bool) {
	*p = parser{packet: packet{data: data, lengths: p.lengths[:0], checksums: p.checksums[:0]}, mirror: mirror}
	p.ethernet()
}

func (p *parser) outerIsIPv6() bool { return p.outer == layers.EthernetTypeIPv6 }

// take moves past a header of n bytes and returns its offset.
func (p *parser) take(name string, n int) (offset int, ok bool) {
	offset = p.payload
	switch {
	case offset+n > len(p.data):
		p.err = fmt.Errorf("its %s header is cut short", name)
	case offset+n > maxSignatureOffset:
		p.err = errLongHeaders
	default:
		p.payload += n
	}
	return offset, p.err == nil
}

// peek returns a byte of the next header, or 0 past the end, which take then reports.
func (p *parser) peek(i int) int {
	if p.payload+i >= len(p.data) {
		return 0
	}
	return int(p.data[p.payload+i])
}

func (p *parser) word(offset int) int { return int(binary.BigEndian.Uint16(p.data[offset:])) }

// swapIfMirror exchanges the two fields of that size that start at offset.
func (p *parser) swapIfMirror(offset, size int) {
	for i := offset; p.mirror && i < offset+size; i++ {
		p.data[i], p.data[i+size] = p.data[i+size], p.data[i]
	}
}

func (p *parser) etherType(next int) {
	p.last = header{at: p.payload, inEthernet: true, number: next}
	switch t := layers.EthernetType(next); {
	case frame.IsTPID(next):
		p.vlan()
	case t == layers.EthernetTypeMPLSUnicast, t == layers.EthernetTypeMPLSMulticast:
		p.mpls()
	case t == layers.EthernetTypeIPv4:
		p.ipv4()
	case t == layers.EthernetTypeIPv6:
		p.ipv6()
	case t == layers.EthernetTypePPPoESession:
		p.pppoe()
	case t == layers.EthernetTypeTransparentEthernetBridging:
		p.outer = cmp.Or(p.outer, t)
		p.ethernet()
	}
}

func (p *parser) protocol(next layers.IPProtocol) {
	const icmpSize, icmpChecksumAt = 8, 2
	p.last = header{at: p.payload, inIP: true, number: int(next)}
	if p.fragment && next != layers.IPProtocolTCP {
		// The length and checksum here are those of a whole datagram, so they stay as they are.
		p.take("transport", udpSize)
		return
	}
	switch next {
	case layers.IPProtocolUDP:
		p.udp()
	case layers.IPProtocolTCP:
		p.tcp()
	case layers.IPProtocolICMPv4:
		if at, ok := p.take("ICMP", icmpSize); ok {
			p.checksums = append(p.checksums, checksum{offset: at + icmpChecksumAt, bytes: toEnd(at)})
		}
	case layers.IPProtocolICMPv6:
		if at, ok := p.take("ICMPv6", icmpSize); ok {
			p.markTransportChecksum(next, at, icmpChecksumAt)
		}
	case layers.IPProtocolIPv4:
		p.ipv4()
	case layers.IPProtocolIPv6:
		p.ipv6()
	case layers.IPProtocolGRE:
		p.gre()
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Destination, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Fragment:
		if p.inIPv6() {
			p.extension(next)
		}
	}
}

func (p *parser) gre() {
	const hasChecksum, optionalWords = 0x80, 0xb0 // checksum, key and sequence number
	flags := uint8(p.peek(0))
	at, ok := p.take("GRE", 4+4*bits.OnesCount8(flags&optionalWords))
	if !ok {
		return
	}
	if flags&hasChecksum != 0 {
		p.checksums = append(p.checksums, checksum{offset: at + 4, bytes: toEnd(at)})
	}
	p.etherType(p.word(at + 2))
}
