package config

import (
	"net"
	"net/netip"
	"reflect"
	"testing"

	"github.com/tgsearch/tgsearch/tg/profile"
)

func TestDropRangesKeepsEachFirstValue(t *testing.T) {
	stream := func(count int) profile.Stream {
		macs := profile.MACRange{First: net.HardwareAddr{2, 0, 0, 0, 0, 1}, Count: count}
		ips := profile.IPRange{First: netip.MustParseAddr("2001:2::1"), Count: count}
		ports := profile.PortRange{First: 80, Count: count}
		return profile.Stream{
			SrcMAC: macs, DstMAC: macs, SrcIP: ips, DstIP: ips, SrcPort: ports, DstPort: ports,
			Sizes: []profile.Size{{Bytes: 200, Weight: 3}}, VLANs: []profile.VLAN{{ID: 5}},
			VXLAN: &profile.VXLAN{VNI: 7, SrcIP: ips, DstIP: ips, SrcPort: ports, InnerSrcMAC: macs, InnerDstMAC: macs},
		}
	}
	got := stream(9)
	dropRanges(&got)
	if !reflect.DeepEqual(got, stream(0)) {
		t.Errorf("got %+v in %+v", got, got.VXLAN)
	}
}
