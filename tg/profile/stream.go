package profile

// Stream is one kind of frame. The zero value is one flow of 64-byte IPv4/UDP between the Endpoints.
type Stream struct {
	// Name stands for the stream in results; the default is "stream 1" and so on.
	Name string
	// Weight is the stream's share of its direction's frames; 0 means 1.
	Weight int
	// Sizes is one size or a weighted list. With none, frames have the smallest size that fits.
	Sizes []Size
	// IMIX names a table to use in place of Sizes: "csit" or "trex". Its sizes are raised
	// where they are too small for the stream's headers.
	IMIX string

	SrcMAC, DstMAC MACRange
	VLANs          []VLAN  // outermost first; two make QinQ
	MPLS           []Label // outermost first
	// One of VXLAN, Geneve and GTPU may wrap the packet that the fields below describe.
	VXLAN  *VXLAN
	Geneve *Geneve
	GTPU   *GTPU

	// IPv6 is implied by an IPv6 address in SrcIP or DstIP.
	IPv6         bool
	SrcIP, DstIP IPRange
	// DSCP and TTL go into every IP header, and TTL into every MPLS label. TTL 0 means 64.
	DSCP, TTL int

	// TCP sends stateless TCP segments in place of UDP, with TCPFlags; none means ACK.
	TCP      bool
	TCPFlags TCPFlags
	// Protocol, if set, is the IP protocol's number. Any but those of UDP and TCP is sent
	// without a header of its own: the signature follows the IP header.
	Protocol         *int
	SrcPort, DstPort PortRange
	// Flows, if above 0, makes exactly so many flows by varying the ports alone. It cannot
	// be combined with ranges.
	Flows int
	// Vary says how the ranges make flows; empty means VaryProduct. Seed is for VaryRandom.
	Vary Vary
	Seed uint32

	// Capture takes the frames from a file. Only Name and Weight can be set with it.
	Capture *Capture
}

// stack returns the stream's headers, before any mirroring.
func (s Stream) stack(reverse bool) stack {
	headers := stack{ethernetLayer{src: s.SrcMAC, dst: s.DstMAC}, vlanLayer(s.VLANs), mplsLayer{labels: s.MPLS, ttl: s.ttl()}}
	network := s.ip(s.IPv6, s.SrcIP, s.DstIP)
	for _, t := range s.tunnels() {
		network.tenants = tenants(reverse)
		headers = append(headers, t.layers(s, network.tenants)...)
	}
	return append(headers, network, s.transport())
}

// Size is one entry in a list of frame sizes.
type Size struct {
	// Bytes includes the FCS and tags. 0 means the smallest size, from 64 up, that holds the
	// headers and the signature.
	Bytes int
	// Weight is this size's share of the stream's frames; 0 means 1.
	Weight int
}

// Capture is a list of frames that are sent in turn, each with the signature written into it.
type Capture struct {
	// Name stands for the capture in descriptions and errors.
	Name string
	// Frames are Ethernet frames without FCS, as ReadCapture returns them.
	Frames [][]byte
	// KeepMACs sends the captured MAC addresses in place of the Endpoints'.
	KeepMACs bool
	// Notes are sentences on the frames that ReadCapture left out, and on those that will differ from the file's.
	Notes []string
}
