package profile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestName, in characters, leaves a report's table room for its figures.
const longestName = 32

// streamNames calls a stream that has no name by its place in the direction, counted from 1.
func streamNames(streams []Stream) (names []string) {
	for i, s := range streams {
		names = append(names, cmp.Or(s.Name, fmt.Sprint("stream ", i+1)))
	}
	return names
}

func checkNames(streams []Stream) error {
	names := streamNames(streams)
	for i, name := range names {
		switch {
		case utf8.RuneCountInString(name) > longestName:
			return fmt.Errorf("the stream name %.40q is too long: use at most %d characters", name, longestName)
		case strings.ContainsFunc(name, unicode.IsControl):
			return fmt.Errorf("the stream name %q holds a control character: use one line of text", name)
		case slices.Index(names, name) < i:
			return fmt.Errorf("two streams of one direction are named %q: give each its own name", name)
		}
	}
	return nil
}
