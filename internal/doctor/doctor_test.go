package doctor

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/internal/host/hosttest"
	"github.com/tgsearch/tgsearch/internal/testenv"
)

// tuned has a bound pair of NICs on node 1, and the host's own NIC.
func tuned(t *testing.T) *hosttest.Machine {
	m := hosttest.New(t)
	m.Add("0000:01:00.0", hosttest.Device{ID: "15b3:1017", Kernel: "mlx5_core", Interface: "eno1"})
	m.Used["eno1"] = "carries the default route"
	m.Add("0000:3b:00.0", hosttest.Device{Driver: "vfio-pci", Node: 1, Group: 7})
	m.Add("0000:3b:00.1", hosttest.Device{Driver: "vfio-pci", Node: 1, Group: 8})
	return m
}

// wantFindings checks the findings that are not OK: one for each of want, in order. A want is
// "status check: text", where text is part of the detail or the command.
func wantFindings(t *testing.T, m *hosttest.Machine, plan Plan, want ...string) {
	t.Helper()
	findings, err := Examine(m.Host, plan)
	findings = slices.DeleteFunc(findings, func(f Finding) bool { return f.Status == OK })
	matches := func(f Finding, want string) bool {
		text, ok := strings.CutPrefix(want, fmt.Sprintf("%s %s: ", f.Status, f.Check))
		return ok && strings.Contains(f.Detail+"\n"+f.Mend, text)
	}
	if err != nil || !slices.EqualFunc(findings, want, matches) {
		t.Errorf("%+v\ngot  %q, %v\nwant %q", plan, findings, err, want)
	}
}

func TestTunedHostPassesEveryCheck(t *testing.T) {
	findings, err := Examine(tuned(t).Host, Plan{})
	var checks []string
	for _, f := range findings {
		checks = append(checks, f.Check)
	}
	const want = "port driver port driver cores hugepages memlock isolation siblings governor tsc"
	if err != nil || Count(findings, OK) != len(findings) || strings.Join(checks, " ") != want {
		t.Errorf("got %q, %v", findings, err)
	}
}

func TestEachFaultOfTheHost(t *testing.T) {
	const cpu = "/sys/devices/system/cpu/"
	for _, c := range []struct {
		file, content string
		want          []string
	}{
		{"/sys/devices/system/node/node0/hugepages/hugepages-2048kB/free_hugepages", "0", nil},
		{"/sys/devices/system/node/node1/hugepages/hugepages-2048kB/free_hugepages", "44", []string{"fail hugepages: echo 515 | sudo tee"}},
		{"/proc/self/status", "CapEff: 0\nCpus_allowed_list: 0-1", []string{"fail memlock: prlimit"}},
		{cpu + "isolated", "2,4-5", []string{"warn isolation: isolcpus=2,4,5,6,7 ", "warn siblings: CPU 7 shares"}},
		{cpu + "isolated", "4,6", []string{"warn siblings: CPU 5,7 shares"}},
		{cpu + "cpu6/cpufreq/scaling_governor", "powersave", []string{"warn governor: cpu6/cpufreq"}},
		{cpu + "cpu1/cpufreq/scaling_governor", "powersave", nil},
		{"/proc/cpuinfo", "flags : tsc constant_tsc", []string{"warn tsc: constant rate"}},
		{"/sys/devices/system/clocksource/clocksource0/available_clocksource", "hpet", []string{"warn tsc: does not trust"}},
		{"/dev/vfio/noiommu-7", "", []string{"warn port: intel_iommu=on"}},
	} {
		m := tuned(t)
		m.Set(c.file, c.content)
		wantFindings(t, m, Plan{Cores: []int{4, 6}}, c.want...)
	}
}

