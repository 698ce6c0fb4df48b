package profile

import (
	"bytes"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// drawStream draws a valid stream, with ranges that cross byte and word boundaries.
func drawStream(t *rapid.T) Stream {
	maybe := func(name string) bool { return rapid.Bool().Draw(t, name) }
	number := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(t, name) }
	flows, varying := 1, 0
	count := func(most int) int {
		if varying == MaxFields || !maybe("varies") {
			return 0
		}
		n := number("count", 1, min(most, MaxFlows/flows))
		flows, varying = flows*n, varying+1
		return n
	}
	macs := func() MACRange {
		r := MACRange{Count: count(100_000)}
		if maybe("own MAC") {
			r.First = net.HardwareAddr{2, 9, 0, 0xff, 0xff, byte(number("MAC", 0, 255))}
		}
		return r
	}
	ips := func(ipv6 bool) IPRange {
		r := IPRange{Count: count(100_000)}
		if maybe("own address") {
			r.First = netip.AddrFrom4([4]byte{198, 18, 255, byte(number("address", 0, 255))})
			if ipv6 {
				r.First = ip("2001:2::ff:fffe")
			}
		}
		return r
	}
	ports := func() PortRange {
		r := PortRange{Count: count(20_000)}
		if maybe("own port") {
			r.First = number("port", 5000, 45000)
		}
		return r
	}

	s := Stream{IPv6: maybe("IPv6"), TCP: maybe("TCP"), DSCP: number("DSCP", 0, 63), TTL: number("TTL", 0, 255)}
	if maybe("VXLAN") {
		v := &VXLAN{VNI: number("VNI", 0, 1<<24-1), IPv6: maybe("outer IPv6")}
		v.SrcIP, v.DstIP, v.SrcPort, v.InnerSrcMAC, v.InnerDstMAC = ips(v.IPv6), ips(v.IPv6), ports(), macs(), macs()
		s.VXLAN = v
	}
	s.SrcIP, s.DstIP, s.SrcPort, s.DstPort, s.SrcMAC, s.DstMAC = ips(s.IPv6), ips(s.IPv6), ports(), ports(), macs(), macs()
	for range number("tags", 0, maxVLANs) {
		s.VLANs = append(s.VLANs, VLAN{ID: number("VLAN", 0, 4094), Priority: number("priority", 0, 7)})
	}
	for range number("labels", 0, maxLabels) {
		s.MPLS = append(s.MPLS, Label{Value: number("label", 16, 1<<20-1)})
	}
	if maybe("IMIX") {
		s.IMIX = "csit"
	} else {
		s.Sizes = []Size{{}, {Bytes: number("size", 200, MaxJumboSize)}}
	}
	return s
}

func TestEveryFlowIsAValidFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := compile(t, one(drawStream(t)), rapid.Bool().Draw(t, "reverse"))
		checkContract(t, f)
		last := f.Layouts[0].Flows - 1
		flowOf := map[string]int{}
		for _, flow := range append(rapid.SliceOfN(rapid.IntRange(0, last), 8, 8).Draw(t, "flows"), 0, last) {
			signature := rapid.SliceOfN(rapid.Byte(), SignatureSize, SignatureSize).Draw(t, "signature")
			for template := range f.Templates {
				headers, payload := verify(t, expand(f, template, flow, signature))
				if !bytes.HasPrefix(payload, signature) || len(bytes.TrimRight(payload, "\x00")) > SignatureSize {
					t.Fatalf("the payload %x is not the signature %x and zeros", payload, signature)
				}
				key := strings.Join(headers, " ")
				if other, seen := flowOf[key]; seen && other != flow {
					t.Fatalf("flows %d and %d are both %s", other, flow, key)
				}
				flowOf[key] = flow
			}
		}
	})
}

// One port runs through all its values, so the template's own checksum takes every value too.
func TestUDPChecksumIsNeverZero(t *testing.T) {
	p, _, err := Stream{IPv6: true}.stack(false).build(ends)
	if err != nil {
		t.Fatal(err)
	}
	for port := range 1 << 16 {
		p.data[54], p.data[55] = byte(port>>8), byte(port)
		if frame := p.frame(78); frame[60] == 0 && frame[61] == 0 {
			t.Fatalf("source port %d gives a checksum of 0", port)
		}
	}
}

func TestFlowsVaryOnlyThePorts(t *testing.T) {
	for _, s := range []Stream{
		{Flows: 1}, {Flows: 254}, {Flows: 4097}, {Flows: 65537},
		{Flows: 60000, DstPort: PortRange{First: 80}},
		{Flows: 70000, SrcPort: PortRange{First: 1234}},
		{Flows: 100, SrcPort: PortRange{First: 65530}, DstPort: PortRange{First: 9}},
	} {
		f := compile(t, one(s), false)
		first, ports := f.Templates[0].Data, map[[4]byte]bool{}
		for flow := range f.Layouts[0].Flows {
			frame := expand(f, 0, flow, nil)
			if !bytes.Equal(frame[:34], first[:34]) {
				t.Fatalf("%d flows: flow %d has other addresses", s.Flows, flow)
			}
			if s.DstPort.First == 80 && !slices.Equal(frame[36:38], []byte{0, 80}) {
				t.Fatalf("flow %d has left the chosen destination port", flow)
			}
			ports[[4]byte(frame[34:])] = true
		}
		if len(ports) != s.Flows || f.Layouts[0].Flows != s.Flows {
			t.Errorf("asked for %d flows, got %d of which %d differ", s.Flows, f.Layouts[0].Flows, len(ports))
		}
	}
}

func TestMostFlowsTakeOneTemplate(t *testing.T) {
	f := compile(t, one(Stream{Flows: MaxFlows}), false)
	headers, _ := verify(t, expand(f, 0, MaxFlows-1, nil))
	if len(f.Templates) != 1 || len(f.Schedule) != 1 || headers[2] != "udp 54095>41119" {
		t.Errorf("%d templates, %d entries, last flow %q", len(f.Templates), len(f.Schedule), headers)
	}
}
