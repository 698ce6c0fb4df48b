package tg

import (
	"testing"

	"github.com/tgsearch/tgsearch/search"
)

func TestAPortsDropsDoNotExcuseTheStreamThatTheDeviceDrops(t *testing.T) {
	for drops, want := range map[uint64][2]uint64{1: {1, 0}, 1000: {999, 1}, 1010: {1000, 10}} {
		streams := make([]search.Stream, 2)
		streams[0].Counts = search.Counts{Intended: 9990, Sent: 9990, Received: 8990}
		streams[1].Counts = search.Counts{Intended: 10, Sent: 10}
		explainStreams(search.Counts{Intended: 10000, Sent: 10000, Received: 8990, GeneratorDrops: drops}, streams)
		if got := [2]uint64{streams[0].GeneratorDrops, streams[1].GeneratorDrops}; got != want {
			t.Errorf("%d drops are shared as %v, want %v", drops, got, want)
		}
	}
}
