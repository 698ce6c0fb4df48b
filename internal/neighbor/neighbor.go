// Package neighbor makes and reads the ARP and IPv6 neighbour discovery frames of a test port.
package neighbor

import (
	"bytes"
	"net"
	"net/netip"
	"slices"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// A Message asks who has an address, or says who has.
type Message struct {
	Request   bool
	Tags      []byte // VLAN tags, as they stand in the frame
	SenderMAC net.HardwareAddr
	Sender    netip.Addr       // in a reply, the address that was asked for
	TargetMAC net.HardwareAddr // only in a reply
	Target    netip.Addr       // in a request, the address that is asked for
}

// Reply is the answer to a request, from the holder of its target.
func (m Message) Reply(mac net.HardwareAddr) Message {
	return Message{Tags: m.Tags, SenderMAC: mac, Sender: m.Target, TargetMAC: m.SenderMAC, Target: m.Sender}
}

// Tags gives a copy of a frame's VLAN tags.
func Tags(data []byte) []byte { return slices.Clone(frame.Tags(data)) }

// IsIPv6 reports whether IPv6 follows a frame's VLAN tags.
func IsIPv6(data []byte) bool {
	return bytes.HasPrefix(data[frame.TagsOffset+len(frame.Tags(data)):], []byte{0x86, 0xdd})
}

// Parse reads a frame, and reports whether it holds a message.
func Parse(data []byte) (m Message, ok bool) {
	if len(data) < frame.TagsOffset {
		return m, false
	}
	// gopacket does not know every TPID, so it gets the frame without its tags.
	tags := Tags(data)
	untagged := slices.Concat(data[:frame.TagsOffset], data[frame.TagsOffset+len(tags):])
	packet := gopacket.NewPacket(untagged, layers.LayerTypeEthernet, gopacket.NoCopy)
	ethernet, ok := packet.LinkLayer().(*layers.Ethernet)
	if !ok {
		return m, false
	}
	m = Message{Tags: tags, SenderMAC: ethernet.SrcMAC}
	address := func(ip []byte) netip.Addr {
		a, _ := netip.AddrFromSlice(ip)
		return a
	}
	var source netip.Addr
	for _, layer := range packet.Layers() {
		switch l := layer.(type) {
		case *layers.ARP:
			m.Request, m.SenderMAC = l.Operation == layers.ARPRequest, l.SourceHwAddress
			m.Sender, m.Target = address(l.SourceProtAddress), address(l.DstProtAddress)
			return m, len(m.SenderMAC) == 6 && m.Sender.Is4() && m.Target.Is4()
		case *layers.IPv6:
			source = address(l.SrcIP)
		case *layers.ICMPv6NeighborSolicitation:
			m.Request, m.Sender, m.Target = true, source, address(l.TargetAddress)
			m.SenderMAC = linkAddress(l.Options, layers.ICMPv6OptSourceAddress, m.SenderMAC)
			return m, source.IsValid()
		case *layers.ICMPv6NeighborAdvertisement:
			m.Sender = address(l.TargetAddress)
			m.SenderMAC = linkAddress(l.Options, layers.ICMPv6OptTargetAddress, m.SenderMAC)
			return m, source.IsValid()
		}
	}
	return m, false
}

func linkAddress(options layers.ICMPv6Options, kind layers.ICMPv6Opt, otherwise net.HardwareAddr) net.HardwareAddr {
	for _, option := range options {
		if option.Type == kind && len(option.Data) == 6 {
			return option.Data
		}
	}
	return otherwise
}

// Frame gives the message as a frame without FCS.
func (m Message) Frame() ([]byte, error) {
	stack := m.nd
	if m.Sender.Is4() {
		stack = m.arp
	}
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack()...); err != nil {
		return nil, err
	}
	return slices.Insert(buffer.Bytes(), frame.TagsOffset, m.Tags...), nil
}

func (m Message) arp() []gopacket.SerializableLayer {
	ethernet := &layers.Ethernet{SrcMAC: m.SenderMAC, DstMAC: m.TargetMAC, EthernetType: layers.EthernetTypeARP}
	arp := &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: layers.ARPReply,
		SourceHwAddress: m.SenderMAC, SourceProtAddress: m.Sender.AsSlice(),
		DstHwAddress: m.TargetMAC, DstProtAddress: m.Target.AsSlice(),
	}
	if m.Request {
		ethernet.DstMAC, arp.DstHwAddress, arp.Operation = layers.EthernetBroadcast, make([]byte, 6), layers.ARPRequest
	}
	return []gopacket.SerializableLayer{ethernet, arp}
}

// nd follows RFC 4861, sections 4.3, 4.4 and 7.2.4.
func (m Message) nd() []gopacket.SerializableLayer {
	const solicited, override = 0x40, 0x20
	ethernet := &layers.Ethernet{SrcMAC: m.SenderMAC, DstMAC: m.TargetMAC, EthernetType: layers.EthernetTypeIPv6}
	ip := &layers.IPv6{Version: 6, NextHeader: layers.IPProtocolICMPv6, HopLimit: 255, SrcIP: m.Sender.AsSlice(), DstIP: m.Target.AsSlice()}
	multicast := func(group net.IP) {
		ip.DstIP, ethernet.DstMAC = group, append(net.HardwareAddr{0x33, 0x33}, group[12:]...)
	}
	icmp := &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeNeighborAdvertisement, 0)}
	icmp.SetNetworkLayerForChecksum(ip)

	if m.Request {
		multicast(slices.Concat(net.ParseIP("ff02::1:ff00:0")[:13], m.Target.AsSlice()[13:]))
		icmp.TypeCode = layers.CreateICMPv6TypeCode(layers.ICMPv6TypeNeighborSolicitation, 0)
		return []gopacket.SerializableLayer{ethernet, ip, icmp, &layers.ICMPv6NeighborSolicitation{
			TargetAddress: m.Target.AsSlice(), Options: layers.ICMPv6Options{{Type: layers.ICMPv6OptSourceAddress, Data: m.SenderMAC}},
		}}
	}
	flags := uint8(solicited | override)
	if m.Target.IsUnspecified() { // the asker is checking for a duplicate of its own address
		multicast(net.IPv6linklocalallnodes)
		flags = override
	}
	return []gopacket.SerializableLayer{ethernet, ip, icmp, &layers.ICMPv6NeighborAdvertisement{
		Flags: flags, TargetAddress: m.Sender.AsSlice(), Options: layers.ICMPv6Options{{Type: layers.ICMPv6OptTargetAddress, Data: m.SenderMAC}},
	}}
}
