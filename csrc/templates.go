package csrc

import (
	"runtime"
	"slices"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// pinned holds, by port, the bytes of the templates that its senders read. They share Go's copy, as
// a capture may take a gigabyte. It is no part of an Engine, which a stuck worker may outlive.
var pinned [MaxPorts]runtime.Pinner

// pin lets the workers read a port's templates, in whole blocks, in place of those that it had.
func pin(port int, templates []frame.Template) {
	pinned[port].Unpin()
	for i := range templates {
		t := &templates[i]
		padding := frame.Padded(len(t.Data)) - len(t.Data)
		t.Data = slices.Grow(t.Data, padding)
		clear(t.Data[len(t.Data):][:padding])
		pinned[port].Pin(&t.Data[0])
	}
}

func unpinAll() {
	for port := range pinned {
		pinned[port].Unpin()
	}
}
