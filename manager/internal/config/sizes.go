package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/tg/profile"
)

var (
	frameBytes = trimmed(countIn(profile.MinSize, profile.MaxJumboSize), "bytes", "b")
	weight     = trimmed(countIn(1, 1_000_000), "%")
)

// trimmed allows a count a unit that changes nothing.
func trimmed(c codec[int], suffixes ...string) codec[int] {
	return scalar(func(typed string) (int, error) {
		typed = strings.ToLower(typed)
		for _, suffix := range suffixes {
			if !strings.HasPrefix(typed, "0x") {
				typed = strings.TrimSuffix(typed, suffix)
			}
		}
		return c.read(textNode(typed, 0))
	}, same)
}

// size is BYTES or BYTES:WEIGHT.
var size = scalar(
	func(typed string) (s profile.Size, err error) {
		bytes, share, weighted := strings.Cut(typed, ":")
		if s.Bytes, err = frameBytes.read(textNode(bytes, 0)); err == nil && weighted {
			s.Weight, err = weight.read(textNode(share, 0))
		}
		return s, err
	},
	func(s profile.Size) any {
		if s.Weight == 0 {
			return s.Bytes
		}
		return fmt.Sprintf("%d:%d", s.Bytes, s.Weight)
	})

var imixNames = map[string]string{"imix": "csit", "imix-csit": "csit", "imix-trex": "trex"}

// A list that begins with a size below the smallest is more likely one number, as in 1,518.
var groupedSize = regexp.MustCompile(`^\s*\d,\d`)

func frameSizeField(s *profile.Stream) field {
	sizes := commaListOf(size)
	return field{
		key: "frame-size",
		read: func(n *yaml.Node) (err error) {
			s.Sizes, s.IMIX = nil, imixNames[normalKey(n.Value)]
			switch {
			case s.IMIX != "":
			case groupedSize.MatchString(n.Value):
				err = units.AmbiguousComma(n.Value)
			case strings.HasPrefix(normalKey(n.Value), "i"):
				err = fmt.Errorf("%.40q is unknown; give imix or imix-trex", n.Value)
			default:
				s.Sizes, err = sizes.read(rejoined(n))
			}
			return err
		},
		write: func() any {
			switch {
			case s.IMIX != "":
				return strings.TrimSuffix("imix-"+s.IMIX, "-csit")
			case len(s.Sizes) == 1:
				return size.write(s.Sizes[0])
			}
			return sizes.write(s.Sizes)
		},
		unset: func() bool { return s.IMIX == "" && len(s.Sizes) == 0 },
	}
}

// rejoined undoes what a space does to SIZE:WEIGHT, which YAML then reads as a key and its value.
func rejoined(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.ScalarNode {
		return n
	}
	sizes := &yaml.Node{Kind: yaml.SequenceNode}
	for _, element := range elements(n) {
		if element.Kind != yaml.MappingNode {
			sizes.Content = append(sizes.Content, element)
			continue
		}
		for pair := range slices.Chunk(element.Content, 2) {
			sizes.Content = append(sizes.Content, textNode(pair[0].Value+":"+pair[1].Value, pair[0].Line))
		}
	}
	return sizes
}
