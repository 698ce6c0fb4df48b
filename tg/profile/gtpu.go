package profile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/google/gopacket"
)

// The header of 3GPP TS 29.281, section 5.
const (
	gtpuPort     = 2152
	gtpuSize     = 8 // without the optional fields, which its length counts
	gtpuLengthAt = 2
	gtpuTEIDAt   = 4

	gtpuVersion1     = 0x30 // with the bit that tells GTP from GTP'
	gtpuHasExtension = 0x04
	gtpuUserPacket   = 0xff // the message type G-PDU

	// The extension header of 5G, whose content is in 3GPP TS 38.415, section 5.5.2.
	pduSessionContainer = 0x85
	pduTypeDownlink     = 0x00
	pduTypeUplink       = 0x10
	lastQFI             = 63
)

// GTPU is the tunnel of a mobile network's user plane, around an IP packet. Its outer and inner
// addresses default as those of VXLAN do.
type GTPU struct {
	TEID  int
	TEIDs Series
	// QFI, if set, adds the PDU session container of 5G with this QoS flow identifier.
	QFI *int
	// Downlink marks the container as sent towards the radio network. A mirror has the opposite.
	Downlink bool

	// IPv6 is for the outer header, and is implied by an IPv6 address in SrcIP or DstIP.
	IPv6         bool
	SrcIP, DstIP IPRange
	SrcPort      PortRange
	DstPort      int // 0 means 2152
}

func (g GTPU) layers(s Stream, _ Endpoints) stack {
	outer := underlay{ipv6: g.IPv6, srcIP: g.SrcIP, dstIP: g.DstIP, srcPort: g.SrcPort, dstPort: g.DstPort}
	return append(outer.layers(s, gtpuPort), gtpuLayer(g))
}

type gtpuLayer GTPU

func (l gtpuLayer) ranges() []valueRange {
	return []valueRange{numberRange("TEID", l.TEID, math.MaxUint32, l.TEIDs).placed(gtpuTEIDAt, 4, 0)}
}

func (l gtpuLayer) check() error {
	switch {
	case l.QFI != nil:
		return within("QFI", *l.QFI, 0, lastQFI)
	case l.Downlink:
		return errors.New("only the 5G extension header of GTP-U says downlink: give a QFI, or leave downlink out")
	}
	return nil
}

func (l gtpuLayer) mirrored() layer {
	l.Downlink = !l.Downlink
	return l
}

func (l gtpuLayer) describe() string {
	switch {
	case l.QFI == nil:
		return fmt.Sprint("GTP-U ", l.TEID)
	case l.Downlink:
		return fmt.Sprintf("GTP-U %d downlink QFI %d", l.TEID, *l.QFI)
	}
	return fmt.Sprintf("GTP-U %d uplink QFI %d", l.TEID, *l.QFI)
}

func (l gtpuLayer) build(b *builder) {
	header := binary.BigEndian.AppendUint32([]byte{gtpuVersion1, gtpuUserPacket, 0, 0}, uint32(l.TEID))
	if l.QFI != nil {
		pduType := byte(pduTypeUplink)
		if l.Downlink {
			pduType = pduTypeDownlink
		}
		header[0] |= gtpuHasExtension
		header = append(header, 0, 0, 0, pduSessionContainer) // behind an unused sequence number and N-PDU number
		header = append(header, 1, pduType, byte(*l.QFI), 0)  // one word long, and the last
	}
	at := b.add(gopacket.Payload(header))
	b.lengths = append(b.lengths, length{offset: at + gtpuLengthAt, from: at + gtpuSize})
}
