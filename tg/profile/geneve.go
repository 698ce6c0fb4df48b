package profile

import (
	"encoding/binary"
	"fmt"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

const genevePort = 6081 // RFC 8926, section 3.3

// Geneve is a tunnel (RFC 8926) without options, around an Ethernet frame. It has the settings of
// VXLAN, and its DstPort defaults to 6081.
type Geneve VXLAN

func (g Geneve) layers(s Stream, tenants Endpoints) stack {
	return VXLAN(g).overlay(s, genevePort, geneveLayer(g), tenants)
}

type geneveLayer Geneve

func (l geneveLayer) ranges() []valueRange { return vxlanLayer(l).ranges() }
func (l geneveLayer) mirrored() layer      { return l }
func (l geneveLayer) describe() string     { return fmt.Sprint("Geneve ", l.VNI) }
func (geneveLayer) check() error           { return nil }

// build does without layers.Geneve, which cannot be written.
func (l geneveLayer) build(b *builder) {
	// The version, the options' length and the flags are zero.
	header := binary.BigEndian.AppendUint32(nil, uint32(layers.EthernetTypeTransparentEthernetBridging))
	header = binary.BigEndian.AppendUint32(header, uint32(l.VNI)<<vniShift)
	b.add(gopacket.Payload(header))
}
