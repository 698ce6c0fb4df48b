package host

import (
	"errors"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

const cpuDir = "/sys/devices/system/cpu"

// CPU is one online logical CPU.
type CPU struct {
	ID       int
	Node     int   // NUMA node; 0 on a machine without NUMA
	Siblings []int // the other online threads of its core
	InCpuset bool  // a thread of this process can be pinned to it
	// Allowed is whether it is in the affinity that the process started with.
	Allowed bool
	// Spare is an isolated CPU that is not allowed only because the kernel leaves those out by
	// default: it is in the process's cpuset, and nobody has narrowed the affinity by hand.
	Spare    bool
	Isolated bool // kept from the scheduler by isolcpus or a cpuset partition
}

// startAffinity is taken before DPDK, or we, narrow the affinity of any thread.
var startAffinity = func() (set unix.CPUSet) {
	if unix.SchedGetaffinity(0, &set) != nil {
		set.Fill()
	}
	return set
}()

// cpuset is what the kernel leaves of an affinity for every CPU. Unlike the cgroup's files, that
// holds for either version of cgroups, and in any container.
var cpuset = sync.OnceValue(func() unix.CPUSet {
	result := make(chan unix.CPUSet)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		var before, set unix.CPUSet
		set.Fill()
		if unix.SchedGetaffinity(0, &before) != nil || unix.SchedSetaffinity(0, &set) != nil || unix.SchedGetaffinity(0, &set) != nil {
			set = startAffinity
		}
		unix.SchedSetaffinity(0, &before)
		result <- set
	}()
	return <-result
})

func (h Host) affinity(online []int) (allowed, inCpuset func(id int) bool) {
	if h.Root == "" {
		set := cpuset()
		return startAffinity.IsSet, set.IsSet
	}
	in := func(list []int) func(int) bool { return func(id int) bool { return slices.Contains(list, id) } }
	if list := parseList(h.text("/sys/fs/cgroup/cpuset.cpus.effective")); list != nil {
		online = list
	}
	return in(parseList(h.field("/proc/self/status", "Cpus_allowed_list"))), in(online)
}

// CPUs lists the online CPUs in order.
func (h Host) CPUs() ([]CPU, error) {
	online := parseList(h.text(cpuDir, "online"))
	if len(online) == 0 {
		return nil, errors.New("cannot list the CPUs: is /sys mounted?")
	}
	isolated := parseList(h.text(cpuDir, "isolated") + "," + h.text("/sys/fs/cgroup/cpuset.cpus.isolated"))
	allowed, inCpuset := h.affinity(online)
	narrowed := slices.ContainsFunc(online, func(id int) bool { return inCpuset(id) && !allowed(id) && !slices.Contains(isolated, id) })
	cpus := make([]CPU, len(online))
	for i, id := range online {
		dir := cpuDir + "/cpu" + strconv.Itoa(id)
		cpus[i] = CPU{ID: id, Allowed: allowed(id), Isolated: slices.Contains(isolated, id)}
		cpus[i].InCpuset = inCpuset(id)
		cpus[i].Spare = !cpus[i].Allowed && cpus[i].InCpuset && !narrowed
		for _, node := range h.numbered(dir, "node") {
			cpus[i].Node = node
		}
		for _, s := range parseList(h.text(dir, "topology/thread_siblings_list")) {
			if s != id && slices.Contains(online, s) {
				cpus[i].Siblings = append(cpus[i].Siblings, s)
			}
		}
	}
	return cpus, nil
}

// Governor is a CPU's frequency governor, or empty if the kernel does not scale it.
func (h Host) Governor(cpu int) string {
	return h.text(cpuDir, "cpu"+strconv.Itoa(cpu), "cpufreq/scaling_governor")
}

// CPUFlags are the x86 feature flags of /proc/cpuinfo; other architectures have none.
func (h Host) CPUFlags() []string { return strings.Fields(h.field("/proc/cpuinfo", "flags")) }

// Clocksources are the clocks that the kernel still trusts.
func (h Host) Clocksources() []string {
	return strings.Fields(h.text("/sys/devices/system/clocksource/clocksource0/available_clocksource"))
}

// parseList reads the kernel's list format, "0-3,8".
func parseList(s string) (list []int) {
	for part := range strings.SplitSeq(s, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.ParseUint(from, 10, 16)
		last, err2 := strconv.ParseUint(to, 10, 16)
		for n := first; err1 == nil && err2 == nil && n <= last; n++ {
			list = append(list, int(n))
		}
	}
	return list
}
