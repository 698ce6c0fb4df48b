package profile

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/google/gopacket/layers"
)

// protocol returns the number that the stream's own IP header names.
func (s Stream) protocol() int {
	switch {
	case s.Protocol != nil:
		return *s.Protocol
	case s.TCP:
		return int(layers.IPProtocolTCP)
	}
	return int(layers.IPProtocolUDP)
}

// transport returns what follows the stream's own IP header.
func (s Stream) transport() layer {
	ports := portPair{src: s.SrcPort.or(defaultSrcPort), dst: s.DstPort.or(defaultDstPort)}
	switch s.protocol() {
	case int(layers.IPProtocolTCP):
		return tcpLayer{portPair: ports, flags: cmp.Or(s.TCPFlags, tcpACK)}
	case int(layers.IPProtocolUDP):
		return udpLayer{portPair: ports}
	}
	return protocolLayer(s.protocol())
}

// checkTransport refuses the settings of a header that the stream does not have.
func (s Stream) checkTransport() error {
	_, tcp := s.transport().(tcpLayer)
	_, bare := s.transport().(protocolLayer)
	switch {
	case s.TCP && !tcp:
		return fmt.Errorf("both TCP and IP protocol %d: give one of them", s.protocol())
	case s.TCPFlags != 0 && bare:
		return fmt.Errorf("TCP flags on IP protocol %d: choose TCP, or leave the flags out", s.protocol())
	case s.TCPFlags != 0 && !tcp:
		return errors.New("TCP flags on a UDP stream: choose TCP, or leave the flags out")
	case bare && (s.SrcPort != PortRange{} || s.DstPort != PortRange{}):
		return fmt.Errorf("IP protocol %d is sent without ports: leave them out, or choose UDP or TCP", s.protocol())
	case bare && s.Flows > 1:
		return fmt.Errorf("a flow count varies the ports, and IP protocol %d is sent without: give a range of addresses in its place", s.protocol())
	}
	return nil
}

// protocolLayer is an IP protocol of which only the number is sent. The signature takes the
// place of its header.
type protocolLayer int

func (protocolLayer) ranges() []valueRange { return nil }
func (l protocolLayer) mirrored() layer    { return l }
func (l protocolLayer) check() error       { return within("IP protocol", int(l), 0, math.MaxUint8) }
func (l protocolLayer) describe() string   { return fmt.Sprint("protocol ", int(l)) }
func (l protocolLayer) build(b *builder)   { b.setProtocol(layers.IPProtocol(l)) }
