package profile

import (
	"cmp"
	"encoding/binary"
	"fmt"
)

// addressWidth is how many bytes at the end of an address count up: the most that a Field has.
const addressWidth = 4

// valueRange is a field of a header that can vary.
type valueRange struct {
	name  string
	count int
	first string // in words; empty where the Endpoints give it
	err   error  // what is wrong with the first value

	offset int // from the start of the layer to the bytes that count up
	width  int
}

// groupSource refuses frames that every device drops, which would read as the device's loss.
func groupSource(r valueRange) error {
	return fmt.Errorf("%s %s is a group address, which devices drop: use a unicast one", r.name, r.first)
}

// fieldsOf returns the ranges that do vary, of a layer that was built at that offset of data.
func fieldsOf(ranges []valueRange, data []byte, start int) (fields []Field, err error) {
	for _, r := range ranges {
		if r.err != nil {
			return nil, r.err
		}
		if r.count <= 1 {
			continue
		}
		f := Field{Offset: start + r.offset, Width: r.width, Count: r.count}
		var first [4]byte
		copy(first[len(first)-f.Width:], data[f.Offset:])
		room := 1<<(8*f.Width) - int(binary.BigEndian.Uint32(first[:]))
		if f.Count > room {
			return nil, fmt.Errorf("%s range of %d from %s overflows the %d bits that count up: there is room for %d, so start lower or use fewer",
				r.name, f.Count, cmp.Or(r.first, "the port's address"), 8*f.Width, room)
		}
		fields = append(fields, f)
	}
	return fields, nil
}

// combinations returns how many flows the fields can make.
func combinations(fields []Field) int {
	flows := 1
	for _, f := range fields {
		flows *= f.Count
	}
	return flows
}
