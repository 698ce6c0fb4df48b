package profile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
	"github.com/klauspost/compress/zstd"
)

var twoFrames = [][]byte{unhex(ipv4Frame("11", hexUDP+"01")), unhex(ipv4Frame("06", hexTCP))}

// captureFile writes frames that each lost snapped bytes.
func captureFile(t testing.TB, ng bool, link layers.LinkType, snapped int, frames ...[]byte) []byte {
	var file bytes.Buffer
	classic := pcapgo.NewWriter(&file)
	write, flush := classic.WritePacket, func() error { return nil }
	var err error
	if ng {
		var w *pcapgo.NgWriter
		w, err = pcapgo.NewNgWriter(&file, link)
		write, flush = w.WritePacket, w.Flush
	} else {
		err = classic.WriteFileHeader(65535, link)
	}
	for _, frame := range frames {
		err = errors.Join(err, write(gopacket.CaptureInfo{Timestamp: time.Unix(1, 0), CaptureLength: len(frame), Length: len(frame) + snapped}, frame))
	}
	if err := errors.Join(err, flush()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// bigEndianPcapng has an unused radio interface, a block of an unknown kind, and the two
// kinds of packet block that pcapgo does not write.
var bigEndianPcapng = unhex("0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c" +
	"00000001 00000014 00010000 00000000 00000014" +
	"00000001 00000014 00690000 00000000 00000014" +
	"00000bad 00000010 01020304 00000010" +
	"00000003 0000003c 0000002b" + ipv4Frame("11", hexUDP+"01") + "00 0000003c" +
	"00000002 0000005c 00000000 0000000000000000 0000003a 0000003a" + ipv4Frame("06", hexTCP) + "0000 0000005c")

func TestReadCapture(t *testing.T) {
	for name, file := range map[string][]byte{
		"a.pcap":       captureFile(t, false, layers.LinkTypeEthernet, 0, twoFrames...),
		"a.pcapng":     captureFile(t, true, layers.LinkTypeEthernet, 0, twoFrames...),
		"b.pcapng":     bigEndianPcapng,
		"a.pcap.gz":    gzipped(captureFile(t, false, layers.LinkTypeEthernet, 0, twoFrames...)),
		"b.pcapng.zst": zstdPacked(bigEndianPcapng),
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, file, 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := ReadCapture(path)
		if diff := cmp.Diff(&Capture{Name: name, Frames: twoFrames}, got); diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
	_, err := ReadCapture(filepath.Join(t.TempDir(), "absent.pcap"))
	wantError(t, err, "absent.pcap: no such file")
}

func read(file []byte) (*Capture, error) { return readCapture(bytes.NewReader(file), "my lab.pcap") }

func gzipped(file []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write(file)
	w.Close()
	return packed.Bytes()
}

func zstdPacked(file []byte) []byte {
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	return w.EncodeAll(file, nil)
}

func refused(t *testing.T, file []byte, want string) {
	t.Helper()
	_, err := read(file)
	wantError(t, err, want)
}

func TestBadCapturesNameTheCause(t *testing.T) {
	refused(t, nil, "empty")
	refused(t, []byte("ports: [null]\n"), "neither pcap nor pcapng")
	refused(t, gzipped(make([]byte, 100)), "neither pcap nor pcapng")
	for _, ng := range []bool{false, true} {
		refused(t, captureFile(t, ng, layers.LinkTypeEthernet, 0), "no frames")
		refused(t, captureFile(t, ng, layers.LinkTypeIEEE802_11, 0, twoFrames...), "none of its frames can be test traffic (2 of link type 105)")

		whole := captureFile(t, ng, layers.LinkTypeEthernet, 0, twoFrames...)
		for cut := len(captureFile(t, ng, layers.LinkTypeEthernet, 0, twoFrames[0])) + 1; cut < len(whole); cut++ {
			refused(t, whole[:cut], "truncated")
		}
		refused(t, whole[:10], "truncated")
		for _, packed := range [][]byte{gzipped(whole), zstdPacked(whole)} {
			refused(t, packed[:len(packed)-1], "truncated")
			packed[len(packed)-1]++
			refused(t, packed, "cannot be unpacked")
		}
	}
}

func TestSmallFileThatUnpacksToAHugeOneIsRefusedInLittleMemory(t *testing.T) {
	header := captureFile(t, false, layers.LinkTypeEthernet, 0)
	bomb := func(snapped, thousands int) []byte {
		record := captureFile(t, false, layers.LinkTypeEthernet, snapped, twoFrames[0])[len(header):]
		return slices.Concat(zstdPacked(header), bytes.Repeat(zstdPacked(bytes.Repeat(record, 1000)), thousands))
	}
	for want, file := range map[string][]byte{
		"more than 1000000 frames: keep a part with `editcap -F pcapng -r 'my lab.pcap' part.pcapng 1-1000000`": bomb(0, 1001),
		"frames are whole: keep a part with `editcap -F pcapng -r 'my lab.pcap' part.pcapng 1-178956`":          bomb(9000-59, 200),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		refused(t, file, want)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 16<<20 {
			t.Errorf("%d bytes allocated for a file of %d", used, len(file))
		}
	}
}

func TestFalseLengthsAllocateLittle(t *testing.T) {
	for _, ng := range []bool{false, true} {
		whole := captureFile(t, ng, layers.LinkTypeEthernet, 0, twoFrames[0])
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		refusals := 0
		for at := 0; at+8 <= len(whole); at += 4 {
			file := slices.Clone(whole)
			binary.LittleEndian.PutUint64(file[at:], 0x7ffffff0_7ffffff0)
			if _, err := read(file); err != nil {
				refusals++
			}
		}
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 16<<20 || refusals == 0 {
			t.Errorf("pcapng %v: %d bytes allocated, %d files refused", ng, used, refusals)
		}
	}
}

func FuzzReadCapture(f *testing.F) {
	f.Add(captureFile(f, false, layers.LinkTypeEthernet, 0, twoFrames...))
	f.Add(captureFile(f, true, layers.LinkTypeEthernet, 0, twoFrames...))
	f.Add(bigEndianPcapng)
	f.Add(gzipped(bigEndianPcapng))
	f.Add(zstdPacked(bigEndianPcapng))
	f.Add(captureFile(f, false, layers.LinkTypeLinuxSLL, 9, unhex(hexCooked+"0800"+hexPacket)))
	for _, c := range capturedFrames {
		f.Add(captureFile(f, false, layers.LinkTypeEthernet, 0, unhex(c.frame)))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := read(file)
		if err != nil {
			return
		}
		// All that was kept can be sent.
		checkContract(t, compile(t, one(Stream{Capture: c}), true))
	})
}
