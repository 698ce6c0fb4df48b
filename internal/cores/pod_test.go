package cores

import (
	"slices"
	"testing"

	"github.com/tgsearch/tgsearch/internal/host/hosttest"
)

// The made-up host has CPUs 0 to 7 in pairs of siblings, of which 2 to 7 are isolated.
func TestOnlyCPUsThatTheProcessMayUseAreChosen(t *testing.T) {
	for name, c := range map[string]struct {
		cpuset, affinity string
		want             int
	}{
		"the whole host":           {"", "0-1", 7},
		"a pod":                    {"0-1", "0-1", 1},
		"a pod with isolated CPUs": {"0-3", "0-1", 3},
		"under taskset":            {"", "1", 1},
	} {
		m := hosttest.New(t)
		m.Set("/sys/fs/cgroup/cpuset.cpus.effective", c.cpuset)
		m.Set("/proc/self/status", "Cpus_allowed_list:\t"+c.affinity)
		cpus, _ := m.CPUs()
		if got := Choose(cpus, nil, nil, false); !slices.Equal(got, []int{c.want}) {
			t.Errorf("%s: got %v, want %d", name, got, c.want)
		}
		if err := Check(cpus, 7); (err != nil) != (c.cpuset != "") {
			t.Errorf("%s: core 7 gives %v", name, err)
		}
	}
}

// The server has four cores of two threads on each of its two nodes.
func TestMostWorkersForEachNIC(t *testing.T) {
	for name, c := range map[string]struct {
		nodes, taken []int
		split        bool
		want         int
	}{
		"two on one node":      {[]int{1, 1}, nil, false, 2},
		"one on each":          {[]int{0, 1}, nil, false, 3},
		"split":                {[]int{1}, nil, true, 2},
		"beside another run":   {[]int{1}, []int{4, 12}, false, 3},
		"more NICs than cores": {[]int{0, 0, 0, 0, 0, 0}, nil, false, 1},
	} {
		if got := MostPerNIC(server(), c.taken, c.nodes, c.split); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
