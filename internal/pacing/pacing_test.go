package pacing

import (
	"testing"
	"time"
)

// These are the figures of docs/counting.md.
func TestBounds(t *testing.T) {
	const us = time.Microsecond
	for _, c := range []struct {
		load float64
		ring bool
		want Bounds
	}{
		{1e-9, false, Bounds{20 * us, 1000 * us, 1.125}},
		{1e6, false, Bounds{8 * us, 128 * us, 1.125}},
		{14880952, false, Bounds{4 * us, 50 * us, 1.125}},
		{9001, true, Bounds{50 * us, 1000 * us, 1.125}},
		{2e6, true, Bounds{32 * us, 64 * us, 1.125}},
	} {
		if got := For(c.load, c.ring); got != c.want {
			t.Errorf("%v, ring %v: got %v, want %v", c.load, c.ring, got, c.want)
		}
	}
}
