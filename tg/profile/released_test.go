package profile

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"strings"
	"testing"
)

var freeze = flag.Bool("freeze", false, "write the digests; only for a copy of this test in the released commit")

// The digests were made by commit a1407d5, one for each seed. A change to how the profiles
// are drawn needs them made there again.
func TestFramesAreThoseOfTheRelease(t *testing.T) {
	const path, seeds, perLine = "testdata/released.digests", 1000, 10
	var got []string
	var file strings.Builder
	for seed := range seeds {
		hash := sha256.New()
		writeOutputs(hash, newDice(seed).profile())
		got = append(got, fmt.Sprintf("%x", hash.Sum(nil)[:4]))
		if len(got)%perLine == 0 {
			fmt.Fprintln(&file, strings.Join(got[len(got)-perLine:], " "))
		}
	}
	if *freeze {
		if err := os.WriteFile(path, []byte(file.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	frozen, err := os.ReadFile(path)
	want := strings.Fields(string(frozen))
	if err != nil || len(want) != seeds {
		t.Fatalf("%d digests, %v", len(want), err)
	}
	for seed := range seeds {
		if got[seed] != want[seed] {
			p := newDice(seed).profile()
			t.Fatalf("seed %d has changed: %q, valid: %v\n%+v", seed, p.Describe(false, 0), p.Validate(), p)
		}
	}
}

// writeOutputs names each field, so that a new one leaves the digests as they are.
func writeOutputs(w io.Writer, p Profile) {
	fmt.Fprintln(w, p.Validate() == nil)
	fmt.Fprintln(w, fmt.Sprint(p.Families()))
	for _, reverse := range []bool{false, true} {
		for _, vlan := range []uint16{0, 100} {
			e := ends
			e.VLAN = vlan
			fmt.Fprintln(w, p.Describe(reverse, vlan))
			f, err := p.Compile(reverse, e)
			if err != nil {
				fmt.Fprintln(w, "refused")
				continue
			}
			fmt.Fprintln(w, f.Schedule)
			for _, template := range f.Templates {
				fmt.Fprintf(w, "%x\n", template.Data)
				l := f.Layouts[template.Layout] // wherever it stands, as templates may share it
				fmt.Fprintln(w, l.Signature, l.Flows)
				for _, field := range l.Fields {
					fmt.Fprintln(w, field.Offset, field.Width, field.Count)
				}
				for _, c := range l.Checksums {
					fmt.Fprintln(w, c.Offset, c.UDP, c.Signature, c.Fields)
				}
			}
		}
	}
}

// dice draws profiles. It does without rapid, whose draws may change with its version.
type dice struct{ source *rand.PCG }

func newDice(seed int) dice { return dice{source: rand.NewPCG(uint64(seed), 0)} }

func (d dice) below(n int) int  { return int(d.source.Uint64() % uint64(n)) }
func (d dice) oneIn(n int) bool { return d.below(n) == 0 }

func pick[T any](d dice, values ...T) T { return values[d.below(len(values))] }

func (d dice) profile() Profile {
	p := Profile{Unidirectional: d.oneIn(8)}
	for range pick(d, 1, 1, 2, 3) {
		p.Forward = append(p.Forward, d.stream())
	}
	for range pick(d, 0, 0, 0, 1, 2) {
		p.Reverse = append(p.Reverse, d.stream())
	}
	return p
}

func (d dice) stream() Stream {
	s := Stream{Weight: d.below(4)}
	if d.oneIn(5) {
		s.Capture = &Capture{Name: "drawn.pcap", KeepMACs: d.oneIn(2)}
		for range 1 + d.below(4) {
			s.Capture.Frames = append(s.Capture.Frames, unhex(d.capturedEthernet(2)))
		}
		return s
	}
	counts := []int{0, 0, 0, 0, 0, 1, 2, 2, 3, 256}
	if d.oneIn(4) {
		s.Flows = pick(d, 1, 12, 1000, 4097, 70000)
		counts = []int{0}
	}
	macs := func(own ...net.HardwareAddr) MACRange {
		return MACRange{First: pick(d, append(own, nil, net.HardwareAddr{2, 9, 0, 0, 0xff, byte(d.below(256))})...), Count: pick(d, counts...)}
	}
	ips := func(ipv6 bool, group bool) IPRange {
		own := []netip.Addr{ip("198.18.255.254"), ip("239.1.1.1")}
		if ipv6 {
			own = []netip.Addr{ip("2001:2::ff:fffe"), ip("ff0e::1")}
		}
		if !group {
			own = own[:1]
		}
		return IPRange{First: pick(d, append(own, netip.Addr{}, netip.Addr{})...), Count: pick(d, counts...)}
	}
	ports := func() PortRange { return PortRange{First: pick(d, 0, 0, 80, 4789, 65000), Count: pick(d, counts...)} }
	group := net.HardwareAddr{1, 0, 0x5e, 1, 1, 1}

	ipv6 := d.oneIn(3)
	s.IPv6 = ipv6 && !d.oneIn(3) // else an address may imply it
	s.SrcMAC, s.DstMAC = macs(), macs(group)
	s.SrcIP, s.DstIP = ips(ipv6, false), ips(ipv6, true)
	s.SrcPort, s.DstPort = ports(), ports()
	s.DSCP, s.TTL = pick(d, 0, 0, 46, 63), pick(d, 0, 0, 1, 64, 255)
	if d.oneIn(3) {
		s.TCP = true
		s.TCPFlags = TCPFlags(pick(d, 0, d.below(256)))
	}
	for range pick(d, 0, 0, 1, 2) {
		s.VLANs = append(s.VLANs, VLAN{ID: d.below(4095), Priority: pick(d, 0, 7), TPID: pick(d, 0, 0, 0x8100, 0x88a8, 0x9100)})
	}
	for range pick(d, 0, 0, 0, 1, 2, 8) {
		s.MPLS = append(s.MPLS, Label{Value: d.below(1 << 20), TrafficClass: d.below(8)})
	}
	if d.oneIn(3) {
		ipv6 := d.oneIn(2)
		s.VXLAN = &VXLAN{
			VNI: d.below(1 << 24), IPv6: ipv6 && !d.oneIn(3), SrcIP: ips(ipv6, false), DstIP: ips(ipv6, true),
			SrcPort: ports(), DstPort: pick(d, 0, 8472), InnerSrcMAC: macs(), InnerDstMAC: macs(group),
		}
	}
	s.Sizes = pick(d, nil, nil, []Size{{Bytes: pick(d, 90, 201, 1518, 9000)}}, []Size{{Weight: 3}, {Bytes: 200 + d.below(99)}})
	if s.Sizes == nil {
		s.IMIX = pick(d, "", "", "", "csit", "trex")
	}
	return s
}

// capturedEthernet gives a frame in hex, with at most so many tunnels.
func (d dice) capturedEthernet(tunnels int) string {
	macs := pick(d, hexMACs, hexMACs, "01005e010101 020000000001")
	tags := pick(d, "", "", "8100 0005", "88a8 0005 8100 0006", "9100 0005")
	etherType, _, packet := d.capturedIP(tunnels)
	return macs + tags + pick(d, etherType, etherType, "8847 00010040 00020140") + packet
}

func (d dice) capturedIP(tunnels int) (etherType, protocol, packet string) {
	next, rest := d.capturedTransport(tunnels)
	if !d.oneIn(3) {
		fragment := pick(d, "0000", "0000", "4000", "2000", "0010")
		hosts := pick(d, hexHosts, hexHosts, "c6120505 ef010101")
		return "0800", "04", "4500 0000 0000" + fragment + "40" + next + "dead" + hosts + rest
	}
	switch d.below(5) {
	case 0: // the first fragment
		next, rest = "2c", next+"00 0001 00000001"+rest
	case 1: // a segment list
		next, rest = "2b", next+"04 0401 01000000"+hexHost6+rest
	}
	return "86dd", "29", fmt.Sprintf("60000000 %04x", len(unhex(rest))) + next + "40" + hexHost6 + rest
}

func (d dice) capturedTransport(tunnels int) (protocol, packet string) {
	if tunnels == 0 || !d.oneIn(3) {
		protocol, packet, _ = strings.Cut(pick(d, "11:"+hexUDP, "11:9c40 9c41 0008 0000", "06:"+hexTCP, "01:0800 dead 0001 0001", "3a:8000 dead 0001 0001"), ":")
		return protocol, packet + strings.Repeat("ab", d.below(40))
	}
	etherType, protocol, packet := d.capturedIP(tunnels - 1)
	switch d.below(4) {
	case 0:
		return "11", "9c40 12b5 0000" + pick(d, "0000", "dead") + "08000000 00002a00" + d.capturedEthernet(tunnels-1)
	case 1:
		return "2f", "8000" + etherType + "dead 0000" + packet
	case 2:
		return "2f", "2000 6558 00000001" + d.capturedEthernet(tunnels-1)
	}
	return protocol, packet
}
