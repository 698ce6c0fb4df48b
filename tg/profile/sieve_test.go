package profile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/gopacket/layers"
)

const (
	hexPacket = "4500 0030 0000 0000 4011 dead" + hexHosts + "9c40 9c41 001c dead 0000000000000000000000000000000000000000"
	hexCooked = "0000 0001 0006 0200000000010000"
)

func mustRead(t *testing.T, file []byte) *Capture {
	t.Helper()
	c, err := read(file)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestEveryLinkTypeGivesTheSameFrame(t *testing.T) {
	want := compile(t, one(replay(hexMACs+"0800"+hexPacket)), false).Templates[0].Data
	for link, header := range map[int]string{
		0: "02000000", 108: "00000002", 12: "", 101: "", 228: "",
		113: hexCooked + "0800", 276: "0800 0000 00000002 0001 00 06 0200000000010000",
	} {
		file := captureFile(t, false, 0, 0, unhex(header+hexPacket))
		binary.LittleEndian.PutUint32(file[pcapLinkTypeAt:], uint32(link))
		c := mustRead(t, file)
		c.KeepMACs = true // there are none to keep
		if got := compile(t, one(Stream{Capture: c}), false).Templates[0].Data; !bytes.Equal(got, want) || c.Notes != nil {
			t.Errorf("link type %d gives %x and %q, want %x", link, got, c.Notes, want)
		}
	}
}

func TestMixedInterfaces(t *testing.T) {
	file := unhex("0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c")
	for _, link := range []int{1, 101, 127} {
		file = append(file, unhex(fmt.Sprintf("00000001 00000014 %04x0000 00000000 00000014", link))...)
	}
	for id, frame := range []string{hexMACs + "0800" + hexPacket + "0000", hexPacket, hexPacket} {
		size := len(unhex(frame))
		file = append(file, unhex(fmt.Sprintf("00000006 %08x %08x 0000000000000000 %08x %08[3]x %s %08[1]x", size+32, id, size, frame))...)
	}
	c := mustRead(t, file)
	if want := "my lab.pcap: 1 of 3 frames left out, which cannot be test traffic: 1 of link type 127."; len(c.Frames) != 2 || !slices.Equal(c.Notes, []string{want}) {
		t.Errorf("%d frames, and %q", len(c.Frames), c.Notes)
	}
}

func TestSnappedFramesAreFilledUp(t *testing.T) {
	udp := unhex(hexMACs + "0800" + hexPacket)
	c := mustRead(t, captureFile(t, true, layers.LinkTypeEthernet, 20, udp[:42], udp[:41], unhex(ipv4Frame("06", hexTCP))[:55]))
	withoutOptions := unhex(ipv4Frame("06", strings.TrimSuffix(hexTCP, "01010101")+strings.Repeat("00", 21)))
	if diff := cmp.Diff([][]byte{udp, withoutOptions}, c.Frames); diff != "" {
		t.Error(diff)
	}
	if notes := strings.Join(c.Notes, "\n"); !strings.Contains(notes, "1 snapped inside the headers") || !strings.Contains(notes, "2 of 3 frames snapped") {
		t.Error(notes)
	}
}

// segment is a TCP frame from the first of hosts, with its IP length.
func segment(hosts, tcp string, payload int) string {
	return hexMACs + fmt.Sprintf("0800 4500 %04x 0000 0000 4006 dead", 44+payload) + hosts + tcp + strings.Repeat("00", payload)
}

func TestNotesOnFrames(t *testing.T) {
	const (
		leftOut     = "cannot be test traffic: 1 "
		overwritten = "the signature overwrites: 1 "
		jumbo       = "too long for an MTU of 1500"
	)
	syn := func(mss string) string {
		return segment("c6130606 c6120505", "9c41 9c40 00000000 00000000 6002 ffff dead 0000 0204"+mss, 0)
	}
	for _, c := range []struct{ before, frame, note string }{
		{frame: hexMACs + "8100 0005 0806 0001 0800", note: leftOut + "ARP"},
		{frame: ipv4Frame("11", "9c40 12b5 0000 0000 08000000 00002a00"+hexMACs+"0806 0001"), note: leftOut + "ARP"},
		{frame: "0180c2000000 020000000001 0026 424203", note: leftOut + "LLC"},
		{frame: hexMACs + "86dd 60000000 0008 3aff" + hexHost6 + "8700 dead 00000000", note: leftOut + "neighbour discovery"},
		{frame: hexMACs + "8864 1100 0001 0006 c021 09010004", note: leftOut + "PPP without IP"},
		{frame: ipv4Frame("11", "0868 0868 0000 0000 3201 0004 00000000 00010000"), note: leftOut + "GTP-U signalling"},
		{frame: ipv4Frame("06", hexUDP), note: leftOut + "with damaged"},
		{frame: segment(hexHosts, hexTCP, 40000), note: leftOut + "joined by offloads"},
		{frame: segment(hexHosts, hexTCP, 2*1448), note: leftOut + "joined by offloads"},
		{frame: ipv4Frame("06", hexTCP+strings.Repeat("00", 2000)), note: leftOut + "joined by offloads"},
		{before: syn("05b4"), frame: segment(hexHosts, hexTCP, 2000), note: leftOut + "joined by offloads"},
		{before: syn("2300"), frame: segment(hexHosts, hexTCP, 2*1448), note: jumbo},
		{frame: segment(hexHosts, hexTCP, 8948), note: jumbo},
		{frame: segment(hexHosts, hexTCP, 1456)},
		{frame: ipv4Frame("11", "9c40 0035 0000 0000 1234 0100"), note: overwritten + "DNS"},
		{frame: ipv4Frame("32", "00000001 00000001"), note: overwritten + "ESP"},
		{frame: ipv4Frame("06", "0050"+hexTCP[4:])},
		{frame: ipv4Frame("11", hexUDP+"abab")},
	} {
		first := hexMACs + "0800" + hexPacket
		if c.before != "" {
			first = c.before
		}
		got, frames := mustRead(t, captureFile(t, false, layers.LinkTypeEthernet, 0, unhex(first), unhex(c.frame))), 2
		if strings.HasPrefix(c.note, leftOut) {
			frames = 1
		}
		if notes := strings.Join(got.Notes, "\n"); len(got.Frames) != frames || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%.150s: %d frames and %q, want %d and %q", c.frame, len(got.Frames), notes, frames, c.note)
		}
	}
}

