package config

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"net"
	"net/netip"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg/profile"
)

var portNumber = countIn(1, 1<<16-1)

// rangeParts points into a range of any kind.
type rangeParts[T any] struct {
	first               *T
	count, step, repeat *int
}

var macRange = rangeOf(mac, macStep, macPosition, func(r *profile.MACRange) rangeParts[net.HardwareAddr] {
	return rangeParts[net.HardwareAddr]{first: &r.First, count: &r.Count, step: &r.Step, repeat: &r.Repeat}
})

var portRange = rangeOf(portNumber, numberStep, numberPosition, func(r *profile.PortRange) rangeParts[int] {
	return rangeParts[int]{first: &r.First, count: &r.Count, step: &r.Step, repeat: &r.Repeat}
})

var ipRange = withNetworks(rangeOf(address, ipStep, ipPosition, func(r *profile.IPRange) rangeParts[netip.Addr] {
	return rangeParts[netip.Addr]{first: &r.First, count: &r.Count, step: &r.Step, repeat: &r.Repeat}
}))

func macPosition(a net.HardwareAddr) *big.Int { return new(big.Int).SetBytes(a) }
func ipPosition(a netip.Addr) *big.Int        { return new(big.Int).SetBytes(a.AsSlice()) }
func numberPosition(n int) *big.Int           { return big.NewInt(int64(n)) }

var (
	numberStep = countIn(1, math.MaxUint32)
	macStep    = addressStep(mac, macPosition)
	ipStep     = addressStep(address, ipPosition)
)

// addressStep also reads a step in the form of an address, such as 0.0.1.0.
func addressStep[T any](value codec[T], position func(T) *big.Int) codec[int] {
	return codec[int]{write: numberStep.write, read: func(n *yaml.Node) (int, error) {
		step, err := value.read(n)
		if err != nil {
			return numberStep.read(n)
		}
		if bits := position(step).BitLen(); bits == 0 || bits > 32 {
			return 0, fmt.Errorf("%v is out of range; give more than 0 and at most 32 bits, as only the low 32 count up", step)
		}
		return int(position(step).Int64()), nil
	}}
}

// numberRange is for a header's number that a Series makes into a range.
func numberRange(key string, highest int, first *int, series *profile.Series) field {
	type numbers struct {
		first int
		profile.Series
	}
	c := rangeOf(countIn(0, highest), numberStep, numberPosition, func(r *numbers) rangeParts[int] {
		return rangeParts[int]{first: &r.first, count: &r.Count, step: &r.Step, repeat: &r.Repeat}
	})
	f := c.setter(key, func(r numbers) error {
		*first, *series = r.first, r.Series
		return nil
	})
	f.write = func() any {
		if *series == (profile.Series{}) {
			return *first // also if it is 0
		}
		return c.write(numbers{first: *first, Series: *series})
	}
	return f
}

// rangeOf reads one value, FIRST-LAST, or the keys first, count, step and repeat.
func rangeOf[R, T any](value codec[T], step codec[int], position func(T) *big.Int, parts func(*R) rangeParts[T]) codec[R] {
	keys := func(r *R) []field {
		p, flows := parts(r), countIn(1, profile.MaxFlows)
		return []field{value.field("first", p.first), flows.field("count", p.count), step.field("step", p.step), flows.field("repeat", p.repeat)}
	}
	c := record(keys, func(r *R, n *yaml.Node) (err error) {
		first, count := parts(r).first, parts(r).count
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
	return codec[R]{
		read: func(n *yaml.Node) (R, error) {
			r, err := c.read(n)
			if p := parts(&r); err == nil && *p.count == 0 && (*p.step != 0 || *p.repeat != 0) {
				err = errors.New("a step or a repeat needs more than one value; give a count too")
			}
			return r, err
		},
		write: func(r R) any {
			if p := parts(&r); *p.count == 0 && !reflect.ValueOf(*p.first).IsZero() {
				return value.write(*p.first)
			}
			return c.write(r)
		},
	}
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
