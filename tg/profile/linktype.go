package profile

import (
	"encoding/binary"
	"slices"

	"github.com/google/gopacket/layers"
)

// The link types that can carry test traffic, from tcpdump.org's list. Raw IP has had several numbers.
const (
	linkLoopback, linkLoopbackOpenBSD   = 0, 108
	linkEthernet                        = 1
	linkRaw, linkRawOld, linkRawOpenBSD = 101, 12, 14
	linkIPv4, linkIPv6                  = 228, 229
	linkLinuxCooked, linkLinuxCooked2   = 113, 276
)

// noMACs stands where a link type has no MAC addresses. No real frame is from an address to itself.
const noMACs = "\x02\x00\x00\x00\x00\x00" + "\x02\x00\x00\x00\x00\x00"

func lacksMACs(frame []byte) bool { return string(frame[:etherTypeAt]) == noMACs }

// toEthernet gives a copy of a record's bytes with an Ethernet header in place of its own, and
// false if it holds nothing that Ethernet carries.
func toEthernet(r record) ([]byte, bool) {
	var etherType layers.EthernetType
	var size int // of the record's own header
	switch r.linkType {
	case linkEthernet:
		return slices.Clone(r.data), true
	case linkRaw, linkRawOld, linkRawOpenBSD, linkIPv4, linkIPv6:
		etherType = ipVersion(r.data)
	case linkLoopback, linkLoopbackOpenBSD:
		size, etherType = loopback(r.data)
	case linkLinuxCooked:
		size, etherType = cookedLayout{size: 16, deviceAt: 2, protocolAt: 14}.read(r.data)
	case linkLinuxCooked2:
		size, etherType = cookedLayout{size: 20, deviceAt: 8, protocolAt: 0}.read(r.data)
	}
	if etherType == 0 {
		return nil, false
	}
	return slices.Concat([]byte(noMACs), []byte{byte(etherType >> 8), byte(etherType)}, r.data[size:]), true
}

// ipVersion gives the EtherType of what looks like an IP packet, or 0.
func ipVersion(packet []byte) layers.EthernetType {
	switch {
	case len(packet) == 0:
	case packet[0]>>4 == 4:
		return layers.EthernetTypeIPv4
	case packet[0]>>4 == 6:
		return layers.EthernetTypeIPv6
	}
	return 0
}

// loopback reads an address family, which is in the byte order of the host that captured it.
func loopback(data []byte) (int, layers.EthernetType) {
	const size = 4
	ipFamilies := []byte{2, 10, 23, 24, 28, 30} // IPv4, and IPv6 as each system numbers it
	if len(data) < size || !slices.Contains(ipFamilies, data[0]|data[size-1]) {
		return 0, 0
	}
	return size, ipVersion(data[size:])
}

// cookedLayout is a version of the header that Linux gives to a capture on "any".
type cookedLayout struct{ size, deviceAt, protocolAt int }

func (l cookedLayout) read(data []byte) (int, layers.EthernetType) {
	// On these kinds of device, the protocol is no EtherType.
	const frameRelay, radiotap, netlink = 770, 803, 824
	if len(data) < l.size {
		return 0, 0
	}
	switch binary.BigEndian.Uint16(data[l.deviceAt:]) {
	case frameRelay, radiotap, netlink:
		return 0, 0
	}
	return l.size, layers.EthernetType(binary.BigEndian.Uint16(data[l.protocolAt:]))
}
