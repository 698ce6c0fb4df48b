package profile

import "encoding/binary"

// Sizes and offsets in the headers of a pcap file and of its records, in bytes.
const (
	pcapHeaderSize = 24
	pcapLinkTypeAt = 20
	pcapRecordSize = 16
	pcapCapturedAt = 8
	pcapLengthAt   = 12
)

func openPcap(in *input) (func() (record, error), error) {
	header, err := in.peek(pcapHeaderSize)
	if err != nil {
		return nil, err
	}
	var order binary.ByteOrder = binary.LittleEndian
	if header[0] == 0xa1 {
		order = binary.BigEndian
	}
	linkType := int(uint16(order.Uint32(header[pcapLinkTypeAt:]))) // the high half tells of an FCS
	next := func() (record, error) {
		header, err := in.peek(pcapRecordSize)
		if err != nil {
			return record{}, err
		}
		captured, length := int(order.Uint32(header[pcapCapturedAt:])), int(order.Uint32(header[pcapLengthAt:]))
		if err := in.skip(pcapRecordSize); err != nil {
			return record{}, err
		}
		return in.record(linkType, captured, length, captured)
	}
	return next, in.skip(pcapHeaderSize)
}
