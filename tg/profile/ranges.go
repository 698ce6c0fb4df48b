package profile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
)

// addressWidth is how many bytes at the end of an address count up: the most that a Field has.
const addressWidth = 4

// Series makes a range of the number that it stands beside, which is its first value.
type Series struct {
	Count int // 0 means 1
	Step  int // from one value to the next; 0 means 1
	// Repeat keeps each value for so many flows in a row. It needs VaryTogether; 0 means 1.
	Repeat int
}

func (s Series) step() int   { return max(s.Step, 1) }
func (s Series) repeat() int { return max(s.Repeat, 1) }

// span is how far the last value lies above the first.
func (s Series) span() int { return max(s.Count-1, 0) * s.step() }

// valueRange is a field of a header that can vary.
type valueRange struct {
	Series
	name  string
	first string // in words; empty where the Endpoints give it
	err   error  // what is wrong with the first value

	offset int // from the start of the layer to the bytes that count up
	width  int
	shift  int // the bits in those bytes that lie below the value
}

// numberRange is for a value of fewer bits than the bytes that hold it.
func numberRange(name string, first, highest int, s Series) valueRange {
	r := valueRange{Series: s, name: name, first: fmt.Sprint(first), err: within(name, first, 0, highest)}
	if last := first + s.span(); r.err == nil && last > highest {
		r.err = fmt.Errorf("%s range of %d from %d ends at %d, and the highest is %d: start lower or use fewer", name, s.Count, first, last, highest)
	}
	return r
}

func (r valueRange) placed(offset, width, shift int) valueRange {
	r.offset, r.width, r.shift = offset, width, shift
	return r
}

func (r valueRange) check() error {
	return cmp.Or(
		within(r.name+" count", r.Count, 0, MaxFlows),
		within(r.name+" step", r.Step, 0, math.MaxUint32),
		within(r.name+" repeat", r.Repeat, 0, MaxFlows),
		r.err)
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
		if r.Count <= 1 {
			continue
		}
		f := Field{Offset: start + r.offset, Width: r.width, Count: r.Count, Repeat: r.Repeat}
		step := r.step() << r.shift
		if step > 1 {
			f.Step = step
		}
		room := (1<<(8*f.Width)-1-firstValue(f, data))/step + 1
		if f.Count > room {
			return nil, fmt.Errorf("%s range of %d from %s overflows the %d bits that count up: there is room for %d, so start lower or use fewer",
				r.name, f.Count, cmp.Or(r.first, "the port's address"), 8*f.Width, room)
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func firstValue(f Field, data []byte) int {
	var first [4]byte
	copy(first[len(first)-f.Width:], data[f.Offset:])
	return int(binary.BigEndian.Uint32(first[:]))
}
