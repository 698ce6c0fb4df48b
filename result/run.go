package result

import (
	"os"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// Run says when, where and how the program was started.
type Run struct {
	Started     time.Time `json:"started"`
	Elapsed     float64   `json:"elapsed"`
	CommandLine []string  `json:"command_line"`
	// Resumed is the number of trials that came from the journal of an earlier process.
	Resumed int    `json:"resumed_trials,omitempty"`
	Version string `json:"version"`
	Go      string `json:"go"`
	Host    Host   `json:"host"`
}

// Host is the machine that ran the Controller.
type Host struct {
	Name   string `json:"name"`
	OS     string `json:"os,omitempty"`
	Kernel string `json:"kernel"`
	Arch   string `json:"arch"`
	CPU    string `json:"cpu,omitempty"`
	CPUs   int    `json:"cpus"`
}

func thisRun(version string) Run {
	var uts unix.Utsname
	_ = unix.Uname(&uts) // it fails only on a bad pointer
	return Run{
		Started:     time.Now(),
		CommandLine: os.Args,
		Version:     version,
		Go:          runtime.Version(),
		Host: Host{
			Name:   unix.ByteSliceToString(uts.Nodename[:]),
			OS:     fileValue("/etc/os-release", "PRETTY_NAME", "="),
			Kernel: unix.ByteSliceToString(uts.Release[:]),
			Arch:   runtime.GOARCH,
			CPU:    fileValue("/proc/cpuinfo", "model name", ":"),
			CPUs:   runtime.NumCPU(),
		},
	}
}

// fileValue is the first value of key in a file of key and value lines, or "".
func fileValue(path, key, separator string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if k, v, _ := strings.Cut(line, separator); strings.TrimSpace(k) == key {
			return strings.Trim(v, " \t\n\"")
		}
	}
	return ""
}
