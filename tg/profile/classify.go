package profile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/gopacket/layers"
)

// header is the innermost one that a parser has met, whether or not it could look behind it. The
// zero value is for bytes that start no header, as in a later fragment.
type header struct {
	at         int
	inEthernet bool // then number is an EtherType
	inIP       bool // then it is an IP protocol
	number     int
	control    string // names the header if it belongs to a tunnel's own signalling
}

func (h header) is(protocol layers.IPProtocol) bool { return h.inIP && h.number == int(protocol) }

// Below this, an EtherType is the length of an IEEE 802.3 frame.
const firstEtherType = 0x600

var controlEtherTypes = map[int]string{
	0x0806: "ARP", 0x8035: "RARP", 0x8808: "pause", 0x8809: "LACP or link OAM", 0x8863: "PPPoE discovery",
	0x888e: "802.1X", 0x88cc: "LLDP", 0x88f7: "PTP", 0x8902: "CFM", 0x9000: "Ethernet keepalive",
}

// controlProtocol names what is meant for the next device itself, which would not forward it.
func (p *parser) controlProtocol() string {
	const firstMLD, firstND, lastND, reportMLDv2 = 130, 133, 137, 143 // ICMPv6 types
	switch h := p.last; {
	case h.inEthernet && h.number < firstEtherType:
		return "LLC (such as spanning tree)"
	case h.inEthernet:
		return controlEtherTypes[h.number]
	case h.is(layers.IPProtocolIGMP):
		return "IGMP"
	case h.is(layers.IPProtocolICMPv6):
		switch kind := p.data[h.at]; {
		case kind >= firstND && kind <= lastND:
			return "neighbour discovery"
		case kind >= firstMLD && kind < firstND, kind == reportMLDv2:
			return "MLD"
		}
	}
	return p.last.control
}

var (
	// The applications that firewalls and NATs most often inspect.
	applicationPorts = map[int]string{
		21: "FTP", 22: "SSH", 25: "SMTP", 53: "DNS", 67: "DHCP", 68: "DHCP", 69: "TFTP", 80: "HTTP", 123: "NTP", 161: "SNMP",
		179: "BGP", 443: "TLS or QUIC", 500: "IKE", 546: "DHCPv6", 547: "DHCPv6", 554: "RTSP", 1701: "L2TP", 1812: "RADIUS",
		1813: "RADIUS", 1900: "SSDP", 2123: "GTP-C", gtpuPort: "GTP-U", 3478: "STUN", 3784: "BFD", 3868: "Diameter", 4500: "IPsec",
		vxlanPort: "VXLAN", 4790: "VXLAN-GPE", 4791: "RoCE", 5060: "SIP", 5353: "DNS", 5355: "DNS", genevePort: "Geneve",
		6635: "MPLS in UDP", 8080: "HTTP", 8472: "VXLAN", 8805: "PFCP", 51820: "WireGuard",
	}
	applicationProtocols = map[int]string{50: "ESP", 51: "AH", 89: "OSPF", 103: "PIM", 112: "VRRP", 115: "L2TP", 132: "SCTP"}
)

// application names the header that the signature will overwrite, if there is reason to think of one.
func (p *parser) application() string {
	const firstUserPort = 1024
	h, overwritten := p.last, spanOf(p.payload, SignatureSize).in(p.data)
	switch {
	case !slices.ContainsFunc(overwritten, func(b byte) bool { return b != 0 }):
	case h.inEthernet:
		return fmt.Sprintf("EtherType %#04x", h.number)
	case h.is(layers.IPProtocolUDP), h.is(layers.IPProtocolTCP):
		src, dst := p.word(h.at), p.word(h.at+portSize)
		lower := min(src, dst)
		if name := cmp.Or(applicationPorts[lower], applicationPorts[dst], applicationPorts[src]); name != "" {
			return name
		}
		if lower < firstUserPort {
			return fmt.Sprint("port ", lower)
		}
	case h.inIP && !h.is(layers.IPProtocolICMPv4) && !h.is(layers.IPProtocolICMPv6):
		return cmp.Or(applicationProtocols[h.number], fmt.Sprint("IP protocol ", h.number))
	}
	return ""
}
