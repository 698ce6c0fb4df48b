package profile

import (
	"net"
	"net/netip"
)

// Endpoints are the addresses that a stream uses where it names none of its own.
type Endpoints struct {
	SrcMAC net.HardwareAddr
	// DstMAC4 and DstMAC6 are the next hop for frames whose outermost IP header is IPv4 and IPv6.
	DstMAC4, DstMAC6 net.HardwareAddr
	Src4, Dst4       netip.Addr
	Src6, Dst6       netip.Addr
	// VLAN tags the streams that have no tags of their own; 0 is no tag.
	VLAN uint16
}

func (e Endpoints) nextHop(ipv6 bool) net.HardwareAddr {
	if ipv6 {
		return e.DstMAC6
	}
	return e.DstMAC4
}

// tenants returns the hosts inside a tunnel. Their IP addresses are from the benchmarking
// ranges, and their MACs are locally administered.
func tenants(reverse bool) Endpoints {
	mac := [2]net.HardwareAddr{{2, 0xa, 0, 0, 0, 1}, {2, 0xb, 0, 0, 0, 1}}
	v4 := [2]netip.Addr{netip.MustParseAddr("198.18.200.1"), netip.MustParseAddr("198.19.200.1")}
	v6 := [2]netip.Addr{netip.MustParseAddr("2001:2:0:a00::1"), netip.MustParseAddr("2001:2:0:b00::1")}
	src, dst := 0, 1
	if reverse {
		src, dst = dst, src
	}
	return Endpoints{SrcMAC: mac[src], DstMAC4: mac[dst], DstMAC6: mac[dst], Src4: v4[src], Dst4: v4[dst], Src6: v6[src], Dst6: v6[dst]}
}
