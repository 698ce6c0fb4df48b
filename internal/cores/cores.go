// Package cores divides a host's CPUs between polling workers and everything else in the process.
package cores

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tgsearch/tgsearch/internal/host"
)

// A Plan says where threads run.
type Plan struct {
	Workers []int // one CPU for each worker
	Others  []int // for all other threads; never empty
	// Crowded says that a worker shares its CPU with another thread, and Contended that the
	// other thread polls too.
	Crowded, Contended bool
}

// Choose picks the default workers: one for each NIC, on its NUMA node if it can, or one for all
// ports if none is a NIC. With split they come in twos. It picks fewer if that leaves a CPU for
// the other threads. taken CPUs belong to other programs.
func Choose(cpus []host.CPU, taken, nicNodes []int, split bool) []int {
	step := 1
	if split {
		step = 2
	}
	if len(nicNodes) == 0 {
		nicNodes = []int{-1} // any node
	}
	var nodes []int
	for _, node := range nicNodes {
		nodes = append(nodes, slices.Repeat([]int{node}, step)...)
	}
	free := freeCPUs(cpus, taken)
	count := max(min(len(nodes), len(free)-1)/step*step, step)

	var chosen []int
	for i := range count {
		node := nodes[i*len(nodes)/count]
		busy := func(id int) bool { return slices.Contains(chosen, id) || slices.Contains(taken, id) }
		merits := func(c host.CPU) []int {
			return []int{
				score(!slices.Contains(chosen, c.ID)),
				score(node < 0 || c.Node == node),
				score(!slices.ContainsFunc(c.Siblings, busy)),
				score(c.Isolated),
				// The kernel does its own chores on the first core.
				score(c.ID != 0 && !slices.Contains(c.Siblings, 0)),
			}
		}
		best := slices.MaxFunc(free, func(a, b host.CPU) int {
			return cmp.Or(slices.Compare(merits(a), merits(b)), cmp.Compare(a.ID, b.ID))
		})
		chosen = append(chosen, best.ID)
	}
	return chosen
}

// freeCPUs are those that the process may use and no other has taken, unless all are taken.
func freeCPUs(cpus []host.CPU, taken []int) []host.CPU {
	usable := slices.DeleteFunc(slices.Clone(cpus), func(c host.CPU) bool { return !c.Allowed && !c.Spare })
	free := slices.DeleteFunc(slices.Clone(usable), func(c host.CPU) bool { return slices.Contains(taken, c.ID) })
	if len(free) == 0 {
		return usable
	}
	return free
}

// MostPerNIC is how many workers, or with split pairs of them, each NIC can have on whole cores of
// its own NUMA node, with a core left for the other threads. It is at least 1.
func MostPerNIC(cpus []host.CPU, taken, nicNodes []int, split bool) int {
	var whole []host.CPU // one thread of each core
	for _, c := range freeCPUs(cpus, taken) {
		sibling := func(other host.CPU) bool { return slices.Contains(c.Siblings, other.ID) }
		if !slices.ContainsFunc(whole, sibling) {
			whole = append(whole, c)
		}
	}
	most := (len(whole) - 1) / len(nicNodes)
	for _, node := range nicNodes {
		cores, nics := 0, 0
		for _, c := range whole {
			cores += score(node < 0 || c.Node == node)
		}
		for _, other := range nicNodes {
			nics += score(other == node)
		}
		most = min(most, cores/nics)
	}
	return max(most/(1+score(split)), 1)
}

// Check reports a CPU that no worker can run on. DPDK would abort on it.
func Check(cpus []host.CPU, id int) error {
	switch i := slices.IndexFunc(cpus, func(c host.CPU) bool { return c.ID == id }); {
	case i < 0:
		return fmt.Errorf("core %d is not there: this host has cores %d to %d online; choose among those", id, cpus[0].ID, cpus[len(cpus)-1].ID)
	case !cpus[i].InCpuset && !cpus[i].Allowed:
		return fmt.Errorf("core %d is outside this process's cpuset; choose another, or widen the cpuset", id)
	}
	return nil
}

func score(good bool) int {
	if good {
		return 1
	}
	return 0
}

// Divide checks the workers' CPUs, and finds CPUs for the other threads.
func Divide(cpus []host.CPU, taken, workers []int) (Plan, error) {
	plan := Plan{Workers: workers}
	for i, id := range workers {
		if err := Check(cpus, id); err != nil {
			return Plan{}, err
		}
		plan.Contended = plan.Contended || slices.Contains(workers[:i], id) || slices.Contains(taken, id)
	}
	plan.Crowded = plan.Contended

	isWorker := func(id int) bool { return slices.Contains(workers, id) }
	free := func(c host.CPU) bool { return c.Allowed && !isWorker(c.ID) && !slices.Contains(taken, c.ID) }
	// A thread on a worker's sibling takes from the same core.
	apart := func(c host.CPU) bool { return free(c) && !slices.ContainsFunc(c.Siblings, isWorker) }
	for _, suits := range []func(host.CPU) bool{apart, free} {
		for _, c := range cpus {
			if suits(c) {
				plan.Others = append(plan.Others, c.ID)
			}
		}
		if len(plan.Others) > 0 {
			return plan, nil
		}
	}
	plan.Others, plan.Crowded = slices.Compact(slices.Sorted(slices.Values(workers))), true
	return plan, nil
}
