package doctor

import (
	"maps"
	"slices"

	"github.com/tgsearch/tgsearch/internal/memory"
)

// plannedFrameSize is the largest standard frame with a tag. A run knows its own.
const plannedFrameSize = 1522

func (e *exam) checkMemory() {
	if len(e.nics) == 0 {
		e.ok("hugepages", "%d MiB are free; a run needs them only for PCI NICs", e.host.FreeHugepages(-1)>>20)
		return
	}
	need, queues := memory.NewNeed(), max(len(e.workers)/len(e.nics), 1)
	for _, nic := range e.nics {
		need.AddPort(max(nic.Node, 0), queues, memory.RxPool(plannedFrameSize, nic.Family().RxRings*memory.DefaultRxDescriptors),
			memory.TxPool(plannedFrameSize, memory.DefaultTxDescriptors))
	}
	for _, node := range slices.Sorted(maps.Keys(need)) {
		if node >= 0 && e.passes("hugepages", e.host.CheckHugepages(node, need.OnNode(node))) {
			e.ok("hugepages", "NUMA node %d has %d MiB free, and %d MiB are needed", node, e.host.FreeHugepages(node)>>20, need.OnNode(node)>>20)
		}
	}
	if e.passes("memlock", e.host.CheckMemlock(need.Total())) {
		e.ok("memlock", "this user may lock the %d MiB that are needed", need.Total()>>20)
	}
}
