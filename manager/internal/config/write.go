package config

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/internal/units"
)

// WriteYAML writes the settings as a config file that loads to the same settings.
func (s *Settings) WriteYAML(w io.Writer) error {
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	if err := encoder.Encode(s.written(s.ignores)); err != nil {
		return err
	}
	return encoder.Close()
}

// MarshalJSON writes what WriteYAML does, with times in seconds. It loads as a config file too.
func (s *Settings) MarshalJSON() ([]byte, error) { return json.Marshal(s.written(s.ignores)) }

func (s *Settings) written(omit func(field) bool) object {
	all := append(object{{"version", version}}, written(slices.DeleteFunc(s.shared(), omit))...)
	if own := written(slices.DeleteFunc(s.section(s.Command), omit)); len(own) > 0 {
		all = append(all, member{s.Command, own})
	}
	return all
}

// Fixed marshals to the settings that a resumed run must share with the one that it continues.
func (s *Settings) Fixed() json.Marshaler {
	fixed := s.written(func(f field) bool { return s.ignores(f) || f.has(freeOnResume) })
	// A capture is named by its path, and the file may have changed since.
	var digests list
	for _, stream := range slices.Concat(s.Generator.Traffic.Forward, s.Generator.Traffic.Reverse) {
		if stream.Capture != nil {
			digests = append(digests, digest(stream.Capture.Frames))
		}
	}
	if digests != nil {
		fixed = append(fixed, member{"captured-frames", digests})
	}
	return fixed
}

// digest is of the frames with a zero between each two, as stored journals have it.
func digest(frames [][]byte) string {
	hash, separator := sha256.New(), []byte{0}
	for i, frame := range frames {
		if i > 0 {
			hash.Write(separator)
		}
		hash.Write(frame)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func written(fields []field) object {
	members := object{}
	for _, f := range fields {
		if f.write == nil || f.unset != nil && f.unset() {
			continue
		}
		if value := f.write(); value != nil {
			members = append(members, member{cmp.Or(f.plural, f.key), value})
		}
	}
	return members
}

// An object keeps its members in order.
type object []member

type member struct {
	key   string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, m := range o {
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		members = append(members, append([]byte(`"`+m.key+`":`), value...))
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

func (o object) MarshalYAML() (any, error) {
	mapping := &yaml.Node{Kind: yaml.MappingNode}
	for _, m := range o {
		var value yaml.Node
		if err := value.Encode(m.value); err != nil {
			return nil, err
		}
		mapping.Content = append(mapping.Content, textNode(m.key, 0), &value)
	}
	return mapping, nil
}

// A list of single values takes one line of YAML.
type list []any

func (l list) MarshalYAML() (any, error) {
	var sequence yaml.Node
	err := sequence.Encode([]any(l))
	if !slices.ContainsFunc(sequence.Content, func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode }) {
		sequence.Style = yaml.FlowStyle
	}
	return &sequence, err
}

// A number has no exponent unless it is tiny.
type number float64

func (n number) String() string {
	if n < 1e-4 {
		return strconv.FormatFloat(float64(n), 'g', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'f', -1, 64)
}

func (n number) MarshalYAML() (any, error) {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: n.String()}, nil
}

// seconds is a number in JSON, and has a unit elsewhere.
type seconds time.Duration

func (s seconds) String() string               { return units.FormatDuration(time.Duration(s)) }
func (s seconds) MarshalYAML() (any, error)    { return s.String(), nil }
func (s seconds) MarshalJSON() ([]byte, error) { return json.Marshal(float64(s) / 1e9) }
