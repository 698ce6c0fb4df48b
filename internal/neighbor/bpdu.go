package neighbor

import "bytes"

// IsBPDU reports whether a frame is for the group address of spanning tree.
func IsBPDU(frame []byte) bool {
	return bytes.HasPrefix(frame, []byte{0x01, 0x80, 0xc2, 0x00, 0x00, 0x00})
}
