package profile

import "github.com/tgsearch/tgsearch/internal/frame"

// Limits on compiled frames; the sending loops have room for no more.
const (
	SignatureSize = frame.SignatureSize // bytes
	MaxFields     = frame.MaxFields     // per stream
	MaxChecksums  = frame.MaxChecksums  // per stream
)

const fcsSize = frame.FCSSize

// What Compile makes. Package frame describes their fields.
type (
	// Frames is a profile compiled for one sending port: Layouts, Templates and their Schedule.
	Frames = frame.Frames
	// Template is a stream's first flow at one frame size.
	Template = frame.Template
	// Layout says which bytes of a stream's templates change from frame to frame.
	Layout = frame.Layout
	// Field is a big-endian number that counts up from its value in the template.
	Field = frame.Field
	// Checksum is an Internet checksum that has to follow the fields and the signature.
	Checksum = frame.Checksum
)
