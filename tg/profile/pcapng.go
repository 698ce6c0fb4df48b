package profile

import "encoding/binary"

// The pcapng blocks that frames depend on.
const (
	sectionBlock        = 0x0a0d0d0a
	interfaceBlock      = 1
	oldPacketBlock      = 2
	simplePacketBlock   = 3
	enhancedPacketBlock = 6
)

const (
	// Every block starts with its kind and size, and ends with its size again.
	blockStart, blockEnd = 8, 4
	maxInterfaces        = 1 << 16 // far more than a host has
)

// fieldsSize is the size of the fields between a block's start and its frame or options.
var fieldsSize = map[uint32]int{sectionBlock: 16, interfaceBlock: 8, oldPacketBlock: 20, simplePacketBlock: 4, enhancedPacketBlock: 20}

// pcapngReader stands in for pcapgo's, which trusts every length, panics on some options, and takes
// a truncated file for a whole one.
type pcapngReader struct {
	in         *input
	bigEndian  bool
	interfaces []capturedInterface // of the present section
}

type capturedInterface struct{ linkType, snapLength int }

// block is the start of a block that has been read up to its frame or options.
type block struct {
	kind   uint32
	fields [20]byte
	rest   int // bytes before its end
}

func (r *pcapngReader) uint16(data []byte) int {
	if r.bigEndian {
		return int(binary.BigEndian.Uint16(data))
	}
	return int(binary.LittleEndian.Uint16(data))
}

func (r *pcapngReader) uint32(data []byte) int {
	if r.bigEndian {
		return int(binary.BigEndian.Uint32(data))
	}
	return int(binary.LittleEndian.Uint32(data))
}

func (r *pcapngReader) next() (record, error) {
	for {
		b, err := r.block()
		if err != nil {
			return record{}, err
		}
		switch b.kind {
		case oldPacketBlock, simplePacketBlock, enhancedPacketBlock:
			return r.packet(b)
		case sectionBlock:
			r.interfaces = nil
		case interfaceBlock:
			if len(r.interfaces) == maxInterfaces {
				return record{}, r.in.damaged()
			}
			r.interfaces = append(r.interfaces, capturedInterface{linkType: r.uint16(b.fields[:]), snapLength: r.uint32(b.fields[4:])})
		}
		if err := r.in.skip(b.rest + blockEnd); err != nil {
			return record{}, err
		}
	}
}

func (r *pcapngReader) block() (b block, err error) {
	start, err := r.in.peek(blockStart + blockEnd)
	if err != nil {
		return b, err
	}
	b.kind = uint32(r.uint32(start))
	if b.kind == sectionBlock {
		r.bigEndian = start[blockStart] == 0x1a // the byte-order mark is 0x1a2b3c4d
	}
	size, headerSize := r.uint32(start[4:]), blockStart+fieldsSize[b.kind]
	b.rest = size - headerSize - blockEnd
	if b.rest < 0 || size%4 != 0 {
		return b, r.in.damaged()
	}
	header, err := r.in.peek(headerSize)
	if err != nil {
		return b, err
	}
	copy(b.fields[:], header[blockStart:])
	return b, r.in.skip(headerSize)
}

func (r *pcapngReader) packet(b block) (record, error) {
	const capturedAt, lengthAt = 12, 16 // behind the interface and the time
	id, captured, length := r.uint32(b.fields[:]), r.uint32(b.fields[capturedAt:]), r.uint32(b.fields[lengthAt:])
	switch b.kind {
	case oldPacketBlock:
		id = r.uint16(b.fields[:])
	case simplePacketBlock:
		id, length = 0, r.uint32(b.fields[:])
		captured = length
	}
	if id >= len(r.interfaces) {
		return record{}, r.in.damaged()
	}
	from := r.interfaces[id]
	if b.kind == simplePacketBlock && from.snapLength > 0 {
		captured = min(captured, from.snapLength)
	}
	if captured > b.rest {
		return record{}, r.in.damaged()
	}
	return r.in.record(from.linkType, captured, length, b.rest+blockEnd)
}