func TestLargeCapturesAreSentWholeInAnyMix(t *testing.T) {
	repeated := func(count, weight int) Stream {
		return Stream{Weight: weight, Capture: &Capture{Frames: slices.Repeat(twoFrames, count)[:count]}}
	}
	for _, c := range []struct {
		streams          []Stream
		period, allFlows int
	}{
		{streams: []Stream{repeated(70001, 1)}, period: 70001, allFlows: 70001},
		{streams: []Stream{repeated(4001, 1), repeated(4003, 2), {IMIX: "csit"}}, period: 4 * 4008, allFlows: 4*4000 + 2},
	} {
		p := Profile{Forward: c.streams}
		f := compile(t, p, false)
		sent := slices.Compact(slices.Sorted(slices.Values(f.Schedule)))
		if len(f.Schedule) != c.period || len(sent) != len(f.Templates) || f.FramesForAllFlows() != c.allFlows || len(f.Layouts) > 5 {
			t.Errorf("%d of %d templates and %d layouts in a period of %d; all flows after %d", len(sent), len(f.Templates), len(f.Layouts), len(f.Schedule), f.FramesForAllFlows())
		}
		if p.MeanFrameSize(false) != f.MeanFrameSize() {
			t.Errorf("a mean size of %v was planned, and %v built", p.MeanFrameSize(false), f.MeanFrameSize())
		}
	}
	wantError(t, Profile{Forward: []Stream{repeated(10000, 1), {Weight: 1000}}}.Validate(), "give the capture more weight")
}

func BenchmarkMillionFrames(b *testing.B) {
	file := captureFile(b, true, layers.LinkTypeEthernet, 0, slices.Repeat(twoFrames, maxCapturedFrames/2)...)
	for b.Loop() {
		c, err := read(file)
		if err != nil {
			b.Fatal(err)
		}
		compile(b, one(Stream{Capture: c}), true)
	}
}
