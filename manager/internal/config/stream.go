package config

import (
	"errors"
	"fmt"
	"math"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg/profile"
)

func (s *Settings) streams() codec[[]profile.Stream] {
	stream := record(s.streamKeys, nil)
	stream.read = func(n *yaml.Node) (profile.Stream, error) {
		value := s.stream
		err := readMapping(n, s.streamKeys(&value))
		if err == nil {
			// Checked on its own, a stream's fault has a line.
			err = profile.Profile{Forward: []profile.Stream{value}, Unidirectional: true}.Validate()
		}
		return value, at(n, err)
	}
	streams := listOf(stream)
	return codec[[]profile.Stream]{write: streams.write, read: func(n *yaml.Node) ([]profile.Stream, error) {
		if len(elements(n)) > profile.MaxStreams {
			return nil, fmt.Errorf("%d streams are too many; the limit is %d", len(elements(n)), profile.MaxStreams)
		}
		return streams.read(n)
	}}
}

func (s *Settings) streamKeys(stream *profile.Stream) []field {
	return []field{
		s.captureField(stream),
		name.field("name", &stream.Name),
		weight.field("weight", &stream.Weight),
		frameSizeField(stream),
		macRange.field("src-mac", &stream.SrcMAC),
		macRange.field("dst-mac", &stream.DstMAC),
		commaListOf(record(vlanKeys, firstField(vlanKeys))).field("vlan", &stream.VLANs),
		commaListOf(record(labelKeys, firstField(labelKeys))).field("mpls", &stream.MPLS),
		pointer(record(vxlanKeys, firstField(vxlanKeys))).field("vxlan", &stream.VXLAN),
		pointer(record(geneveKeys, firstField(geneveKeys))).field("geneve", &stream.Geneve),
		pointer(record(gtpuKeys, firstField(gtpuKeys))).field("gtpu", &stream.GTPU),
		toggle.field("ipv6", &stream.IPv6),
		ipRange.field("src-ip", &stream.SrcIP),
		ipRange.field("dst-ip", &stream.DstIP),
		countIn(0, 63).field("dscp", &stream.DSCP),
		countIn(1, 255).field("ttl", &stream.TTL),
		protocolField(stream),
		tcpFlags.field("tcp-flags", &stream.TCPFlags),
		portRange.field("src-port", &stream.SrcPort),
		portRange.field("dst-port", &stream.DstPort),
		countIn(1, profile.MaxFlows).field("flows", &stream.Flows),
		oneOf(profile.VaryProduct, profile.VaryTogether, profile.VaryRandom).field("vary", &stream.Vary),
		unsigned[uint32](countIn(0, math.MaxUint32)).field("seed", &stream.Seed),
	}
}

func pointer[T any](c codec[T]) codec[*T] {
	return codec[*T]{
		read: func(n *yaml.Node) (*T, error) {
			value, err := c.read(n)
			return &value, err
		},
		write: func(value *T) any { return c.write(*value) },
	}
}

// captureField comes first in a stream and clears it, as captured frames take no defaults.
func (s *Settings) captureField(stream *profile.Stream) field {
	keys := func(c *profile.Capture) []field {
		return []field{s.path().field("file", &c.Name), toggle.field("keep-macs", &c.KeepMACs)}
	}
	capture := pointer(record(keys, firstField(keys)))
	f := capture.field("capture", &stream.Capture)
	f.read = capture.setter("", func(c *profile.Capture) error {
		if c.Name == "" {
			return errors.New("name the pcap or pcapng file under the key file")
		}
		file, err := profile.ReadCapture(c.Name)
		if err != nil {
			return err
		}
		c.Frames, c.Notes = file.Frames, file.Notes
		s.Notes = append(s.Notes, file.Notes...)
		*stream = profile.Stream{Capture: c}
		return nil
	}).read
	return f
}
