package profile

import (
	"net"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const (
	link4 = "02:01:00:00:00:01>02:04:00:00:00:01 "
	link6 = "02:01:00:00:00:01>02:06:00:00:00:01 "
	ip4   = "198.18.0.1>198.19.0.1 dscp 0 ttl 64"
	ip6   = "2001:2::1>2001:2:0:1::1 dscp 0 ttl 64"
	ports = "udp 50000>37024"
)

func TestHeaders(t *testing.T) {
	for name, c := range map[string]struct {
		profile Profile
		reverse bool
		size    int
		want    []string
	}{
		"zero": {Profile{}, false, 64, []string{link4 + "0800", ip4, ports}},
		"IPv6": {one(Stream{IPv6: true}), false, 78, []string{link6 + "86dd", ip6, ports}},
		"IPv6 implied": {one(Stream{DstIP: IPRange{First: ip("2001:2::9")}}), false, 78,
			[]string{link6 + "86dd", "2001:2::1>2001:2::9 dscp 0 ttl 64", ports}},
		"TCP": {one(Stream{TCP: true, TCPFlags: 0x0a, DSCP: 46, TTL: 9, Sizes: []Size{{Bytes: 101}}}), false, 101,
			[]string{link4 + "0800", "198.18.0.1>198.19.0.1 dscp 46 ttl 9", "tcp 50000>37024 0a"}},
		"VLAN": {one(Stream{VLANs: []VLAN{{ID: 7, Priority: 5}}}), false, 64, []string{link4 + "8100", "vlan 7/5", ip4, ports}},
		"QinQ": {one(Stream{VLANs: []VLAN{{ID: 7}, {ID: 8}}}), false, 66, []string{link4 + "88a8", "vlan 7/0", "vlan 8/0", ip4, ports}},
		"two 802.1Q tags": {one(Stream{VLANs: []VLAN{{ID: 7, TPID: 0x8100}, {ID: 8}}}), false, 66,
			[]string{link4 + "8100", "vlan 7/0", "vlan 8/0", ip4, ports}},
		"MPLS": {one(Stream{IPv6: true, MPLS: []Label{{Value: 100, TrafficClass: 3}, {Value: 200}}}), false, 86,
			[]string{link6 + "8847", "mpls 100/3 ttl 64", "mpls 200/0 ttl 64", ip6, ports}},
		"VXLAN": {one(Stream{VXLAN: &VXLAN{VNI: 42}}), false, 108, []string{link4 + "0800", ip4, "udp 50000>4789 unsummed", "vni 42",
			"02:0a:00:00:00:01>02:0b:00:00:00:01 0800", "198.18.200.1>198.19.200.1 dscp 0 ttl 64", ports}},
		"VXLAN over IPv6, mirrored": {one(Stream{VXLAN: &VXLAN{VNI: 42, IPv6: true}}), true, 128, []string{link6 + "86dd", ip6, "udp 50000>4789", "vni 42",
			"02:0b:00:00:00:01>02:0a:00:00:00:01 0800", "198.19.200.1>198.18.200.1 dscp 0 ttl 64", "udp 37024>50000"}},
		"mirrored": {one(Stream{SrcIP: IPRange{First: ip("198.18.7.7")}, SrcMAC: MACRange{First: net.HardwareAddr{2, 0, 0, 0, 0, 7}}, DstPort: PortRange{First: 9}}), true, 64,
			[]string{"02:01:00:00:00:01>02:00:00:00:00:07 0800", "198.18.0.1>198.18.7.7 dscp 0 ttl 64", "udp 9>50000"}},
		"multicast, mirrored": {one(Stream{SrcIP: IPRange{First: ip("198.18.7.7")}, DstIP: IPRange{First: ip("239.1.1.1")}, DstMAC: MACRange{First: net.HardwareAddr{1, 0, 0x5e, 1, 1, 1}}}), true, 64,
			[]string{"02:01:00:00:00:01>01:00:5e:01:01:01 0800", "198.18.0.1>239.1.1.1 dscp 0 ttl 64", "udp 37024>50000"}},
		"own reverse": {Profile{Reverse: []Stream{{IPv6: true}}}, true, 78, []string{link6 + "86dd", ip6, ports}},
	} {
		t.Run(name, func(t *testing.T) {
			frame := compile(t, c.profile, c.reverse).Templates[0].Data
			got, _ := verify(t, frame)
			if diff := cmp.Diff(c.want, got); diff != "" || len(frame)+fcsSize != c.size {
				t.Errorf("%d bytes, want %d\n%s", len(frame)+fcsSize, c.size, diff)
			}
		})
	}
}

func TestPortTagYieldsToTheStreams(t *testing.T) {
	tagged := ends
	tagged.VLAN = 100
	f, err := Profile{Forward: []Stream{{IPv6: true}, {VLANs: []VLAN{{ID: 7}}}}}.Compile(false, tagged)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"vlan 100/0", "vlan 7/0"} {
		if got, _ := verify(t, f.Templates[i].Data); len(got) != 4 || got[1] != want {
			t.Errorf("stream %d: %q, want one tag, %s", i, got, want)
		}
	}
	if got := f.MeanFrameSize(); got != (82+64)/2 {
		t.Errorf("mean size %v", got)
	}
}

