package frame

// Sizes are in bytes. Those of whole frames include the FCS and tags.
const (
	MinSize = 64 // Ethernet's minimum
	// MaxSize is of a frame that is sent: DPDK's longest jumbo frame. A port may take less.
	MaxSize = 16128
	// MaxReceivedSize leaves room for a device's own headers.
	MaxReceivedSize = MaxSize + 256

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

// BlockSize is how many bytes of a template the sending loops copy at a time.
const BlockSize = 64

// Padded is the room that a template of so many bytes needs for the loops to use it where it is.
func Padded(size int) int { return (size + BlockSize - 1) / BlockSize * BlockSize }