func TestEachFaultOfThePlan(t *testing.T) {
	m := tuned(t)
	m.Add("0000:af:00.0", hosttest.Device{})
	wantFindings(t, m, Plan{Ports: []string{"3B:00.0,key=1", "null", "pcap:a.pcap"}})
	wantFindings(t, m, Plan{Ports: []string{"01:00.0"}}, "fail port: default route")
	wantFindings(t, m, Plan{Ports: []string{"02:00.0"}}, "fail port: no PCI device")
	wantFindings(t, m, Plan{Ports: []string{"af:00.0"}}, "fail port: intel_iommu=on", "fail port: ports bind 0000:af:00.0")
	wantFindings(t, m, Plan{Cores: []int{4, 8}}, "fail cores: CPU 8")
	wantFindings(t, m, Plan{Cores: []int{4, 4}}, "warn cores: twice")
	wantFindings(t, m, Plan{Cores: []int{4, 5}}, "warn siblings: 4,5 share")
	wantFindings(t, m, Plan{Cores: []int{0, 4}}, "warn isolation: needs CPU 0", "warn siblings: CPU 1")
	wantFindings(t, m, Plan{Ports: []string{"3b:00.0"}, Cores: []int{2}}, "warn cores: one of 4,5,6,7")

	m.SetHugepages(1, 2048, 64, 64)
	wantFindings(t, m, Plan{Ports: []string{"3b:00.0"}, Cores: []int{4, 6}})
	wantFindings(t, m, Plan{Ports: []string{"3b:00.0"}, Cores: []int{2, 4, 6}}, "fail hugepages: node 1")
}

func TestWhatDriversNeed(t *testing.T) {
	m := tuned(t)
	m.Add("0000:5e:00.0", hosttest.Device{ID: "8086:1592", Driver: "vfio-pci", Group: 20, Node: 1})
	m.Add("0000:5f:00.0", hosttest.Device{ID: "15ad:07b0", Driver: "vfio-pci", Group: 21, Node: 1})
	plan := func(port string) Plan { return Plan{Ports: []string{port}} }
	wantFindings(t, m, plan("5e:00.0"), "fail driver: ddp/ice.pkg")
	wantFindings(t, m, plan("5e:00.0,safe-mode-support=1"))
	m.Set("/lib/firmware/intel/ice/ddp/ice.pkg.zst", "")
	wantFindings(t, m, plan("5e:00.0"), "fail driver: zstd -d")
	m.Set("/lib/firmware/updates/intel/ice/ddp/ice.pkg", "")
	wantFindings(t, m, plan("5e:00.0"))
	wantFindings(t, m, plan("5f:00.0"), "warn driver: --line-rate")
}

func TestLimitsOfAContainer(t *testing.T) {
	for cgroup, files := range map[string][2]string{
		"0::/pod/run":        {"/pod/hugetlb.2MB.max", "/pod/hugetlb.2MB.current"},
		"4:hugetlb:/pod/run": {"/hugetlb/hugetlb.2MB.limit_in_bytes", "/hugetlb/hugetlb.2MB.usage_in_bytes"},
	} {
		m := tuned(t)
		m.Set("/proc/self/cgroup", cgroup)
		m.Set("/sys/fs/cgroup/pod/run/hugetlb.2MB.max", "max")
		m.Set("/sys/fs/cgroup"+files[0], fmt.Sprint(256<<20))
		wantFindings(t, m, Plan{})
		m.Set("/sys/fs/cgroup"+files[1], fmt.Sprint(250<<20))
		wantFindings(t, m, Plan{}, "fail hugepages: hugetlb limit leaves it 6 MiB")
		if free := m.FreeHugepages(-1); free != 6<<20 {
			t.Errorf("a run on virtual ports would count on %d bytes", free)
		}
	}
	m := tuned(t)
	m.Set("/sys/fs/cgroup/cpuset.cpus.effective", "0-5")
	wantFindings(t, m, Plan{Cores: []int{4, 6}}, "fail cores: cpuset")
}

func TestKernelInterfaces(t *testing.T) {
	ip := testenv.Namespace(t)
	m := tuned(t)
	for _, step := range []struct{ ip, want string }{
		{"link add x0 type veth peer x1", "fail port: sudo ip link set x0 up"},
		{"link set x0 up", "fail port: no link"},
		{"link set x1 up", ""},
		{"address add 198.18.0.1/24 dev x0", "fail port: --force"},
		{"link delete x0", "fail port: no such"},
	} {
		ip(step.ip)
		for _, spec := range []string{"x0", "xdp:x0"} {
			if step.want == "" {
				wantFindings(t, m, Plan{Ports: []string{spec}})
			} else {
				wantFindings(t, m, Plan{Ports: []string{spec}}, step.want)
			}
		}
	}
}
