package doctor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tgsearch/tgsearch/internal/cores"
	"github.com/tgsearch/tgsearch/internal/host"
)

func (e *exam) checkCores(ids []int) {
	if len(ids) == 0 {
		ids = e.defaultCores()
	}
	before := len(e.findings)
	for _, id := range ids {
		i := slices.IndexFunc(e.cpus, func(c host.CPU) bool { return c.ID == id })
		switch {
		case i < 0:
			e.add("cores", Fail, "lscpu --extended", "CPU %d is not online here", id)
		case cores.Check(e.cpus, id) != nil:
			e.passes("cores", cores.Check(e.cpus, id))
		case e.isWorker(id):
			e.add("cores", Warn, "", "CPU %d is named twice, so two workers take turns on it", id)
		default:
			e.workers = append(e.workers, e.cpus[i])
		}
	}
	if len(e.workers) == len(e.cpus) {
		e.add("cores", Warn, "", "the workers take every CPU, so the search and the system will interrupt them")
	}
	for _, nic := range e.nics {
		near := func(c host.CPU) bool { return c.Node == nic.Node }
		if slices.ContainsFunc(e.cpus, near) && !slices.ContainsFunc(e.workers, near) {
			e.add("cores", Warn, "", "no worker is on NUMA node %d, where %s is; give --cores one of %s", nic.Node, nic.Address, list(e.cpus, near))
		}
	}
	if len(e.findings) == before {
		e.ok("cores", "workers run on CPU %s", list(e.workers, all))
	}
}

// defaultCores are those that a run would take now.
func (e *exam) defaultCores() []int {
	var nodes []int
	for _, nic := range e.nics {
		nodes = append(nodes, nic.Node)
	}
	claims := cores.OpenClaims()
	defer claims.Close()
	return cores.Choose(e.cpus, claims.Taken(e.cpus), nodes, false)
}

func (e *exam) checkIsolation() {
	if shared := list(e.workers, func(c host.CPU) bool { return !c.Isolated }); shared != "" {
		// The new list replaces the old one, so it keeps what is isolated already.
		keep := list(e.cpus, func(c host.CPU) bool { return c.ID != 0 && (c.Isolated || e.isWorker(c.ID) || e.nearWorker(c)) })
		if e.isWorker(0) {
			e.add("isolation", Warn, "", "CPU %s is not isolated, and the system needs CPU 0; leave it out of --cores", shared)
			return
		}
		e.add("isolation", Warn, e.host.KernelArgsCommand("isolate", fmt.Sprintf("isolcpus=%[1]s nohz_full=%[1]s rcu_nocbs=%[1]s", keep)),
			"CPU %s is not isolated, so other tasks can stall the workers; mend it and reboot", shared)
	} else if len(e.workers) > 0 {
		e.ok("isolation", "the workers' CPUs are isolated")
	}
}

func (e *exam) checkSiblings() {
	paired := list(e.workers, e.nearWorker)
	busy := list(e.cpus, func(c host.CPU) bool { return e.nearWorker(c) && !c.Isolated })
	const smtOff = "echo off | sudo tee /sys/devices/system/cpu/smt/control"
	switch {
	case paired != "":
		e.add("siblings", Warn, "lscpu --extended", "the workers on CPU %s share physical cores; give --cores one thread of each core", paired)
	case busy != "":
		e.add("siblings", Warn, smtOff, "CPU %s shares a physical core with a worker and runs other tasks; isolate it, or turn SMT off", busy)
	case len(e.workers) > 0:
		e.ok("siblings", "each worker has a physical core to itself")
	}
}

func (e *exam) checkGovernor() {
	scaled := func(c host.CPU) bool { g := e.host.Governor(c.ID); return g != "" && g != "performance" }
	ids := list(e.workers, scaled)
	if ids == "" {
		e.ok("governor", "no governor slows the workers' CPUs down")
		return
	}
	pattern := ids
	if strings.Contains(ids, ",") {
		pattern = "{" + ids + "}"
	}
	e.add("governor", Warn, "echo performance | sudo tee /sys/devices/system/cpu/cpu"+pattern+"/cpufreq/scaling_governor",
		"CPU %s is not on the performance governor, so its speed changes during a trial", ids)
}

// checkTSC concerns the counter that paces frames and times their latency.
func (e *exam) checkTSC() {
	flags := e.host.CPUFlags()
	switch {
	case len(flags) == 0: // not x86
	case !slices.Contains(flags, "constant_tsc") || !slices.Contains(flags, "nonstop_tsc"):
		e.add("tsc", Warn, "", "the CPU does not promise a TSC of constant rate, so loads and latencies may be off; a virtual machine needs the invtsc feature")
	case !slices.Contains(e.host.Clocksources(), "tsc"):
		e.add("tsc", Warn, "sudo dmesg | grep -i tsc", "the kernel does not trust the TSC, so it may differ between CPUs; its log says why, and a firmware update is the usual cure")
	default:
		e.ok("tsc", "the TSC runs at a constant rate, and the kernel trusts it")
	}
}

func (e *exam) isWorker(id int) bool {
	return slices.ContainsFunc(e.workers, func(c host.CPU) bool { return c.ID == id })
}

// nearWorker reports whether another thread of the CPU's core is a worker.
func (e *exam) nearWorker(c host.CPU) bool { return slices.ContainsFunc(c.Siblings, e.isWorker) }

func all(host.CPU) bool { return true }

// list names the CPUs that match, as "2,3,6".
func list(cpus []host.CPU, match func(host.CPU) bool) string {
	var ids []string
	for _, c := range slices.SortedFunc(slices.Values(cpus), func(a, b host.CPU) int { return a.ID - b.ID }) {
		if match(c) {
			ids = append(ids, strconv.Itoa(c.ID))
		}
	}
	return strings.Join(ids, ",")
}
