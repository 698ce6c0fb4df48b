package config

import (
	"fmt"
	"math/big"
	"net"
	"net/netip"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg/profile"
)

var portNumber = countIn(1, 1<<16-1)

var macRange = rangeOf(mac,
	func(r *profile.MACRange) (*net.HardwareAddr, *int) { return &r.First, &r.Count },
	func(a net.HardwareAddr) *big.Int { return new(big.Int).SetBytes(a) })

var portRange = rangeOf(portNumber,
	func(r *profile.PortRange) (*int, *int) { return &r.First, &r.Count },
	func(port int) *big.Int { return big.NewInt(int64(port)) })

var ipRange = withNetworks(rangeOf(address,
	func(r *profile.IPRange) (*netip.Addr, *int) { return &r.First, &r.Count },
	func(a netip.Addr) *big.Int { return new(big.Int).SetBytes(a.AsSlice()) }))

// rangeOf reads one value, FIRST-LAST, or the keys first and count.
func rangeOf[R, T any](value codec[T], parts func(*R) (first *T, count *int), position func(T) *big.Int) codec[R] {
	keys := func(r *R) []field {
		first, count := parts(r)
		return []field{value.field("first", first), countIn(1, profile.MaxFlows).field("count", count)}
	}
	c := record(keys, func(r *R, n *yaml.Node) (err error) {
		first, count := parts(r)
		if *first, err = value.read(n); err == nil {
			return nil
		}
		// The middle hyphen parts the two ends, also in MAC addresses that have hyphens of their own.
		pieces := strings.Split(strings.ReplaceAll(n.Value, "–", "-"), "-")
		if len(pieces)%2 != 0 || pieces[0] == "" {
			return err
		}
		half := len(pieces) / 2
		ends, err := listOf(value).read(&yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{
			textNode(strings.Join(pieces[:half], "-"), 0), textNode(strings.Join(pieces[half:], "-"), 0)}})
		if err != nil {
			return err
		}
		span := new(big.Int).Sub(position(ends[1]), position(ends[0]))
		if span.Sign() < 0 || span.Cmp(big.NewInt(profile.MaxFlows)) >= 0 {
			return badSpan(n.Value)
		}
		*first, *count = ends[0], int(span.Int64())+1
		return nil
	})
	long := c.write
	c.write = func(r R) any {
		if first, count := parts(&r); *count == 0 && !reflect.ValueOf(*first).IsZero() {
			return value.write(*first)
		}
		return long(r)
	}
	return c
}

func badSpan(typed string) error {
	return fmt.Errorf("range %.100q must count upwards and hold at most %d values", typed, profile.MaxFlows)
}

// withNetworks also reads a network as the range of all its addresses.
func withNetworks(c codec[profile.IPRange]) codec[profile.IPRange] {
	return codec[profile.IPRange]{write: c.write, read: func(n *yaml.Node) (profile.IPRange, error) {
		network, err := netip.ParsePrefix(strings.ReplaceAll(n.Value, " ", ""))
		if err != nil {
			return c.read(n)
		}
		hostBits := network.Addr().BitLen() - network.Bits()
		switch {
		case network != network.Masked():
			return profile.IPRange{}, fmt.Errorf("%v is ambiguous; write %v for the address or %v for the network",
				network, network.Addr(), network.Masked())
		case hostBits > 30 || 1<<hostBits > profile.MaxFlows:
			return profile.IPRange{}, badSpan(n.Value)
		}
		return profile.IPRange{First: network.Addr(), Count: 1 << hostBits}, nil
	}}
}
