// Package frame holds what all layers agree on about a test frame: its limits, its VLAN tags,
// and the compiled form in which a traffic profile reaches the sending loops.
package frame

// Frames is a profile compiled for one sending port.
type Frames struct {
	Layouts   []Layout
	Templates []Template
	// Schedule holds indices into Templates. Frame n of a sender is made from
	// Schedule[n % len(Schedule)]. It is never empty.
	Schedule []int
	// Streams are the names of the streams, which are counted apart.
	Streams []string
}

// Template is a stream's first flow at one frame size.
type Template struct {
	Layout int // index into Frames.Layouts
	Stream int // index into Frames.Streams
	// Data is the frame without its FCS. Its signature is zero and its checksums are right.
	Data []byte
}

// Layout says which bytes of a stream's templates change from frame to frame. Every offset
// counts from the start of the frame and is even.
type Layout struct {
	// Signature is the offset of the signature: the start of the innermost payload.
	Signature int
	// Flows is the number of flows, at least 1 and at most the product of the fields'
	// counts. In flow n a field has taken n / Repeat % Count steps. Where no field sets Repeat,
	// that is n written in mixed radix, with Fields[0] as the lowest digit.
	Flows int
	// Fields come with the largest count first, because the senders are fastest there.
	Fields    []Field
	Checksums []Checksum
	// Captured says that each template of this layout is a captured frame, and so a flow of its own.
	Captured bool
	// Random has Seed choose which combinations of the fields' values are the flows, and their
	// order. No two flows are the same.
	Random bool
	Seed   uint32
}

// Field is a big-endian number that counts up from its value in the template and never overflows.
type Field struct {
	Offset int
	Width  int // 2 or 4 bytes; the low end of a longer address
	Count  int
	Step   int // from one value to the next; 0 means 1
	// Repeat is for how many flows in a row it keeps a value; 0 means the product of the counts
	// before it.
	Repeat int
}

// Checksum is an Internet checksum that has to follow the fields and the signature.
type Checksum struct {
	Offset int
	// UDP says that a result of 0 is sent as 0xffff.
	UDP bool
	// Signature is 1 if the summed bytes grow with the signature, else 0.
	Signature int
	// Fields says for each field by how much the summed bytes grow when the field grows by
	// one: 1 or 0, or -1 where inner checksums more than cancel it.
	Fields []int
}

// MeanFrameSize returns the mean size of the frames in bytes with FCS and tags.
func (f *Frames) MeanFrameSize() float64 {
	total := 0
	for _, t := range f.Schedule {
		total += len(f.Templates[t].Data) + FCSSize
	}
	return float64(total) / float64(len(f.Schedule))
}
