package profile

import (
	"math"
	"net"
	"net/netip"
	"testing"
)

func TestValidateNamesTheCause(t *testing.T) {
	two, macs, somePorts := IPRange{Count: 2}, MACRange{Count: 2}, PortRange{Count: 2}
	for want, p := range map[string]Profile{
		"frame size 63 is out of range":    one(Stream{Sizes: []Size{{Bytes: 63}}}),
		"frame size 16129 is out of range": one(Stream{Sizes: []Size{{Bytes: 16129}}}),
		"the smallest is 78":               one(Stream{IPv6: true}).WithFrameSize(77),
		"unknown IMIX":                     one(Stream{IMIX: "cisco"}),
		"both an IMIX and frame sizes":     one(Stream{IMIX: "csit", Sizes: []Size{{}}}),
		"weight -1":                        one(Stream{Weight: -1}),
		"DSCP 64":                          one(Stream{DSCP: 64}),
		"TTL 256":                          one(Stream{TTL: 256}),
		"VLAN ID 4095":                     one(Stream{VLANs: []VLAN{{ID: 4095}}}),
		"VLAN priority 8":                  one(Stream{VLANs: []VLAN{{Priority: 8}}}),
		"TPID 0x0800":                      one(Stream{VLANs: []VLAN{{TPID: 0x800}}}),
		"number of VLAN tags 3":            one(Stream{VLANs: make([]VLAN, 3)}),
		"MPLS label 1048576":               one(Stream{MPLS: []Label{{Value: 1 << 20}}}),
		"VNI 16777216":                     one(Stream{VXLAN: &VXLAN{VNI: 1 << 24}}),
		"TCP flags on a UDP stream":        one(Stream{TCPFlags: 2}),
		"flow count 16777217":              one(Stream{Flows: MaxFlows + 1}),
		"both a flow count and a source":   one(Stream{Flows: 4, SrcIP: two}),
		"more than 16777216 flows":         one(Stream{SrcIP: IPRange{Count: MaxFlows}, DstIP: two}),
		"source address count":             one(Stream{SrcMAC: macs, SrcIP: IPRange{Count: math.MaxInt}}),
		"source port 65536":                one(Stream{SrcPort: PortRange{First: 65536}}),
		"there is room for 536":            one(Stream{DstPort: PortRange{First: 65000, Count: 537}}),
		"overflows the 32 bits":            one(Stream{DstIP: IPRange{First: ip("2001:2::ffff:ffff"), Count: 2}}),
		"is IPv4 in an IPv6 header":        one(Stream{IPv6: true, SrcIP: IPRange{First: ip("198.18.0.9")}}),
		"is not 6 bytes long":              one(Stream{DstMAC: MACRange{First: make(net.HardwareAddr, 8)}}),
		"more than 8 ranges": one(Stream{SrcMAC: macs, DstMAC: macs, SrcIP: two, DstIP: two, SrcPort: somePorts, DstPort: somePorts,
			VXLAN: &VXLAN{SrcIP: two, DstIP: two, SrcPort: somePorts}}),
		"source address 239.1.1.1 is a group":     one(Stream{SrcIP: IPRange{First: ip("239.1.1.1")}}),
		"source MAC 01:00:00:00:00:00 is a group": one(Stream{SrcMAC: MACRange{First: net.HardwareAddr{1, 0, 0, 0, 0, 0}}}),
		"reverse stream 2: TTL":                   {Reverse: []Stream{{}, {TTL: -1}}},
		"65 streams":                              {Forward: make([]Stream, MaxStreams+1)},
		"4097 sizes":                              one(Stream{Sizes: make([]Size, maxTemplates+1)}),
		"use rounder weights":                     {Forward: []Stream{{Weight: maxWeight}, {Weight: 1}}},
		"holds no frames":                         one(Stream{Capture: &Capture{}}),
		"keep their own sizes":                    one(Stream{Capture: &Capture{}}).WithFrameSize(64),
		"keep their own headers":                  one(Stream{Capture: &Capture{}, Flows: 2}),
	} {
		wantError(t, p.Validate(), want)
	}
}

func TestCompileChecksTheEndpoints(t *testing.T) {
	p := one(Stream{IPv6: true, SrcMAC: MACRange{Count: 3}, Sizes: []Size{{Bytes: 78}}})
	for want, change := range map[string]func(*Endpoints){
		"no IPv6 address":         func(e *Endpoints) { e.Dst6 = netip.Addr{} },
		"MAC for IPv6 is unknown": func(e *Endpoints) { e.DstMAC6 = nil },
		"the smallest is 82":      func(e *Endpoints) { e.VLAN = 5 },
		"there is room for 2":     func(e *Endpoints) { e.SrcMAC = net.HardwareAddr{2, 0, 255, 255, 255, 254} },
	} {
		e := ends
		change(&e)
		_, err := p.Compile(false, e)
		wantError(t, err, want)
	}
}
