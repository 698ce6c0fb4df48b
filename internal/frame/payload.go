package frame

import (
	"encoding/binary"
	"slices"
)

// FillPayloads writes a pattern behind each template's signature, where there are only zeros. So a
// captured payload stays as it is.
func (f *Frames) FillPayloads() {
	for _, t := range f.Templates {
		payload := t.Data[f.Layouts[t.Layout].Signature+SignatureSize:]
		if !slices.ContainsFunc(payload, func(b byte) bool { return b != 0 }) {
			fill(payload)
		}
	}
}

// fill counts from 1 to 251, a prime, so that a block which has moved by a power of two shows. The
// first word brings the one's complement sum to zero, which leaves every checksum right.
func fill(payload []byte) {
	const period, word = 251, 2
	if len(payload) < word {
		return
	}
	sum := 0
	for i := word; i < len(payload); i++ {
		payload[i] = byte(i%period + 1)
		sum += int(payload[i]) << (8 - i%word*8)
	}
	binary.BigEndian.PutUint16(payload, uint16(0xffff-sum%0xffff))
}
