package cores

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// Busy lists the CPUs that never idle, as those of a polling data plane do not.
func Busy() (cpus []int) {
	// The kernel counts idle time in steps of 10 ms. Where no CPU idles at first, a task that will
	// soon end is likelier than that all of them poll.
	const look, mostLooks = 60 * time.Millisecond, 8
	before := idleTicks()
	for range mostLooks {
		time.Sleep(look)
		cpus = nil
		for cpu, ticks := range idleTicks() {
			if ticks == before[cpu] {
				cpus = append(cpus, cpu)
			}
		}
		if len(cpus) < len(before) || len(before) == 1 {
			break
		}
	}
	return cpus
}

func idleTicks() map[int]uint64 {
	ticks := map[int]uint64{}
	stat, _ := os.ReadFile("/proc/stat")
	for line := range strings.Lines(string(stat)) {
		var cpu int
		var other, idle, waiting uint64
		if _, err := fmt.Sscanf(line, "cpu%d %d %d %d %d %d", &cpu, &other, &other, &other, &idle, &waiting); err == nil && !strings.HasPrefix(line, "cpu ") {
			ticks[cpu] = idle + waiting
		}
	}
	return ticks
}
