package config

import (
	"errors"
	"net/netip"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg"
)

var vlanID = unsigned[uint16](countIn(0, 4094))

func (s *Settings) portKeys(p *tg.Port) []field {
	gateway := bothFamilies("gateway", &p.Gateway4, &p.Gateway6)
	read := gateway.read
	gateway.read = func(n *yaml.Node) error {
		p.DstMAC = nil // an earlier input's would overrule the gateway
		return read(n)
	}
	return []field{
		scalar(s.normalSpec, same).field("port", &p.Spec),
		bothFamilies("ip", &p.IPv4, &p.IPv6),
		gateway,
		mac.field("src-mac", &p.SrcMAC),
		mac.field("dst-mac", &p.DstMAC),
		vlanID.field("vlan", &p.VLAN),
	}
}

// bothFamilies takes an IPv4 address, an IPv6 address, or one of each.
func bothFamilies(key string, v4, v6 *netip.Addr) field {
	f := commaListOf(address).setter(key, func(addrs []netip.Addr) error {
		if len(addrs) > 2 || len(addrs) == 2 && addrs[0].Is4() == addrs[1].Is4() {
			return errors.New("a port takes at most one IPv4 and one IPv6 address")
		}
		for _, addr := range addrs {
			if addr.Is4() {
				*v4 = addr
			} else {
				*v6 = addr
			}
		}
		return nil
	})
	f.write = func() any {
		switch {
		case v4.IsValid() && v6.IsValid():
			return list{v4.String(), v6.String()}
		case v4.IsValid():
			return v4.String()
		case v6.IsValid():
			return v6.String()
		}
		return nil
	}
	return f
}

func (s *Settings) addressFields() []field {
	return []field{
		s.perPort("ip").is(generatorOnly).flag("A,B", "each port's IPv4 or IPv6 address; give it twice for both"),
		s.perPort("gateway").is(generatorOnly).flag("A,B", "each port's next hop, resolved by ARP or ND"),
		s.perPort("dst-mac").is(generatorOnly).flag("A,B", "the MAC address that each port sends to (default the gateway's, or the peer port's)"),
	}
}

// perPort hands a list out to one key of each port. An empty value leaves its port as it is.
func (s *Settings) perPort(key string) field {
	return field{key: key, read: func(n *yaml.Node) error {
		values, err := split(n)
		if err != nil {
			return err
		}
		s.lists[key] = len(values)
		for i, value := range values {
			port, err := s.portAt(i)
			if err != nil {
				return err
			}
			if value.Kind == yaml.ScalarNode && strings.TrimSpace(value.Value) == "" {
				continue
			}
			if err := find(s.portKeys(port), key).read(value); err != nil {
				return err
			}
		}
		return nil
	}}
}

func (s *Settings) vlanField() field {
	return field{key: "vlan", read: func(n *yaml.Node) (err error) {
		if n.Kind != yaml.ScalarNode || strings.Contains(n.Value, ",") {
			return s.perPort("vlan").read(n)
		}
		s.port.VLAN, err = vlanID.read(n)
		for i := range s.Generator.Ports {
			s.Generator.Ports[i].VLAN = s.port.VLAN
		}
		return err
	}}.flag("ID", "tag every port's frames, or each port's with A,B")
}
