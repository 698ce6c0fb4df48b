package host_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/host/hosttest"
)

// wantProblem checks that err is a *Problem that says want, or nil if want is empty.
func wantProblem(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*host.Problem](err); want == "" && err != nil || want != "" && (!ok || !strings.Contains(err.Error(), want)) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestCPUs(t *testing.T) {
	m := hosttest.New(t)
	m.Set("/sys/devices/system/cpu/online", "0-1,4")
	got, err := m.CPUs()
	want := []host.CPU{
		{ID: 0, Siblings: []int{1}, InCpuset: true, Allowed: true},
		{ID: 1, Siblings: []int{0}, InCpuset: true, Allowed: true},
		{ID: 4, Node: 1, InCpuset: true, Spare: true, Isolated: true},
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
	if _, err := (host.Host{Root: t.TempDir()}).CPUs(); err == nil {
		t.Error("no error without sysfs")
	}
}

func TestHugepages(t *testing.T) {
	m := hosttest.New(t)
	m.SetHugepages(0, 2048, 100, 10)
	m.SetHugepages(1, 1<<20, 4, 2)
	if diff := cmp.Diff(map[int]int64{0: 20 << 20, 1: 3 << 30}, map[int]int64{0: m.FreeHugepages(0), 1: m.FreeHugepages(1)}); diff != "" {
		t.Error(diff)
	}
	wantProblem(t, m.CheckHugepages(1, 3<<30), "")
	// The 90 pages that others hold must stay.
	wantProblem(t, m.CheckHugepages(-1, 25<<20), "has 20 MiB of free hugepages, and 25 MiB are needed; run: "+
		"echo 103 | sudo tee /sys/devices/system/node/node0/hugepages/hugepages-2048kB/nr_hugepages")

	m.Remove("/sys/devices/system/node")
	wantProblem(t, m.CheckHugepages(0, 1), "offers none")
	m.Set("/sys/kernel/mm/hugepages/hugepages-2048kB/free_hugepages", "1")
	wantProblem(t, m.CheckHugepages(0, 1), "")
}

func TestMemlock(t *testing.T) {
	m := hosttest.New(t)
	wantProblem(t, m.CheckMemlock(1<<30), "")
	m.Unprivileged()
	wantProblem(t, m.CheckMemlock(8<<20), "")
	wantProblem(t, m.CheckMemlock(1<<30), "may lock 8 MiB")
	m.Set("/proc/self/limits", "Max locked memory  unlimited  unlimited  bytes\nMax address space  1  1  bytes")
	wantProblem(t, m.CheckMemlock(1<<30), "")
}
