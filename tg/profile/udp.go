package profile

import "github.com/google/gopacket/layers"

// The size of the header of RFC 768 and offsets in it, in bytes.
const (
	udpSize       = 8
	udpLengthAt   = 4
	udpChecksumAt = 6
)

type udpLayer struct {
	portPair
	tunnel bool // it carries a tunnel's header
}

func (l udpLayer) describe() string {
	if l.tunnel {
		return ""
	}
	return "UDP"
}

// A tunnel's ports stay, because the destination port is what marks it as one.
func (l udpLayer) mirrored() layer {
	if !l.tunnel {
		l.src, l.dst = l.dst, l.src
	}
	return l
}

func (l udpLayer) build(b *builder) {
	b.setProtocol(layers.IPProtocolUDP)
	at := b.add(&layers.UDP{SrcPort: layers.UDPPort(l.src.First), DstPort: layers.UDPPort(l.dst.First)})
	b.markUDP(at, !l.tunnel) // RFC 7348 wants no outer checksum
}

// markUDP gives IPv6 a checksum in any case, as its hosts drop UDP without one.
func (p *packet) markUDP(at int, withChecksum bool) {
	p.lengths = append(p.lengths, length{offset: at + udpLengthAt, from: at})
	if withChecksum || p.inIPv6() {
		p.markTransportChecksum(layers.IPProtocolUDP, at, udpChecksumAt)
	}
}

func (p *parser) udp() {
	at, ok := p.take("UDP", udpSize)
	if !ok {
		return
	}
	p.markUDP(at, p.word(at+udpChecksumAt) != 0)
	if tunnel := p.udpTunnel(p.word(at + portSize)); tunnel != nil {
		tunnel(p)
	} else {
		p.swapIfMirror(at, portSize)
	}
}
