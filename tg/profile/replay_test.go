package profile

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"
)

// Headers with wrong checksums, as a capture on a host with offloads has them. An IPv4 length
// of 0 is what segmentation offload leaves.
const (
	hexMACs  = "020000000002 020000000001"
	hexHosts = "c6120505 c6130606"
	hexHost6 = "20010002000000000000000000000005 20010002000000000000000000000006"
	hexUDP   = "9c40 9c41 0008 dead"
	hexTCP   = "9c40 9c41 00000001 00000001 6010 ffff dead 0000 01010101"
	hexIPv4  = hexMACs + "0800 4500 0000 0000 0000 40"

	hosts  = "198.18.5.5>198.19.6.6 dscp 0 ttl 64"
	hosts6 = "2001:2::5>2001:2::6 dscp 0 ttl 64"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func ipv4Frame(protocol, rest string) string { return hexIPv4 + protocol + "dead" + hexHosts + rest }

func replay(frames ...string) Stream {
	c := &Capture{Name: "test.pcap"}
	for _, frame := range frames {
		c.Frames = append(c.Frames, unhex(frame))
	}
	return Stream{Capture: c}
}

var capturedFrames = map[string]struct {
	frame           string
	size, signature int
	headers         string // after the Ethernet header
}{
	"UDP without payload": {ipv4Frame("11", hexUDP), 64, 42, hosts + ", udp 40000>40001"},
	"UDP of odd size":     {ipv4Frame("11", hexUDP+strings.Repeat("ab", 101)), 147, 42, hosts + ", udp 40000>40001"},
	"UDP unsummed":        {ipv4Frame("11", "9c40 9c41 0008 0000"), 64, 42, hosts + ", udp 40000>40001 unsummed"},
	"TCP with options":    {ipv4Frame("06", hexTCP), 74, 58, hosts + ", tcp 40000>40001 10"},
	"ICMP":                {ipv4Frame("01", "0800 dead 0001 0001"), 64, 42, hosts + ", icmp"},
	"other IP protocol":   {ipv4Frame("fd", "0102"), 64, 34, hosts},
	"IP options and a trailer": {hexMACs + "0800 4600 0020 0000 0000 4011 dead" + hexHosts + "01010101" + hexUDP + strings.Repeat("ee", 40),
		64, 46, hosts + ", udp 40000>40001"},
	"IPv6":         {hexMACs + "86dd 60000000 0008 1140" + hexHost6 + "9c40 9c41 0008 0000", 78, 62, hosts6 + ", udp 40000>40001"},
	"ICMPv6":       {hexMACs + "86dd 60000000 0008 3a40" + hexHost6 + "8000 dead 0001 0001", 78, 62, hosts6 + ", icmpv6"},
	"IPv6 in IPv4": {ipv4Frame("29", "60000000 0008 1140"+hexHost6+hexUDP), 98, 82, hosts + ", " + hosts6 + ", udp 40000>40001"},
	"GRE": {ipv4Frame("2f", "8000 0800 dead 0000 4500 0000 0000 0000 40fd dead"+hexHosts), 78, 62,
		hosts + ", gre, " + hosts},
	"VXLAN": {ipv4Frame("11", "9c40 12b5 0000 dead 08000000 00002a00"+ipv4Frame("06", hexTCP)), 124, 108,
		hosts + ", udp 40000>4789, vni 42, 02:00:00:00:00:01>02:00:00:00:00:02 0800, " + hosts + ", tcp 40000>40001 10"},
	"GTP-U":          {ipv4Frame("11", "9c40 0868 0000 dead 34ff 0000 00000005 0000 0085 0110 0900"+hexPacket), 110, 86, hosts + ", udp 40000>2152"},
	"Geneve":         {ipv4Frame("11", "9c40 17c1 0000 dead 0100 0800 00002a00 ffff0100"+hexPacket), 106, 82, hosts + ", udp 40000>6081"},
	"PPPoE":          {hexMACs + "8864 1100 0007 0000 0021" + hexPacket, 74, 50, ""},
	"first fragment": {hexMACs + "0800 4500 0000 0000 2000 4011 dead" + hexHosts + hexUDP, 64, 42, hosts},
	"later fragment": {hexMACs + "0800 4500 0000 0000 00b9 4011 dead" + hexHosts + hexUDP, 64, 34, hosts},
	"not IP":         {hexMACs + "8100 0007 88b5 0102", 64, 18, "vlan 7/0"},
}

func TestCapturedFramesAreSignedAndSummed(t *testing.T) {
	signature := []byte("twelve bytes")
	for name, c := range capturedFrames {
		t.Run(name, func(t *testing.T) {
			s := replay(c.frame)
			f := compile(t, one(s), false)
			checkContract(t, f)
			frame := expand(f, 0, 0, signature)
			headers, _ := verify(t, frame)
			if got := strings.Join(headers[1:], ", "); got != c.headers || !strings.HasPrefix(headers[0], "02:01:00:00:00:01>") {
				t.Errorf("headers %q", headers)
			}
			if at := bytes.Index(frame, signature); at != c.signature || len(frame)+fcsSize != c.size {
				t.Errorf("signature at %d of %d bytes, want %d of %d", at, len(frame)+fcsSize, c.signature, c.size)
			}
			verify(t, expand(compile(t, one(s), true), 0, 0, signature))
			if !bytes.Equal(s.Capture.Frames[0], unhex(c.frame)) {
				t.Error("Compile changed the capture")
			}
		})
	}
}

func TestChecksumCoversTheLastSegment(t *testing.T) {
	const final = "20010002000000000000000000000009"
	f := compile(t, one(replay(hexMACs+"86dd 60000000 0020 2b40"+hexHost6+"1102 0401 0000 0000"+final+hexUDP)), false)
	frame := expand(f, 0, 0, []byte("twelve bytes"))
	udp := frame[78:]
	if (remainder(frame[22:38])+remainder(unhex(final))+17+len(udp)+remainder(udp))%0xffff != 0 || len(udp) != 20 {
		t.Errorf("wrong checksum or length in %x", frame)
	}
}

func TestCaptureMirroredTaggedAndInOrder(t *testing.T) {
	s := replay(ipv4Frame("11", hexUDP), hexIPv4+"11 dead c6120505 ef010101"+hexUDP, hexMACs+"8100 0007 88b5")
	s.Capture.KeepMACs = true
	f, err := one(s).Compile(true, Endpoints{VLAN: 100})
	if err != nil {
		t.Fatal(err)
	}
	for n, want := range []string{
		"vlan 100/0, 198.19.6.6>198.18.5.5 dscp 0 ttl 64, udp 40001>40000",
		"vlan 100/0, 198.18.5.5>239.1.1.1 dscp 0 ttl 64, udp 40000>40001",
		"vlan 7/0",
	} {
		headers, _ := verify(t, expand(f, f.Schedule[n], 0, nil))
		if got := strings.Join(headers, ", "); got != "02:00:00:00:00:02>02:00:00:00:00:01 8100, "+want {
			t.Errorf("frame %d is %s", n, got)
		}
	}
	if got := one(s).Describe(false, 0)[0]; got != "3 frames from test.pcap, 64 bytes, captured MACs" {
		t.Errorf("described as %q", got)
	}
}

func TestUnusableCapturedFrames(t *testing.T) {
	for want, frame := range map[string]string{
		"frame 2 of capture test.pcap cannot be sent: its Ethernet header is cut short": "0102",
		"TCP header is cut short":  ipv4Frame("06", hexUDP),
		"a length of 1000 bytes":   hexMACs + "0800 4500 03e8 0000 0000 4011 dead" + hexHosts,
		"longer than 228 bytes":    hexMACs + strings.Repeat("8100 0007", 60) + "88b5",
		"16129 bytes with FCS and": ipv4Frame("11", hexUDP+strings.Repeat("00", 16083)),
	} {
		wantError(t, one(replay(ipv4Frame("11", hexUDP), frame)).Validate(), want)
	}
}

func FuzzCapturedFrame(f *testing.F) {
	for _, c := range capturedFrames {
		f.Add(unhex(c.frame), true)
	}
	f.Fuzz(func(t *testing.T, frame []byte, reverse bool) {
		frames, err := one(Stream{Capture: &Capture{Frames: [][]byte{frame}}}).Compile(reverse, ends)
		if err == nil {
			checkContract(t, frames)
		}
	})
}
