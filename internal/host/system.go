package host

import (
	"cmp"
	"strings"
)

// System is the software and the processor, as a bug report needs them.
type System struct {
	OS          string `json:"os"`
	Kernel      string `json:"kernel"`
	CommandLine string `json:"kernel_command_line"`
	CPU         string `json:"cpu"`
}

// System describes the host.
func (h Host) System() System {
	s := System{Kernel: h.text("/proc/sys/kernel/osrelease"), CommandLine: h.text("/proc/cmdline"), CPU: h.field("/proc/cpuinfo", "model name")}
	for line := range strings.Lines(h.text("/etc/os-release")) {
		if name, found := strings.CutPrefix(line, "PRETTY_NAME="); found {
			s.OS = strings.Trim(name, "\"\n")
		}
	}
	return s
}

// ModuleVersion is that of a kernel driver. One that names none has the kernel's.
func (h Host) ModuleVersion(driver string) string {
	if driver == "" {
		return ""
	}
	return cmp.Or(h.text("/sys/module", strings.ReplaceAll(driver, "-", "_"), "version"), h.text("/proc/sys/kernel/osrelease"))
}
