package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits on a file. They are far above what a config needs, and keep refusals quick.
const (
	maxFileSize = 256 << 10 // bytes
	maxDepth    = 16        // levels of nesting
	maxNodes    = 50_000    // keys and values, with aliases expanded
)

// readYAML reads the one document of a file, with its aliases and merge keys expanded.
func readYAML(path string) (*yaml.Node, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the path
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	return parseYAML(data)
}

func parseYAML(data []byte) (*yaml.Node, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d KiB", maxFileSize>>10)
	}
	source, err := decodeText(data)
	if err != nil {
		return nil, err
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(source)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case err == io.EOF && root == nil:
			return nil, errors.New("the file holds no settings")
		case err == io.EOF:
			budget := maxNodes
			return expand(root, 0, &budget)
		case err != nil:
			return nil, syntaxError(err, source)
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case root != nil:
			return nil, at(&document, errors.New("a second YAML document begins; keep one"))
		default:
			root = document.Content[0]
		}
	}
}

// decodeText takes UTF-8 and UTF-16, with or without a byte order mark. Bytes of a legacy
// code page become U+FFFD, which is harmless in a comment and refused in a value.
func decodeText(data []byte) (string, error) {
	fallback := unicode.UTF8
	if zero := bytes.IndexByte(data[:min(len(data), 2)], 0); zero >= 0 {
		fallback = unicode.UTF16(zero == 1, unicode.IgnoreBOM) // the high byte of an ASCII character
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("the file is not text in UTF-8 or UTF-16; save it as UTF-8")
	}
	// Web pages indent with no-break spaces, and DOS ends a file with Ctrl-Z.
	tidy := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "")
	return idleLine.ReplaceAllString(tidy.Replace(strings.TrimRight(string(data), "\x1a")), ""), nil
}

var (
	// idleLine is blank, or the fence of a block that was copied out of Markdown.
	idleLine  = regexp.MustCompile("(?m)^([ \t]+|```[a-z]* *)$")
	tabIndent = regexp.MustCompile(`(?m)^ *\t`)
)

func syntaxError(err error, source string) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	if strings.Contains(message, "max depth") {
		return errTooDeep
	}
	if tab := tabIndent.FindStringIndex(source); tab != nil {
		return &lineError{1 + strings.Count(source[:tab[0]], "\n"), errors.New("YAML cannot be indented with tabs; use spaces")}
	}
	return fmt.Errorf("%.200s; this is not valid YAML", message)
}

var errTooDeep = fmt.Errorf("the nesting is deeper than the limit of %d levels", maxDepth)

func expand(n *yaml.Node, depth int, budget *int) (*yaml.Node, error) {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if depth > maxDepth {
		return nil, at(n, errTooDeep)
	}
	if *budget--; *budget < 0 {
		return nil, fmt.Errorf("with its aliases expanded, the file is past the limit of %d keys and values", maxNodes)
	}
	expanded := *n
	expanded.Content = make([]*yaml.Node, len(n.Content))
	for i, child := range n.Content {
		var err error
		if expanded.Content[i], err = expand(child, depth+1, budget); err != nil {
			return nil, err
		}
	}
	if n.Kind == yaml.MappingNode {
		return &expanded, merge(&expanded)
	}
	return &expanded, nil
}

// merge replaces "<<: *other" by those of the other mapping's keys that this one lacks.
func merge(mapping *yaml.Node) error {
	var own, others []*yaml.Node
	present := map[string]bool{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		if pair[0].Tag == "!!merge" {
			others = append(others, elements(pair[1])...)
		} else {
			own, present[normalKey(pair[0].Value)] = append(own, pair...), true
		}
	}
	for _, other := range others {
		if other.Kind != yaml.MappingNode {
			return at(other, errors.New("<< can only merge keys with values"))
		}
		for pair := range slices.Chunk(other.Content, 2) {
			if key := normalKey(pair[0].Value); !present[key] {
				own, present[key] = append(own, pair...), true
			}
		}
	}
	mapping.Content = own
	return nil
}
