package profile

import (
	"fmt"
	"strings"
)

// IMIX returns the table of that name in any letter case: "csit" or "trex".
func IMIX(name string) ([]Size, error) {
	switch strings.ToLower(name) {
	case "csit":
		return []Size{{Bytes: 64, Weight: 28}, {Bytes: 570, Weight: 16}, {Bytes: 1518, Weight: 4}}, nil
	case "trex":
		return []Size{{Bytes: 64, Weight: 28}, {Bytes: 594, Weight: 16}, {Bytes: 1518, Weight: 4}}, nil
	}
	return nil, fmt.Errorf("unknown IMIX %q: use csit or trex, or list sizes and weights", name)
}
