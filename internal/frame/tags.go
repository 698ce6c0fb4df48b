package frame

import "encoding/binary"

// A frame's VLAN tags follow its two MAC addresses.
const (
	TagsOffset = 12
	TagSize    = 4
)

// The EtherTypes that start a VLAN tag. csrc/locate.c knows the same three.
const (
	CustomerTPID = 0x8100 // IEEE 802.1Q
	ServiceTPID  = 0x88a8 // IEEE 802.1ad
	LegacyTPID   = 0x9100 // QinQ from before 802.1ad
)

// IsTPID reports whether an EtherType starts a VLAN tag.
func IsTPID(etherType int) bool {
	return etherType == CustomerTPID || etherType == ServiceTPID || etherType == LegacyTPID
}

// Tags returns the bytes of a frame that are its VLAN tags.
func Tags(frame []byte) []byte {
	rest := frame[min(TagsOffset, len(frame)):]
	size := 0
	for size+TagSize <= len(rest) && IsTPID(int(binary.BigEndian.Uint16(rest[size:]))) {
		size += TagSize
	}
	return rest[:size]
}
