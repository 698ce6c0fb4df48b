package frame

// Sizes are in bytes. Those of whole frames include the FCS and tags.
const (
	MinSize = 64   // Ethernet's minimum
	MaxSize = 9000 // of a frame that is sent: the usual jumbo frame
	// MaxReceivedSize is the usual limit of switches, and leaves room for a device's own headers.
	MaxReceivedSize = 9216

	FCSSize = 4
	// Layer1Overhead is the preamble (8) and the gap (12) that each frame takes on the wire.
	Layer1Overhead = 20
	// SignatureSize holds the three words of csrc/signature.h.
	SignatureSize = 12
)

// The sending loops have room for so many in a Layout.
const (
	MaxFields    = 8
	MaxChecksums = 4
)
