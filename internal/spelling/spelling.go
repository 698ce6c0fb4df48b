// Package spelling finds what a user meant to type.
package spelling

import (
	"cmp"
	"slices"
	"strings"
)

// Nearest is the name that word is most likely a slip for.
func Nearest(word string, names []string) string {
	word = word[:min(len(word), 64)]
	cost := func(name string) int {
		if len(word) > 2 && strings.Contains(name, word) || len(name) > 2 && strings.Contains(word, name) {
			return min(distance(word, name), 2) // as in loss-ratio for loss
		}
		return distance(word, name)
	}
	return slices.MinFunc(names, func(a, b string) int {
		return cmp.Or(cost(a)-cost(b), distance(word, a)-distance(word, b))
	})
}

// distance counts the insertions, deletions, replacements and swaps that turn a into b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-2][j-2])
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
