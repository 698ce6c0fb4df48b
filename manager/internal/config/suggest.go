package config

import (
	"cmp"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/internal/spelling"
	"github.com/tgsearch/tgsearch/internal/units"
)

func keys(fields []field) []string {
	var names []string
	for _, f := range fields {
		names = append(names, cmp.Or(f.plural, f.key))
	}
	return names
}

// unknownKey explains the key at index i of a mapping.
func unknownKey(mapping *yaml.Node, i int, fields []field) error {
	key := strings.TrimSpace(mapping.Content[i].Value)
	// Between braces, YAML reads "loss: 0,5%" as the value 0 and the key 5%.
	if i > 0 && isNull(mapping.Content[i+1]) {
		if cut := cutNumber.FindString(mapping.Content[i-1].Value + "," + key); cut != "" {
			return units.AmbiguousComma(cut)
		}
	}
	known := keys(fields)
	nearest := spelling.Nearest(normalKey(key), known)
	if len(known) <= 12 {
		return fmt.Errorf("unknown key %.40q; the nearest is %q, of %s", key, nearest, strings.Join(known, ", "))
	}
	return fmt.Errorf("unknown key %.40q; the nearest known key is %q", key, nearest)
}
