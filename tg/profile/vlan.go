package profile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/tgsearch/tgsearch/internal/frame"
)

const (
	maxVLANs   = 2    // QinQ
	lastVLANID = 4094 // IEEE 802.1Q reserves 4095
)

// VLAN is an IEEE 802.1Q tag.
type VLAN struct {
	ID       int
	IDs      Series
	Priority int
	// TPID is the tag's EtherType; 0 means 0x88a8 for the outer of two tags, else 0x8100.
	TPID int
}

type vlanLayer []VLAN

func (l vlanLayer) mirrored() layer { return l }

// A tag's TPID ends the header before it, so each starts with its ID.
func (l vlanLayer) ranges() (all []valueRange) {
	for i, tag := range l {
		all = append(all, numberRange("VLAN ID", tag.ID, lastVLANID, tag.IDs).placed(i*frame.TagSize, 2, 0))
	}
	return all
}

func (l vlanLayer) check() error {
	err := within("number of VLAN tags", len(l), 0, maxVLANs)
	for _, tag := range l {
		err = cmp.Or(err, within("VLAN priority", tag.Priority, 0, 7))
		if err == nil && tag.TPID != 0 && !frame.IsTPID(tag.TPID) {
			err = fmt.Errorf("TPID %#04x is not a VLAN tag's: use 0x8100, 0x88a8 or 0x9100", tag.TPID)
		}
	}
	return err
}

func (l vlanLayer) describe() string {
	var names []string
	for _, tag := range l {
		name := fmt.Sprint("VLAN ", tag.ID)
		if tag.Priority != 0 {
			name += fmt.Sprint(" priority ", tag.Priority)
		}
		names = append(names, name)
	}
	return strings.Join(names, "/")
}

func (l vlanLayer) build(b *builder) {
	for i, tag := range l {
		usual := frame.ServiceTPID
		if i == len(l)-1 {
			usual = frame.CustomerTPID
		}
		b.setEtherType(layers.EthernetType(cmp.Or(tag.TPID, usual)))
		b.etherTypeAt = b.add(&layers.Dot1Q{Priority: uint8(tag.Priority), VLANIdentifier: uint16(tag.ID)}) + 2
	}
}

func (p *parser) vlan() {
	if at, ok := p.take("VLAN", frame.TagSize); ok {
		p.etherType(p.word(at + 2))
	}
}
