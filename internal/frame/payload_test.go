package frame

import (
	"bytes"
	"testing"
)

func TestThePatternLeavesChecksumsRight(t *testing.T) {
	const start = 42 + SignatureSize
	for size := 2; size < 2000; size++ {
		data := make([]byte, start+size)
		frames := Frames{Layouts: []Layout{{Signature: 42}}, Templates: []Template{{Data: data}}}
		frames.FillPayloads()
		sum := 0
		for i, b := range data {
			sum += int(b) << (8 - i%2*8)
		}
		if sum == 0 || sum%0xffff != 0 || bytes.Count(data[:start], []byte{0}) != start || bytes.Contains(data[start+2:], []byte{0}) {
			t.Fatalf("a payload of %d bytes sums to %#x: % x", size, sum, data)
		}
	}
}

func TestACapturedPayloadIsKept(t *testing.T) {
	data := append(make([]byte, SignatureSize), "\x00\x00GET /"...)
	frames := Frames{Layouts: []Layout{{}}, Templates: []Template{{Data: bytes.Clone(data)}}}
	frames.FillPayloads()
	if !bytes.Equal(frames.Templates[0].Data, data) {
		t.Errorf("the payload became % x", frames.Templates[0].Data)
	}
}
