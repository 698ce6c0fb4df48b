package csrc

// #include "engine.h"
import "C"

import (
	"sync/atomic"
	"unsafe"
)

// RxQueue is how one receive queue has fared.
type RxQueue struct {
	Frames uint64 // of any kind, since the engine was built
	// Backlog is the most frames that came between two polls that emptied it, in the last trial.
	Backlog int
}

// RxQueue describes one of a port's receive queues, between trials.
func (e *Engine) RxQueue(port, queue int) RxQueue {
	r := unsafe.Slice(e.c.ports[port].receivers, e.c.ports[port].n_receivers)[queue]
	return RxQueue{
		Frames:  atomic.LoadUint64((*uint64)(&r.frames)),
		Backlog: int(atomic.LoadUint64((*uint64)(&r.longest_backlog))),
	}
}
