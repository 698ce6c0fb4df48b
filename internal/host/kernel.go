package host

import (
	"cmp"
	"strings"
)

// CommandLine is the kernel's.
func (h Host) CommandLine() string { return h.text("/proc/cmdline") }

// ModuleVersion is that of a kernel driver. One that names none has the kernel's.
func (h Host) ModuleVersion(driver string) string {
	if driver == "" {
		return ""
	}
	return cmp.Or(h.text("/sys/module", strings.ReplaceAll(driver, "-", "_"), "version"), h.text("/proc/sys/kernel/osrelease"))
}
