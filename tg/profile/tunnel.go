package profile

import "cmp"

// A tunnel wraps a stream's packet.
type tunnel interface {
	// layers returns those that go in front of the stream's own IP header.
	layers(s Stream, tenants Endpoints) stack
}

// tunnels returns those that are set. A valid stream has one at most.
func (s Stream) tunnels() (all []tunnel) {
	if s.VXLAN != nil {
		all = append(all, s.VXLAN)
	}
	if s.Geneve != nil {
		all = append(all, s.Geneve)
	}
	if s.GTPU != nil {
		all = append(all, s.GTPU)
	}
	return all
}

// underlay is the outer IP and UDP headers of a tunnel.
type underlay struct {
	ipv6         bool
	srcIP, dstIP IPRange
	srcPort      PortRange
	dstPort      int
}

func (u underlay) layers(s Stream, usualPort int) stack {
	outer := s.ip(u.ipv6, u.srcIP, u.dstIP)
	outer.prefix = "outer "
	ports := portPair{prefix: "outer ", src: u.srcPort.or(defaultSrcPort), dst: PortRange{First: cmp.Or(u.dstPort, usualPort)}}
	return stack{outer, udpLayer{portPair: ports, tunnel: true}}
}
