// Package profile turns a description of test traffic into frame templates, and into the
// rules by which a sender makes every flow from them. It touches no port.
package profile

import (
	"net"
	"net/netip"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// Limits on a profile. Sizes are in bytes with FCS and tags.
const (
	MinSize      = frame.MinSize
	MaxSize      = 9000          // the usual jumbo frame; sizes up to MaxJumboSize are sent too
	MaxJumboSize = frame.MaxSize // a port may take less
	MaxStreams   = 64            // per direction
	MaxFlows     = 1 << 24       // per stream

	maxTemplates = 4096 // sizes per direction
	maxSchedule  = 1 << 16
	// maxReplaySchedule lets the largest capture be an eighth of a mix. It takes about 16 bytes a frame.
	maxReplaySchedule = 1 << 23
)

// Profile is the traffic of a port pair. The zero value is one flow of 64-byte IPv4/UDP in
// each direction.
type Profile struct {
	// Forward is sent by the first port of a pair and Reverse by the second. An empty
	// Reverse mirrors Forward: sources and destinations change places.
	Forward, Reverse []Stream
	// Unidirectional sends Forward only.
	Unidirectional bool
}

// Validate reports the first setting that cannot be sent. Compile can still fail for a reason
// that lies in the Endpoints, such as a tag that leaves no room for the signature.
func (p Profile) Validate() error {
	for _, reverse := range p.directions() {
		if _, err := p.plan(reverse, standIns(0)); err != nil {
			return err
		}
	}
	return nil
}

// Compile returns the frames of one direction.
func (p Profile) Compile(reverse bool, e Endpoints) (*Frames, error) {
	plan, err := p.plan(reverse, e)
	if err != nil {
		return nil, err
	}
	return plan.frames(), nil
}

// MaxFrameSize returns the size of the largest frame in bytes with FCS, or 0 if the profile is
// invalid. Endpoints.VLAN can add 4 bytes to frames whose size the profile does not fix.
func (p Profile) MaxFrameSize() int {
	largest := 0
	for _, reverse := range p.directions() {
		size, err := p.MaxFrameSizeFor(reverse, standIns(0))
		if err != nil {
			return 0
		}
		largest = max(largest, size)
	}
	return largest
}

// MaxFrameSizeFor returns the size of the largest frame that Compile would make, in bytes with FCS,
// or its error. It takes far less time and memory for a large capture.
func (p Profile) MaxFrameSizeFor(reverse bool, e Endpoints) (largest int, err error) {
	plan, err := p.plan(reverse, e)
	if err != nil {
		return 0, err
	}
	for _, s := range plan.streams {
		largest = max(largest, slices.Max(s.sizes()))
	}
	return largest, nil
}

// MeanFrameSize returns the mean size of one direction's frames in bytes with FCS, or 0 if the
// profile is invalid. It leaves out Endpoints.VLAN, which Frames.MeanFrameSize counts.
func (p Profile) MeanFrameSize(reverse bool) float64 {
	plan, err := p.plan(reverse, standIns(0))
	if err != nil {
		return 0
	}
	return plan.meanSize()
}

// WithFrameSize returns a copy in which every stream has frames of n bytes with FCS.
func (p Profile) WithFrameSize(n int) Profile {
	p.Forward, p.Reverse = slices.Clone(p.streams(false)), slices.Clone(p.Reverse)
	for _, streams := range [][]Stream{p.Forward, p.Reverse} {
		for i := range streams {
			streams[i].Sizes, streams[i].IMIX = []Size{{Bytes: n}}, ""
		}
	}
	return p
}

// Families reports which IP versions the outermost headers have. Captured frames that are not
// IP count as IPv4, whose next hop they are sent to.
func (p Profile) Families() (v4, v6 bool) {
	note := func(ipv6 bool) { v4, v6 = v4 || !ipv6, v6 || ipv6 }
	for _, reverse := range p.directions() {
		for _, s := range p.streams(reverse) {
			if s.Capture == nil {
				note(s.stack(reverse).outerIsIPv6())
				continue
			}
			has4, has6 := s.Capture.families()
			v4, v6 = v4 || has4, v6 || has6
		}
	}
	return v4, v6
}

func (p Profile) directions() []bool {
	if p.Unidirectional {
		return []bool{false}
	}
	return []bool{false, true}
}

func (p Profile) mirrors(reverse bool) bool {
	return reverse && (len(p.Reverse) == 0 || p.Unidirectional)
}

// streams returns a direction's streams as the user wrote them, before any mirroring.
func (p Profile) streams(reverse bool) []Stream {
	switch {
	case reverse && !p.mirrors(reverse):
		return p.Reverse
	case len(p.Forward) == 0:
		return []Stream{{}}
	}
	return p.Forward
}

// standIns serve the questions that come before any port is open. Every range fits above them.
func standIns(vlan uint16) Endpoints {
	mac := net.HardwareAddr{2, 0, 0, 0, 0, 0}
	v4, v6 := netip.IPv4Unspecified(), netip.IPv6Unspecified()
	return Endpoints{SrcMAC: mac, DstMAC4: mac, DstMAC6: mac, Src4: v4, Dst4: v4, Src6: v6, Dst6: v6, VLAN: vlan}
}
