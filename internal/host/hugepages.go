package host

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const nodeDir = "/sys/devices/system/node"

// A Pool is the hugepages of one size on one NUMA node.
type Pool struct {
	Node        int
	PageSize    int64 // bytes
	Total, Free int   // pages
	dir         string
}

// Hugepages lists the pools, empty ones too, by node and page size.
func (h Host) Hugepages() (pools []Pool) {
	dirs := map[int]string{}
	for _, node := range h.numbered(nodeDir, "node") {
		dirs[node] = nodeDir + "/node" + strconv.Itoa(node) + "/hugepages"
	}
	if len(dirs) == 0 {
		dirs[0] = "/sys/kernel/mm/hugepages"
	}
	for node, parent := range dirs {
		for _, name := range h.names(parent) {
			kB, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimPrefix(name, "hugepages-"), "kB"), 10, 64)
			if err != nil {
				continue
			}
			dir := parent + "/" + name
			pools = append(pools, Pool{node, kB << 10, h.number(0, dir, "nr_hugepages"), h.number(0, dir, "free_hugepages"), dir})
		}
	}
	slices.SortFunc(pools, func(a, b Pool) int { return cmp.Or(a.Node-b.Node, cmp.Compare(a.PageSize, b.PageSize)) })
	return pools
}

// FreeHugepages is the bytes of hugepages of all sizes that this process can take on a NUMA node,
// or with -1 on all of them.
func (h Host) FreeHugepages(node int) (bytes int64) {
	for size, free := range h.freeBySize(node) {
		bytes += min(free, h.hugetlbRoom(size)/size*size)
	}
	return bytes
}

func (h Host) freeBySize(node int) map[int64]int64 {
	free := map[int64]int64{}
	for _, p := range h.Hugepages() {
		if node < 0 || p.Node == node {
			free[p.PageSize] += int64(p.Free) * p.PageSize
		}
	}
	return free
}

// CheckHugepages returns a *Problem unless a node has need bytes of free hugepages.
// A node of -1, which is what a NIC says on a machine without NUMA, means node 0.
func (h Host) CheckHugepages(node int, need int64) error {
	node = max(node, 0)
	free := h.FreeHugepages(node)
	if free >= need {
		return nil
	}
	for size, onHost := range h.freeBySize(node) {
		if room := h.hugetlbRoom(size); room < need && onHost >= need {
			return &Problem{What: fmt.Sprintf("this process's hugetlb limit leaves it %d MiB of hugepages, and %d MiB are needed; "+
				"raise the container's limit for pages of %d MiB", free>>20, (need+1<<20-1)>>20, size>>20)}
		}
	}
	p := &Problem{What: fmt.Sprintf("NUMA node %d has %d MiB of free hugepages, and %d MiB are needed", node, free>>20, (need+1<<20-1)>>20)}
	for _, pool := range h.Hugepages() {
		if pool.Node == node && pool.PageSize >= 2<<20 { // the smallest are the likeliest to be had without a reboot
			more := (need - free + pool.PageSize - 1) / pool.PageSize
			p.Mend = fmt.Sprintf("echo %d | sudo tee %s/nr_hugepages", int64(pool.Total)+more, pool.dir)
			return p
		}
	}
	p.What += "; this kernel offers none there"
	return p
}
