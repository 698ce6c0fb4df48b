package profile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/gopacket/layers"
)

// maxLabels keeps the signature within maxSignatureOffset behind any other headers.
const maxLabels = 8

// Label is an entry of an MPLS label stack.
type Label struct {
	Value        int
	Values       Series
	TrafficClass int
}

// mplsLayer is a label stack (RFC 3032).
type mplsLayer struct {
	labels []Label
	ttl    int
}

func (l mplsLayer) mirrored() layer { return l }

func (l mplsLayer) ranges() (all []valueRange) {
	const size, shift, last = 4, 12, 1<<20 - 1
	for i, label := range l.labels {
		all = append(all, numberRange("MPLS label", label.Value, last, label.Values).placed(i*size, size, shift))
	}
	return all
}

func (l mplsLayer) check() error {
	err := within("number of MPLS labels", len(l.labels), 0, maxLabels)
	for _, label := range l.labels {
		err = cmp.Or(err, within("MPLS traffic class", label.TrafficClass, 0, 7))
	}
	return err
}

func (l mplsLayer) describe() string {
	var names []string
	for _, label := range l.labels {
		names = append(names, fmt.Sprint("MPLS ", label.Value))
	}
	return strings.Join(names, "/")
}

func (l mplsLayer) build(b *builder) {
	for i, label := range l.labels {
		b.setEtherType(layers.EthernetTypeMPLSUnicast)
		b.add(&layers.MPLS{Label: uint32(label.Value), TrafficClass: uint8(label.TrafficClass), StackBottom: i == len(l.labels)-1, TTL: uint8(l.ttl)})
	}
}

// mpls goes by the IP version behind the last label, as a label does not name what follows.
func (p *parser) mpls() {
	const bottomOfStack = 1
	at, ok := p.take("MPLS", 4)
	switch {
	case !ok:
	case p.data[at+2]&bottomOfStack == 0:
		p.mpls()
	case p.peek(0)>>4 == 4:
		p.ipv4()
	case p.peek(0)>>4 == 6:
		p.ipv6()
	}
}
