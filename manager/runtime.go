package manager

import "runtime"

const (
	// minProcs: the generator may leave Go a single CPU, where the goroutine that drives the
	// trials must not have to wait until the journal, the view or an estimator gives up its turn.
	minProcs = 4
	// heapFloor is more bytes than an ordinary search allocates. A block of that size is never
	// touched, so it takes no memory, but the collector waits until the heap has grown by as much.
	heapFloor = 64 << 20
)

// quietRuntime keeps Go's scheduler and collector out of the gaps between trials, until restore.
func quietRuntime() (restore func()) {
	procs := runtime.GOMAXPROCS(max(minProcs, runtime.GOMAXPROCS(0)))
	floor := make([]byte, heapFloor)
	runtime.GC()
	return func() {
		runtime.KeepAlive(floor)
		runtime.GOMAXPROCS(procs)
	}
}
