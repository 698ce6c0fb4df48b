package profile

import (
	"net/netip"
	"slices"

	"github.com/google/gopacket/layers"
)

const usualMTU = 1500

// fullSegments are the TCP payloads that fill the usual MTU: over IPv4 and IPv6, without and with timestamps.
var fullSegments = []int{1460, 1448, 1440, 1428}

// An offloadFinder tells segments that a host's offloads had joined, and which were never on a wire,
// from jumbo frames. It holds the largest segment size that each host has announced.
type offloadFinder map[netip.Addr]int

// joined has to see a capture's frames in their order.
func (announced offloadFinder) joined(p *parser) bool {
	const syn = 0x02
	payload := len(p.data) - p.payload
	isTCP := p.last.is(layers.IPProtocolTCP) && !p.fragment
	if isTCP && p.data[p.last.at+tcpFlagsAt]&syn != 0 {
		host := p.address(p.src)
		announced[host] = max(announced[host], announcedMSS(p.data[p.last.at+tcpSize:p.payload]))
	}
	switch {
	case !p.needsJumbo():
		return false
	case p.unsized:
		return true
	case !isTCP:
		return false
	}
	if mss := announced[p.address(p.dst)]; mss > 0 {
		return payload > mss
	}
	return slices.ContainsFunc(fullSegments, func(size int) bool { return payload > size && payload%size == 0 })
}

func (p *parser) address(place span) netip.Addr {
	address, _ := netip.AddrFromSlice(place.in(p.data))
	return address
}

// needsJumbo reports whether the innermost IP packet is longer than the usual MTU.
func (p *parser) needsJumbo() bool { return p.last.inIP && len(p.data)-p.ipAt > usualMTU }

// announcedMSS finds the maximum segment size in TCP options (RFC 9293, section 3.2), or gives 0.
func announcedMSS(options []byte) int {
	const end, padding, mss, mssSize = 0, 1, 2, 4
	for len(options) >= mssSize && options[0] != end {
		switch options[0] {
		case mss:
			return int(options[2])<<8 | int(options[3])
		case padding:
			options = options[1:]
		default:
			options = options[min(max(int(options[1]), 2), len(options)):]
		}
	}
	return 0
}
