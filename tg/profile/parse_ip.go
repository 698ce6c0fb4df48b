package profile

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"

	"github.com/google/gopacket/layers"
)

func (p *parser) ipv4() {
	const moreFragments, fragmentOffset = 0x2000, 0x1fff
	p.outer = cmp.Or(p.outer, layers.EthernetTypeIPv4)
	at, ok := p.take("IPv4", max(ipv4Size, p.peek(0)&0xf*4))
	if !ok {
		return
	}
	p.markIPv4(at)
	if !p.enterIP(at, p.word(at+ipv4LengthAt)) {
		return
	}
	p.fragment = p.word(at+6)&moreFragments != 0
	if p.word(at+6)&fragmentOffset == 0 {
		p.protocol(layers.IPProtocol(p.data[at+ipv4ProtocolAt]))
	}
}

func (p *parser) ipv6() {
	p.outer = cmp.Or(p.outer, layers.EthernetTypeIPv6)
	at, ok := p.take("IPv6", ipv6Size)
	if !ok {
		return
	}
	p.markIPv6(at)
	if p.enterIP(at, ipv6Size+p.word(at+ipv6LengthAt)) {
		p.protocol(layers.IPProtocol(p.data[at+ipv6ProtocolAt]))
	}
}

// enterIP drops what follows an IP packet, which is padding or a captured FCS, and mirrors it.
func (p *parser) enterIP(at, length int) bool {
	p.ipAt, p.last = at, header{}
	if length == 0 { // captured before segmentation offload filled it in
		p.unsized = true
		length = len(p.data) - at
	}
	if at+length < p.payload || at+length > len(p.data) {
		p.err = fmt.Errorf("its IP header gives a length of %d bytes where there are %d", length, len(p.data)-at)
		return false
	}
	p.data = p.data[:at+length]
	if dst, _ := netip.AddrFromSlice(p.dst.in(p.data)); isGroupIP(dst) {
		p.mirror = false // a group cannot be a source, so the packet stays as it is
	}
	p.swapIfMirror(p.src.start, p.src.size())
	return true
}

// extension follows RFC 8200, section 4.
func (p *parser) extension(kind layers.IPProtocol) {
	size := 8 + 8*p.peek(1)
	at, ok := p.take("IPv6 extension", size)
	if !ok {
		return
	}
	switch {
	case kind == layers.IPProtocolIPv6Fragment && p.word(at+2)>>3 != 0:
		p.last = header{} // only the first fragment has further headers
		return
	case kind == layers.IPProtocolIPv6Fragment:
		p.fragment = p.data[at+3]&1 != 0
	case kind == layers.IPProtocolIPv6Routing && p.data[at+3] != 0 && size >= 8+net.IPv6len:
		// Checksums cover the final destination, which a segment list holds first.
		p.dst = spanOf(at+8, net.IPv6len)
	}
	p.protocol(layers.IPProtocol(p.data[at]))
}
