package profile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

var ends = Endpoints{
	SrcMAC:  net.HardwareAddr{2, 1, 0, 0, 0, 1},
	DstMAC4: net.HardwareAddr{2, 4, 0, 0, 0, 1},
	DstMAC6: net.HardwareAddr{2, 6, 0, 0, 0, 1},
	Src4:    ip("198.18.0.1"), Dst4: ip("198.19.0.1"),
	Src6: ip("2001:2::1"), Dst6: ip("2001:2:0:1::1"),
}

func ip(text string) netip.Addr { return netip.MustParseAddr(text) }

func one(s Stream) Profile { return Profile{Forward: []Stream{s}} }

func compile(t failer, p Profile, reverse bool) *Frames {
	t.Helper()
	f, err := p.Compile(reverse, ends)
	if err != nil {
		t.Fatalf("Compile: %v", err)
	}
	return f
}

// expand makes a frame as a sender does: from the template and the Layout alone, without
// summing the frame again.
func expand(f *Frames, template, flow int, signature []byte) []byte {
	frame, l := slices.Clone(f.Templates[template].Data), f.Layouts[f.Templates[template].Layout]
	copy(frame[l.Signature:], signature)
	digits, before := make([]int, len(l.Fields)), 1
	for i, field := range l.Fields {
		digits[i] = flow / cmp.Or(field.Repeat, before) % field.Count * max(field.Step, 1)
		before *= field.Count
		at := frame[field.Offset:]
		if field.Width == 2 {
			binary.BigEndian.PutUint16(at, binary.BigEndian.Uint16(at)+uint16(digits[i]))
		} else {
			binary.BigEndian.PutUint32(at, binary.BigEndian.Uint32(at)+uint32(digits[i]))
		}
	}
	for _, c := range l.Checksums {
		value := int(binary.BigEndian.Uint16(frame[c.Offset:])) - c.Signature*remainder(signature)
		for i, growth := range c.Fields {
			value -= growth * digits[i]
		}
		if value = (value%0xffff + 0xffff) % 0xffff; value == 0 && c.UDP {
			value = 0xffff
		}
		binary.BigEndian.PutUint16(frame[c.Offset:], uint16(value))
	}
	return frame
}

// remainder is the one's complement sum of big-endian words, which is 0 over a right checksum.
func remainder(data []byte) (r int) {
	for word := range slices.Chunk(data, 2) {
		r += int(word[0]) << 8
		if len(word) == 2 {
			r += int(word[1])
		}
	}
	return r % 0xffff
}

// verify decodes a frame with gopacket, checks every length and checksum, and returns the
// headers in words and the innermost payload.
func verify(t failer, frame []byte) (headers []string, payload []byte) {
	t.Helper()
	var pseudo []byte
	at, overIPv6 := 0, false
	for _, layer := range gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default).Layers() {
		rest, word, good := frame[at:], "", true
		summed := func(protocol int) bool { return (remainder(pseudo)+protocol+len(rest)+remainder(rest))%0xffff == 0 }
		switch l := layer.(type) {
		case *layers.Ethernet:
			word = fmt.Sprintf("%v>%v %04x", l.SrcMAC, l.DstMAC, uint16(l.EthernetType))
		case *layers.Dot1Q:
			word = fmt.Sprintf("vlan %d/%d", l.VLANIdentifier, l.Priority)
		case *layers.MPLS:
			word = fmt.Sprintf("mpls %d/%d ttl %d", l.Label, l.TrafficClass, l.TTL)
		case *layers.VXLAN:
			word = fmt.Sprint("vni ", l.VNI)
		case *layers.GRE:
			word, good = "gre", !l.ChecksumPresent || remainder(rest) == 0
		case *layers.IPv4:
			word = fmt.Sprintf("%v>%v dscp %d ttl %d", l.SrcIP, l.DstIP, l.TOS>>2, l.TTL)
			pseudo, overIPv6, good = rest[12:20], false, int(l.Length) == len(rest) && remainder(l.Contents) == 0
		case *layers.IPv6:
			word = fmt.Sprintf("%v>%v dscp %d ttl %d", l.SrcIP, l.DstIP, l.TrafficClass>>2, l.HopLimit)
			pseudo, overIPv6, good = rest[8:40], true, int(l.Length)+40 == len(rest)
		case *layers.UDP:
			word, good = fmt.Sprintf("udp %d>%d", l.SrcPort, l.DstPort), summed(17)
			if l.Checksum == 0 {
				word, good = word+" unsummed", !overIPv6
			}
			good = good && int(l.Length) == len(rest)
			if l.DstPort != vxlanPort && good {
				return append(headers, word), rest[8:]
			}
		case *layers.TCP:
			word, good = fmt.Sprintf("tcp %d>%d %02x", l.SrcPort, l.DstPort, rest[13]), summed(6)
			if good {
				return append(headers, word), l.Payload
			}
		case *layers.ICMPv4:
			word, good = "icmp", remainder(rest) == 0
		case *layers.ICMPv6:
			word, good = "icmpv6", summed(58)
			if good {
				return append(headers, word), rest[8:]
			}
		default:
			return headers, rest
		}
		if !good {
			t.Fatalf("wrong length or checksum in %q at byte %d of %x", word, at, frame)
		}
		headers, at = append(headers, word), at+len(layer.LayerContents())
	}
	return headers, frame[at:]
}

// checkContract holds Frames to what frames.go promises the senders.
func checkContract(t failer, f *Frames) {
	t.Helper()
	if len(f.Schedule) == 0 || len(f.Schedule) > maxSchedule && len(f.Templates) <= maxTemplates {
		t.Fatalf("schedule of %d entries", len(f.Schedule))
	}
	for _, template := range f.Templates {
		l, size := f.Layouts[template.Layout], len(template.Data)+fcsSize
		if size < MinSize || size > MaxJumboSize || l.Signature%2 != 0 || l.Signature > maxSignatureOffset ||
			len(l.Fields) > MaxFields || len(l.Checksums) > MaxChecksums {
			t.Fatalf("frame of %d bytes with layout %+v", size, l)
		}
		if slices.Max(template.Data[l.Signature:][:SignatureSize:len(template.Data)-l.Signature]) != 0 {
			t.Fatalf("the signature is not zero in %x", template.Data)
		}
		product := 1
		for i, field := range l.Fields {
			if product *= field.Count; field.Offset%2 != 0 || i > 0 && field.Count > l.Fields[i-1].Count {
				t.Fatalf("fields %+v", l.Fields)
			}
		}
		if l.Flows < 1 || l.Flows > product {
			t.Fatalf("%d flows from fields %+v", l.Flows, l.Fields)
		}
		for _, c := range l.Checksums {
			outside := slices.ContainsFunc(c.Fields, func(g int) bool { return g < -1 || g > 1 })
			if c.Offset%2 != 0 || c.Signature&^1 != 0 || len(c.Fields) != len(l.Fields) || outside {
				t.Fatalf("checksum %+v", c)
			}
		}
	}
}
