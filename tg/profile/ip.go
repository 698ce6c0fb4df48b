package profile

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"

	"github.com/google/gopacket/layers"
)

const defaultTTL = 64 // as Linux sends

// Sizes and offsets in the headers of RFC 791 and RFC 8200, in bytes.
const (
	ipv4Size       = 20
	ipv4LengthAt   = 2
	ipv4ProtocolAt = 9
	ipv4ChecksumAt = 10
	ipv6Size       = 40
	ipv6LengthAt   = 4
	ipv6ProtocolAt = 6
)

// IPRange is Count addresses. Without First it starts at the default address.
type IPRange struct {
	First netip.Addr
	Count int // 0 means 1
	// Step and Repeat are those of a Series.
	Step, Repeat int
}

// ipLayer is an IPv4 or IPv6 header.
type ipLayer struct {
	prefix    string // of its ranges' names
	ipv6      bool
	src, dst  IPRange
	dscp, ttl int
	tenants   Endpoints // inside a tunnel, the defaults that come before the ports'
}

// ip returns a header with the stream's DSCP and TTL. An IPv6 address implies ipv6.
func (s Stream) ip(ipv6 bool, src, dst IPRange) ipLayer {
	return ipLayer{ipv6: ipv6 || src.First.Is6() || dst.First.Is6(), src: src, dst: dst, dscp: s.DSCP, ttl: s.ttl()}
}

func (s Stream) ttl() int { return cmp.Or(s.TTL, defaultTTL) }

func (l ipLayer) check() error {
	return cmp.Or(within("DSCP", l.dscp, 0, 63), within("TTL", l.ttl, 0, 255))
}

func (l ipLayer) describe() string { return ipName(l.ipv6) }

func (l ipLayer) withDefaults(e Endpoints) ipLayer {
	src, dst := e.Src4, e.Dst4
	if l.ipv6 {
		src, dst = e.Src6, e.Dst6
	}
	l.src.First = cmp.Or(l.src.First, src)
	l.dst.First = cmp.Or(l.dst.First, dst)
	return l
}

func (l ipLayer) ranges() []valueRange {
	l = l.withDefaults(l.tenants)
	src, dst := addressSpans(l.ipv6, 0)
	source := l.addressRange("source address", l.src, src)
	if source.err == nil && isGroupIP(l.src.First) {
		source.err = groupSource(source)
	}
	return []valueRange{source, l.addressRange("destination address", l.dst, dst)}
}

func (l ipLayer) addressRange(name string, r IPRange, place span) valueRange {
	v := valueRange{name: l.prefix + name, Series: Series{Count: r.Count, Step: r.Step, Repeat: r.Repeat}, offset: place.end - addressWidth, width: addressWidth}
	if !r.First.IsValid() {
		return v
	}
	v.first = r.First.String()
	if r.First.Is6() != l.ipv6 {
		v.err = fmt.Errorf("%s %v is IPv4 in an IPv6 header: use one IP version for both addresses", v.name, r.First)
	}
	return v
}

// A group cannot be a source, so the mirror sends to it too, from its own default address.
func (l ipLayer) mirrored() layer {
	if isGroupIP(l.dst.First) {
		l.src.First = netip.Addr{}
	} else {
		l.src, l.dst = l.dst, l.src
	}
	return l
}

func (l ipLayer) build(b *builder) {
	l = l.withDefaults(l.tenants).withDefaults(b.ends)
	for _, address := range []netip.Addr{l.src.First, l.dst.First} {
		if !address.IsValid() || address.Is6() != l.ipv6 {
			b.err = fmt.Errorf("the ports have no %s address: give them one, or give the stream its own", ipName(l.ipv6))
			return
		}
	}
	src, dst := l.src.First.AsSlice(), l.dst.First.AsSlice()
	class := uint8(l.dscp << 2) // above the two ECN bits
	if l.ipv6 {
		b.setEtherType(layers.EthernetTypeIPv6)
		at := b.add(&layers.IPv6{Version: 6, TrafficClass: class, HopLimit: uint8(l.ttl), SrcIP: src, DstIP: dst})
		b.protocolAt = at + ipv6ProtocolAt
		b.markIPv6(at)
	} else {
		b.setEtherType(layers.EthernetTypeIPv4)
		at := b.add(&layers.IPv4{Version: 4, TOS: class, TTL: uint8(l.ttl), SrcIP: src, DstIP: dst})
		b.protocolAt = at + ipv4ProtocolAt
		b.markIPv4(at)
	}
}

func (p *packet) markIPv4(at int) {
	p.src, p.dst = addressSpans(false, at)
	p.lengths = append(p.lengths, length{offset: at + ipv4LengthAt, from: at})
	p.checksums = append(p.checksums, checksum{offset: at + ipv4ChecksumAt, bytes: span{start: at, end: p.payload}})
}

func (p *packet) markIPv6(at int) {
	p.src, p.dst = addressSpans(true, at)
	p.lengths = append(p.lengths, length{offset: at + ipv6LengthAt, from: at + ipv6Size})
}

func (p *packet) inIPv6() bool { return p.src.size() == net.IPv6len }

// addressSpans returns the places of the addresses in an IP header at that offset.
func addressSpans(ipv6 bool, at int) (src, dst span) {
	if ipv6 {
		return spanOf(at+8, net.IPv6len), spanOf(at+24, net.IPv6len)
	}
	return spanOf(at+12, net.IPv4len), spanOf(at+16, net.IPv4len)
}

func isGroupIP(a netip.Addr) bool {
	return a.IsMulticast() || a == netip.AddrFrom4([4]byte{255, 255, 255, 255})
}

func ipName(ipv6 bool) string {
	if ipv6 {
		return "IPv6"
	}
	return "IPv4"
}
