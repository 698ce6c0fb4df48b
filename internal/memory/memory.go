// Package memory works out what the generator's pools take, for a run and for doctor alike.
package memory

// Ring sizes that are not given. A deep receive ring rides out a stall of the worker.
const (
	DefaultRxDescriptors = 4096
	DefaultTxDescriptors = 1024
)

// Upper bounds on what C takes. Packages dpdk and csrc do not compile if theirs are higher.
const (
	PoolCache    = 768           // mbufs that one lcore can hold back in its cache of a pool
	MbufOverhead = 256           // bytes: an mbuf's header and its headroom
	QueueBytes   = 2<<20 + 1<<17 // a sender and a receiver, without their pools
)

const (
	// Mbufs that are in nobody's ring: in a burst on its way, or in a driver's own stock.
	spareMbufs = 1024
	// LeastFreeMbufs lets a driver refill its ring while a worker holds a burst or two.
	LeastFreeMbufs = 256
	// AddedHeaders is the room for what a device or a kernel puts before a frame, in bytes.
	AddedHeaders = 256
	// The EAL's own, and descriptor rings.
	baseBytes = 24 << 20
)

// A Pool is the size of a pool of mbufs.
type Pool struct {
	Count int // mbufs
	Room  int // bytes of frame in each
}

// RoundUp gives the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// TxPool is for one sender. Its buffers are no larger than its frames, to spare the CPU's caches.
func TxPool(frameSize, descriptors int) Pool {
	const smallest = 128 // holds a neighbour advertisement
	return Pool{Count: descriptors + PoolCache + spareMbufs, Room: max(RoundUp(frameSize, 64), smallest)}
}

// RxPool is for one receive queue. A frame fits one buffer, even if the device adds headers.
func RxPool(frameSize, descriptors int) Pool {
	const step, smallest = 1024, 2048 // as NICs take them
	return Pool{Count: descriptors + PoolCache + spareMbufs, Room: max(RoundUp(frameSize+AddedHeaders, step), smallest)}
}

// Bytes is the most memory that the pool takes, with DPDK's headers and padding.
func (p Pool) Bytes() int64 {
	const header, spread, ringSlots, page, caches = 64, 128, 16, 4096, 2 << 20
	size := p.Room + MbufOverhead + header + spread
	// An mbuf does not cross a page boundary if it can be helped.
	if size < page {
		size = page / (page / size)
	} else {
		size = RoundUp(size, page)
	}
	return int64(p.Count)*int64(size+ringSlots) + caches
}

// A Need is bytes by NUMA node; -1 is any node.
type Need map[int]int64

// NewNeed is that of a generator without ports.
func NewNeed() Need { return Need{-1: baseBytes} }

// AddPort adds a port's queues, each with these pools.
func (n Need) AddPort(node, queues int, rx, tx Pool) {
	n[node] += int64(queues) * (rx.Bytes() + tx.Bytes() + QueueBytes)
}

// OnNode is what a node must have free, since what may go anywhere may land there.
func (n Need) OnNode(node int) int64 {
	if node < 0 {
		return n[-1]
	}
	return n[-1] + n[node]
}

// Total is over all nodes.
func (n Need) Total() (bytes int64) {
	for _, part := range n {
		bytes += part
	}
	return bytes
}
