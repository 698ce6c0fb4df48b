package profile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"
)

// A sieve keeps those of a file's records that can be test traffic, and counts what a user should
// know about them.
type sieve struct {
	frames  [][]byte
	records int
	parser  parser
	offload offloadFinder

	leftOut     tally // by reason
	overwritten tally // by the application whose header the signature overwrites
	snapped     int
	jumbo       int
}

func newSieve() *sieve {
	return &sieve{leftOut: tally{}, overwritten: tally{}, offload: offloadFinder{}}
}

func (s *sieve) add(r record) {
	s.records++
	frame, reason := s.restore(r)
	if reason != "" {
		s.leftOut[reason]++
		return
	}
	s.frames = append(s.frames, frame)
	if r.length > len(r.data) {
		s.snapped++
	}
	if s.parser.needsJumbo() {
		s.jumbo++
	}
	if name := s.parser.application(); name != "" {
		s.overwritten[name]++
	}
}

// restore gives a record as a whole Ethernet frame, which it leaves parsed, or the reason to leave it out.
func (s *sieve) restore(r record) (frame []byte, reason string) {
	const tooLong = "joined by offloads or too long"
	frame, ok := toEthernet(r)
	if !ok {
		return nil, fmt.Sprint("of link type ", r.linkType)
	}
	if r.length >= longestRead {
		return nil, tooLong
	}
	captured := len(frame)
	frame = append(frame, make([]byte, r.length-len(r.data))...)
	p := &s.parser
	p.parse(frame, false)
	switch {
	case captured < len(frame) && (p.err != nil || !p.survivesSnap(captured)):
		return nil, "snapped inside the headers"
	case p.err != nil:
		return nil, "with damaged or overlong headers"
	case p.controlProtocol() != "":
		return nil, p.controlProtocol()
	case len(p.data)+fcsSize > MaxJumboSize, s.offload.joined(p):
		return nil, tooLong
	}
	return frame, ""
}

// survivesSnap reports whether the headers are of use if only so many bytes were captured. TCP does
// without its options, so it clears those that were cut.
func (p *parser) survivesSnap(captured int) bool {
	options := p.last.at + tcpSize
	if p.last.is(layers.IPProtocolTCP) && options <= captured && captured < p.payload {
		clear(p.data[options:p.payload])
		return true
	}
	return captured >= p.payload
}

func (s *sieve) capture(name string) (*Capture, error) {
	if len(s.frames) == 0 {
		return nil, fmt.Errorf("none of its frames can be test traffic (%v): capture IP traffic with its headers whole, and with offloads off", s.leftOut)
	}
	c := &Capture{Name: name, Frames: s.frames}
	note := func(frames int, format string, args ...any) {
		if frames > 0 {
			c.Notes = append(c.Notes, fmt.Sprintf("%s: %d of %s ", name, frames, plural(s.records, "frame"))+fmt.Sprintf(format, args...))
		}
	}
	note(s.leftOut.total(), "left out, which cannot be test traffic: %v.", s.leftOut)
	note(s.snapped, "snapped, and filled up with zeros.")
	note(s.overwritten.total(), "with an application's header that the signature overwrites: %v. A device that inspects those may drop them.", s.overwritten)
	note(s.jumbo, "too long for an MTU of 1500. If offloads joined them, capture with offloads off.")
	return c, nil
}

// A tally counts frames by kind.
type tally map[string]int

func (t tally) total() int { return sum(slices.Collect(maps.Values(t))) }

// String names the most frequent kinds.
func (t tally) String() string {
	const most = 10
	kinds := slices.SortedFunc(maps.Keys(t), func(a, b string) int { return cmp.Or(t[b]-t[a], strings.Compare(a, b)) })
	var parts []string
	others := t.total()
	for _, kind := range kinds[:min(len(kinds), most)] {
		parts = append(parts, fmt.Sprint(t[kind], " ", kind))
		others -= t[kind]
	}
	if others > 0 {
		parts = append(parts, plural(others, "other"))
	}
	return strings.Join(parts, ", ")
}
