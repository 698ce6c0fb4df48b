package journal

import (
	"os"
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	sample, err := os.ReadFile("testdata/format1.jsonl")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(sample))
	f.Add(`{"journal":1}` + "\n\n{")
	f.Fuzz(func(t *testing.T, text string) {
		_, entries, whole, err := read(strings.NewReader(text))
		if err != nil {
			return
		}
		_, again, size, err := read(strings.NewReader(text[:whole]))
		if err != nil || size != whole || len(again) != len(entries) {
			t.Errorf("cut to %d bytes, it has %d of %d trials in %d bytes: %v", whole, len(again), len(entries), size, err)
		}
	})
}
