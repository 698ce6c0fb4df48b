package config

import (
	"fmt"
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
		ports := profile.PortRange{First: 80, Count: count, Step: count, Repeat: count}
		return profile.Stream{
			SrcMAC: macs, DstMAC: macs, SrcIP: ips, DstIP: ips, SrcPort: ports, DstPort: ports,
			Sizes: []profile.Size{{Bytes: 200, Weight: 3}}, VLANs: []profile.VLAN{{ID: 5, IDs: profile.Series{Count: count}}},
			VXLAN: &profile.VXLAN{VNI: 7, SrcIP: ips, DstIP: ips, SrcPort: ports, InnerSrcMAC: macs, InnerDstMAC: macs},
		}
	}
	got := stream(9)
	dropRanges(&got)
	if !reflect.DeepEqual(got, stream(0)) {
		t.Errorf("got %+v in %+v", got, got.VXLAN)
	}
}

const richStreams = `version: 1
streams:
  - {vary: Together, vlan: [0, 300-311], mpls: {label: {first: 16, count: 4, step: 0x10}}, protocol: 0}
  - {vary: random, seed: 7, geneve: 1-5, dst-ip: {count: 3, step: 0.0.1.0}, protocol: 6}
  - {gtpu: {teid: 0xffffffff, qfi: 0}, src-mac: {count: 2, step: "00:00:00:01:00:00"}, protocol: 17}
`

func TestRangesAndTunnelsReadBack(t *testing.T) {
	inFolder(t, "rich.yaml", richStreams)
	const line = "mlr --config rich.yaml"
	for _, want := range []string{
		"vlan:[{id:0},{id:{first:300,count:12}}],mpls:[{label:{first:16,count:4,step:16}}],protocol:0,vary:together}",
		"{geneve:{vni:{first:1,count:5}},dst-ip:{count:3,step:256},protocol:tcp,vary:random,seed:7}",
		"{src-mac:{count:2,step:65536},gtpu:{teid:4294967295,qfi:0}}",
	} {
		resolves(t, map[string]string{line: want})
	}
	readsBack(t, mustLoad(t, line))
	readsBack(t, mustLoad(t, line+" --flows 1"))
}

func TestBadRangesAreRefused(t *testing.T) {
	inFolder(t)
	for stream, want := range map[string]string{
		"dst-port: {first: 80, step: 2}":         "give a count too",
		"dst-ip: {count: 2, step: 0}":            "out of range",
		"dst-ip: {count: 2, step: '0:0:0:1::0'}": "only the low 32",
		"vlan: 4090-4095":                        "give 0 to 4094",
		"protocol: sctp":                         "a number from 0 to 255",
		"vary: shuffled":                         "product, together, random",
	} {
		writeFile(t, "bad.yaml", fmt.Sprintf("version: 1\nstreams: [{%s}]\n", stream))
		refused(t, "mlr --config bad.yaml", want)
	}
}
