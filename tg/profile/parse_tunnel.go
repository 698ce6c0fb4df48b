package profile

import "github.com/google/gopacket/layers"

// udpTunnel gives the method that parses what follows a UDP header with that destination port, or
// nil if it is no tunnel.
func (p *parser) udpTunnel(port int) func(*parser) {
	const gtpuVersionBits, geneveVersionBits = 0xf0, 0xc0
	switch {
	case p.payload == len(p.data):
	case p.atVXLAN(port):
		return (*parser).vxlan
	case port == gtpuPort && p.peek(0)&gtpuVersionBits == gtpuVersion1:
		return (*parser).gtpu
	case port == genevePort && p.peek(0)&geneveVersionBits == 0 && p.peek(2)<<8 >= firstEtherType:
		return (*parser).geneve
	}
	return nil
}

// gtpu follows 3GPP TS 29.281, section 5.
func (p *parser) gtpu() {
	const anyOptionalField, optionalSize = 0x07, 4 // one of the three brings them all
	flags, size := p.peek(0), gtpuSize
	if flags&anyOptionalField != 0 {
		size += optionalSize
	}
	at, ok := p.take("GTP-U", size)
	if !ok {
		return
	}
	p.lengths = append(p.lengths, length{offset: at + gtpuLengthAt, from: at + gtpuSize})
	// Each extension starts with its length in words, and the byte before it says that it follows.
	for ok && flags&gtpuHasExtension != 0 && p.data[p.payload-1] != 0 {
		_, ok = p.take("GTP-U extension", 4*max(p.peek(0), 1))
	}
	switch {
	case !ok:
	case p.data[at+1] != gtpuUserPacket:
		p.last = header{control: "GTP-U signalling"}
	case ipVersion(p.data[p.payload:]) == 0:
		p.last = header{} // a session may carry anything, and only its ends know what
	default:
		p.etherType(int(ipVersion(p.data[p.payload:])))
	}
}

// geneve follows RFC 8926, section 3.4.
func (p *parser) geneve() {
	const size, optionWords, isControl, protocolAt = 8, 0x3f, 0x80, 2
	at, ok := p.take("Geneve", size+4*(p.peek(0)&optionWords))
	switch {
	case !ok:
	case p.data[at+1]&isControl != 0:
		p.last = header{control: "Geneve signalling"}
	default:
		p.etherType(p.word(at + protocolAt))
	}
}

// pppoe is a session's header (RFC 2516, section 6), with the PPP protocol number behind it.
func (p *parser) pppoe() {
	const lengthAt, size, protocolSize = 4, 6, 2
	const pppIPv4, pppIPv6, pppMPLS = 0x0021, 0x0057, 0x0281
	at, ok := p.take("PPPoE", size+protocolSize)
	if !ok {
		return
	}
	p.lengths = append(p.lengths, length{offset: at + lengthAt, from: at + size})
	switch p.word(at + size) {
	case pppIPv4:
		p.ipv4()
	case pppIPv6:
		p.ipv6()
	case pppMPLS:
		p.etherType(int(layers.EthernetTypeMPLSUnicast))
	default:
		p.last = header{control: "PPP without IP"}
	}
}
