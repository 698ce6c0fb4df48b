package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/width"

	"github.com/tgsearch/tgsearch/internal/units"
)

// A field is one setting, bound to the variable that holds it. It reads YAML nodes; a flag's
// text comes to it as a node without a line number.
type field struct {
	key    string // in a file, and as a flag
	plural string // if set, the flag can be repeated and a file holds a list under this key

	read  func(*yaml.Node) error
	write func() any  // nil for a field that others write for it
	unset func() bool // nil if the field is always written

	arg, help string // of the flag; a switch has no arg
	group     string

	traits trait
	idle   []string // the commands that have no use for it
}

func (f field) flag(arg, help string) field  { f.arg, f.help = arg, help; return f }
func (f field) repeated(plural string) field { f.plural = plural; return f }

// always is for a field whose zero differs from its default.
func (f field) always() field { f.unset = nil; return f }

// unwritten is for a field that --dry-run and the result leave out.
func (f field) unwritten() field { f.write = nil; return f }

// A lineError is an error at a line of a file.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }

// at gives err the line of n, unless it has a more exact one.
func at(n *yaml.Node, err error) error {
	if _, located := errors.AsType[*lineError](err); located || err == nil || n.Line == 0 {
		return err
	}
	return &lineError{n.Line, err}
}

// under names the key whose value n caused err.
func under(key string, n *yaml.Node, err error) error {
	if _, located := errors.AsType[*lineError](err); located || err == nil {
		return err
	}
	return at(n, fmt.Errorf("%s: %w", key, err))
}

func textNode(text string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text, Line: line}
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

// text is a single value as it was typed, whatever type YAML would give it.
func text(n *yaml.Node) (string, error) {
	switch {
	case n.Kind != yaml.ScalarNode:
		return "", errors.New("give one value here, not a list or keys")
	case strings.ContainsRune(n.Value, '\uFFFD'):
		return "", errors.New("the value is in a legacy code page; save the file as UTF-8")
	}
	return strings.TrimSpace(n.Value), nil
}

// elements are those of a list. Anything else is a list of one.
func elements(n *yaml.Node) []*yaml.Node {
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

var thousands = regexp.MustCompile(`\d,0\d\d\b`)

// split is like elements, but also cuts a single value at its commas.
func split(n *yaml.Node) ([]*yaml.Node, error) {
	if n.Kind != yaml.ScalarNode {
		return elements(n), nil
	}
	if thousands.MatchString(n.Value) {
		return nil, units.AmbiguousComma(n.Value)
	}
	var items []*yaml.Node
	for item := range strings.SplitSeq(n.Value, ",") {
		items = append(items, textNode(item, n.Line))
	}
	return items, nil
}

// normalKey makes Max_Load and "max load" the same key as max-load.
func normalKey(key string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.ToLower(width.Fold.String(key)), "_", " ")), "-")
}

func indexOf(fields []field, key string) int {
	return slices.IndexFunc(fields, func(f field) bool { return key == f.key || key != "" && key == f.plural })
}

// find returns the field of a key that the code itself names.
func find(fields []field, key string) field { return fields[indexOf(fields, key)] }

// readMapping reads keys into fields. It goes by the fields' order and not the keys', so a
// field can build on those before it. A key without a value is as good as absent.
func readMapping(n *yaml.Node, fields []field) error {
	if n.Kind != yaml.MappingNode {
		return fmt.Errorf("give keys with values here, such as %q", fields[0].key+": ...")
	}
	values := make([]*yaml.Node, len(fields))
	for i := 0; i < len(n.Content); i += 2 {
		key := normalKey(n.Content[i].Value)
		index := indexOf(fields, key)
		switch {
		case index < 0:
			return at(n.Content[i], unknownKey(n, i, fields))
		case values[index] != nil:
			return at(n.Content[i], fmt.Errorf("%s is given twice; keep one", key))
		}
		values[index] = n.Content[i+1]
	}
	for i, value := range values {
		if value != nil && !isNull(value) {
			if err := fields[i].read(value); err != nil {
				return under(fields[i].key, value, err)
			}
		}
	}
	return nil
}

// readPairs is like readMapping, but also takes the form key=value,key=value.
func readPairs(n *yaml.Node, fields []field) error {
	if n.Kind != yaml.ScalarNode {
		return readMapping(n, fields)
	}
	if cut := cutNumber.FindString(n.Value); cut != "" {
		return units.AmbiguousComma(cut)
	}
	pairs := &yaml.Node{Kind: yaml.MappingNode}
	for pair := range strings.SplitSeq(strings.TrimRight(n.Value, ", "), ",") {
		key, value, ok := strings.Cut(pair, "=")
		if !ok {
			return fmt.Errorf("%.40q is not KEY=VALUE; the keys are %s", strings.TrimSpace(pair), strings.Join(keys(fields), ", "))
		}
		pairs.Content = append(pairs.Content, textNode(key, n.Line), textNode(value, n.Line))
	}
	return readMapping(pairs, fields)
}

var cutNumber = regexp.MustCompile(`[\d.]*\d(,\d[^,=]*)+`)
