package profile

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/google/gopacket/layers"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// packet is a frame with the places of its headers. Built and captured frames both take this
// form, so that one piece of code sets lengths and checksums.
type packet struct {
	data      []byte
	lengths   []length
	checksums []checksum // outermost first
	src, dst  span       // the addresses of the innermost IP header so far
	payload   int        // offset of the innermost payload
}

// length is a 16-bit field that counts the bytes from an offset to the end of the frame.
type length struct{ offset, from int }

// checksum is an Internet checksum (RFC 1071) and the bytes that it covers.
type checksum struct {
	offset int
	bytes  span
	// src and dst are the addresses of the pseudo-header, which is absent if they are empty.
	src, dst span
	protocol layers.IPProtocol
}

// span is the bytes from start up to end, or up to the end of the frame if that comes first.
type span struct{ start, end int }

func spanOf(start, size int) span     { return span{start: start, end: start + size} }
func toEnd(start int) span            { return span{start: start, end: math.MaxInt} }
func (s span) size() int              { return s.end - s.start }
func (s span) has(offset int) bool    { return s.start <= offset && offset < s.end }
func (s span) in(frame []byte) []byte { return frame[s.start:min(s.end, len(frame))] }

// markTransportChecksum records a checksum over a pseudo-header and all from the header at start on.
func (p *packet) markTransportChecksum(protocol layers.IPProtocol, start, checksumAt int) {
	p.checksums = append(p.checksums, checksum{offset: start + checksumAt, bytes: toEnd(start), src: p.src, dst: p.dst, protocol: protocol})
}

func (p *packet) smallestSize() int { return max(MinSize, p.payload+SignatureSize+fcsSize) }

// frame returns the packet with its payload grown to make size bytes with FCS, a zero
// signature, and right lengths and checksums.
func (p *packet) frame(size int) []byte {
	data := make([]byte, size-fcsSize, frame.Padded(size-fcsSize))
	copy(data, p.data)
	clear(data[p.payload:][:SignatureSize])
	for _, l := range p.lengths {
		binary.BigEndian.PutUint16(data[l.offset:], uint16(len(data)-l.from))
	}
	for _, c := range slices.Backward(p.checksums) {
		c.set(data)
	}
	return data
}

func (c checksum) set(frame []byte) {
	clear(frame[c.offset:][:2])
	covered := c.bytes.in(frame)
	sum := sumWords(covered)
	if c.src != (span{}) {
		sum += sumWords(c.src.in(frame)) + sumWords(c.dst.in(frame)) + int(c.protocol) + len(covered)
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	if sum == 0xffff && c.protocol == layers.IPProtocolUDP {
		sum = 0 // a UDP checksum of 0 would say that there is none
	}
	binary.BigEndian.PutUint16(frame[c.offset:], ^uint16(sum))
}

func sumWords(data []byte) (sum int) {
	// A 32-bit word adds as much as its two halves, once the carries are folded.
	for ; len(data) >= 8; data = data[8:] {
		words := binary.BigEndian.Uint64(data)
		sum += int(words>>32 + words&math.MaxUint32)
	}
	for i, b := range data {
		sum += int(b) << (8 - i%2*8)
	}
	return sum
}

// layout lists only the checksums that change from frame to frame.
func (p *packet) layout(fields []Field, flows int) Layout {
	l := Layout{Signature: p.payload, Flows: flows, Fields: fields}
	for i, c := range p.checksums {
		out := Checksum{Offset: c.offset, UDP: c.protocol == layers.IPProtocolUDP, Signature: p.growth(i, p.payload)}
		changes := out.Signature != 0
		for _, f := range fields {
			growth := p.growth(i, f.Offset)
			out.Fields = append(out.Fields, growth)
			changes = changes || growth != 0
		}
		if changes {
			l.Checksums = append(l.Checksums, out)
		}
	}
	return l
}

// growth says by how much the sum under checksum i grows when the word at offset grows by one.
// Each inner checksum under it falls by as much as its own sum grows.
func (p *packet) growth(i, offset int) int {
	c, growth := p.checksums[i], 0
	if c.bytes.has(offset) || c.src.has(offset) || c.dst.has(offset) {
		growth = 1
	}
	for inner := i + 1; inner < len(p.checksums); inner++ {
		if c.bytes.has(p.checksums[inner].offset) {
			growth -= p.growth(inner, offset)
		}
	}
	return growth
}
