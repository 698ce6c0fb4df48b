package profile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"
)

// The size of the header of RFC 9293 without options, and offsets in it, in bytes.
const (
	tcpSize         = 20
	tcpDataOffsetAt = 12
	tcpFlagsAt      = 13
	tcpChecksumAt   = 16
)

// TCPFlags is the flags byte of a TCP header.
type TCPFlags uint8

const tcpACK TCPFlags = 0x10

var tcpFlagNames = []string{"FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"} // lowest bit first

// ParseTCPFlags reads flag names in any letter case, such as "syn" or "PSH,ACK".
func ParseTCPFlags(text string) (TCPFlags, error) {
	var flags TCPFlags
	for _, name := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",+| \t", r) }) {
		bit := slices.Index(tcpFlagNames, strings.ToUpper(name))
		if bit < 0 {
			return 0, fmt.Errorf("unknown TCP flag %q: use %s", name, strings.Join(tcpFlagNames, ", "))
		}
		flags |= 1 << bit
	}
	return flags, nil
}

// String returns the flags in a form that ParseTCPFlags reads.
func (f TCPFlags) String() string {
	var names []string
	for bit, name := range tcpFlagNames {
		if f&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

type tcpLayer struct {
	portPair
	flags TCPFlags
}

func (l tcpLayer) describe() string { return fmt.Sprint("TCP ", l.flags) }

func (l tcpLayer) mirrored() layer {
	l.src, l.dst = l.dst, l.src
	return l
}

// build makes the first segment after a handshake in which both ends began at 0.
func (l tcpLayer) build(b *builder) {
	header := &layers.TCP{SrcPort: layers.TCPPort(l.src.First), DstPort: layers.TCPPort(l.dst.First), Seq: 1, Window: math.MaxUint16}
	if l.flags&tcpACK != 0 {
		header.Ack = 1
	}
	b.setProtocol(layers.IPProtocolTCP)
	at := b.add(header)
	b.data[at+tcpFlagsAt] = byte(l.flags)
	b.markTransportChecksum(layers.IPProtocolTCP, at, tcpChecksumAt)
}

// tcp leaves the header of a fragment as it is, since its checksum is that of the whole segment.
func (p *parser) tcp() {
	at, ok := p.take("TCP", max(tcpSize, p.peek(tcpDataOffsetAt)>>4*4))
	if ok && !p.fragment {
		p.markTransportChecksum(layers.IPProtocolTCP, at, tcpChecksumAt)
		p.swapIfMirror(at, portSize)
	}
}
