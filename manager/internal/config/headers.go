package config

import (
	"fmt"
	"math"

	"github.com/google/gopacket/layers"
	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg/profile"
)

func vlanKeys(v *profile.VLAN) []field {
	return []field{
		numberRange("id", 4094, &v.ID, &v.IDs),
		countIn(0, 7).field("priority", &v.Priority),
		countIn(1, 0xffff).field("tpid", &v.TPID),
	}
}

func labelKeys(l *profile.Label) []field {
	return []field{
		numberRange("label", 1<<20-1, &l.Value, &l.Values),
		countIn(0, 7).field("traffic-class", &l.TrafficClass),
	}
}

func vxlanKeys(v *profile.VXLAN) []field {
	return []field{
		numberRange("vni", 1<<24-1, &v.VNI, &v.VNIs),
		toggle.field("ipv6", &v.IPv6),
		ipRange.field("src-ip", &v.SrcIP),
		ipRange.field("dst-ip", &v.DstIP),
		portRange.field("src-port", &v.SrcPort),
		portNumber.field("dst-port", &v.DstPort),
		macRange.field("inner-src-mac", &v.InnerSrcMAC),
		macRange.field("inner-dst-mac", &v.InnerDstMAC),
	}
}

func geneveKeys(g *profile.Geneve) []field { return vxlanKeys((*profile.VXLAN)(g)) }

func gtpuKeys(g *profile.GTPU) []field {
	return []field{
		numberRange("teid", math.MaxUint32, &g.TEID, &g.TEIDs),
		pointer(countIn(0, 63)).field("qfi", &g.QFI),
		toggle.field("downlink", &g.Downlink),
		toggle.field("ipv6", &g.IPv6),
		ipRange.field("src-ip", &g.SrcIP),
		ipRange.field("dst-ip", &g.DstIP),
		portRange.field("src-port", &g.SrcPort),
		portNumber.field("dst-port", &g.DstPort),
	}
}

// protocolField takes udp, tcp or a number. Theirs are written by name, and UDP as the default.
func protocolField(s *profile.Stream) field {
	return field{
		key: "protocol",
		read: func(n *yaml.Node) error {
			typed, err := text(n)
			if err != nil {
				return err
			}
			number, err := countIn(0, math.MaxUint8).read(n)
			s.TCP, s.Protocol = false, nil
			switch name := normalKey(typed); {
			case name == "udp" || err == nil && number == int(layers.IPProtocolUDP):
			case name == "tcp" || err == nil && number == int(layers.IPProtocolTCP):
				s.TCP = true
			case err == nil:
				s.Protocol = &number
			default:
				return fmt.Errorf("%.40q is unknown; give one of udp, tcp, or a number from 0 to 255", typed)
			}
			return nil
		},
		write: func() any {
			if s.Protocol != nil {
				return *s.Protocol
			}
			return "tcp"
		},
		unset: func() bool { return !s.TCP && s.Protocol == nil },
	}
}

var tcpFlags = codec[profile.TCPFlags]{
	read: func(n *yaml.Node) (all profile.TCPFlags, err error) {
		each, err := listOf(scalar(profile.ParseTCPFlags, nil)).read(n)
		for _, flags := range each {
			all |= flags
		}
		return all, err
	},
	write: asString[profile.TCPFlags],
}
