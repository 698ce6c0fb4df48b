package profile

import (
	"slices"
	"strings"
	"testing"
)

func TestTemplatesKnowTheirStreams(t *testing.T) {
	p := Profile{Forward: []Stream{{Name: "voice"}, {IMIX: "csit"}}}
	for _, reverse := range []bool{false, true} {
		frames, err := p.Compile(reverse, standIns(0))
		if err != nil {
			t.Fatal(err)
		}
		var streams []int
		for _, template := range frames.Templates {
			streams = append(streams, template.Stream)
		}
		if !slices.Equal(frames.Streams, []string{"voice", "stream 2"}) || !slices.Equal(streams, []int{0, 1, 1, 1}) {
			t.Errorf("streams %q, and templates of %v", frames.Streams, streams)
		}
	}
}

func TestBadStreamNamesAreRefused(t *testing.T) {
	for want, streams := range map[string][]Stream{
		`named "a"`:         {{Name: "a"}, {Name: "a"}},
		`named "stream 2"`:  {{Name: "stream 2"}, {}},
		"too long":          {{Name: strings.Repeat("é", longestName+1)}},
		"control character": {{Name: "a\nb"}},
	} {
		if err := (Profile{Forward: streams}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
