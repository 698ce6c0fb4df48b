package cores

import (
	"fmt"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

func setOf(cpus []int) (set unix.CPUSet) {
	for _, cpu := range cpus {
		set.Set(cpu)
	}
	return set
}

// Pin moves every thread of the process to cpus; threads started later inherit that. It returns
// a function that moves them back.
func Pin(cpus []int) (undo func(), err error) {
	var before unix.CPUSet
	if err := unix.SchedGetaffinity(0, &before); err != nil {
		return nil, fmt.Errorf("read the CPU affinity: %w", err)
	}
	return func() { pinAll(before) }, pinAll(setOf(cpus))
}

func pinAll(set unix.CPUSet) error {
	// A thread that is not pinned yet may start another, so go on until none is new.
	pinned := map[string]bool{}
	for again := true; again; {
		tasks, err := os.ReadDir("/proc/self/task")
		if err != nil {
			return fmt.Errorf("list this process's threads: %w", err)
		}
		again = false
		for _, task := range tasks {
			if pinned[task.Name()] {
				continue
			}
			pinned[task.Name()], again = true, true
			id, _ := strconv.Atoi(task.Name())
			if err := unix.SchedSetaffinity(id, &set); err != nil && err != unix.ESRCH {
				return fmt.Errorf("keep threads off the worker cores: %w", err)
			}
		}
	}
	return nil
}