func TestSizesAndFamilies(t *testing.T) {
	p := Profile{Forward: []Stream{{IMIX: "CSIT"}}, Reverse: []Stream{{IMIX: "trex", VXLAN: &VXLAN{IPv6: true}}, {IPv6: true, Sizes: []Size{{Bytes: 9000}}}}}
	sized := p.WithFrameSize(200)
	got := []float64{p.MeanFrameSize(false), float64(p.MaxFrameSize()), sized.MeanFrameSize(true), float64(Profile{}.WithFrameSize(65).MaxFrameSize())}
	if diff := cmp.Diff([]float64{16984.0 / 48, 9000, 200, 65}, got); diff != "" {
		t.Error(diff)
	}
	if v4, v6 := p.Families(); !v4 || !v6 {
		t.Errorf("families %v, %v", v4, v6)
	}
	p.Unidirectional = true
	if v4, v6 := p.Families(); !v4 || v6 || p.MaxFrameSize() != 1518 || p.Describe(true, 0) != nil {
		t.Errorf("the unsent direction counts: families %v, %v, largest frame %d", v4, v6, p.MaxFrameSize())
	}
}

func TestDescribe(t *testing.T) {
	p := Profile{Forward: []Stream{
		{Weight: 70, Flows: 1000},
		{Weight: 20, IPv6: true, IMIX: "csit", TCP: true, DSCP: 46},
		{Weight: 10, VLANs: []VLAN{{ID: 5, Priority: 3}}, VXLAN: &VXLAN{VNI: 9}, SrcIP: IPRange{Count: 254}, TTL: 2},
	}}
	want := []string{
		"70% VLAN 100/IPv4/UDP, 64 bytes, 1000 flows (source port: 1000 from 50000)",
		"20% VLAN 100/IPv6/TCP ACK, IMIX of 28 x 94 + 16 x 570 + 4 x 1518 bytes (mean 371.3; 64 raised to 94 to fit the headers), 1 flow, DSCP 46",
		"10% VLAN 5 priority 3/IPv4/VXLAN 9/IPv4/UDP, 112 bytes, 254 flows (source address: 254 from 198.18.200.1), TTL 2",
	}
	if diff := cmp.Diff(want, p.Describe(false, 100)); diff != "" {
		t.Error(diff)
	}
}

func TestTCPFlags(t *testing.T) {
	if flags, err := ParseTCPFlags(" syn, Ack"); err != nil || flags != 0x12 || flags.String() != "SYN+ACK" {
		t.Errorf("got %v, %v", flags, err)
	}
	_, err := ParseTCPFlags("syn,akc")
	wantError(t, err, `unknown TCP flag "akc"`)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got error %v, want one line with %q", err, want)
	}
}
