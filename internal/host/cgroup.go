package host

import (
	"fmt"
	"math"
	"path"
	"strings"
)

// hugetlbRoom is the bytes in hugepages of one size that the process's cgroups still allow. Past
// that, the pages that the host has free cannot be touched.
func (h Host) hugetlbRoom(pageSize int64) int64 {
	size := fmt.Sprintf("hugetlb.%dMB", pageSize>>20)
	if pageSize >= 1<<30 {
		size = fmt.Sprintf("hugetlb.%dGB", pageSize>>30)
	}
	room := int64(math.MaxInt64)
	for line := range strings.Lines(h.text("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount, limit, used := "/sys/fs/cgroup", ".max", ".current"
		if strings.Contains(fields[1], "hugetlb") { // version 1
			mount, limit, used = mount+"/"+fields[1], ".limit_in_bytes", ".usage_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		// Every level counts. A container may see its own as the top one.
		for dir := path.Clean("/" + fields[2]); ; dir = path.Dir(dir) {
			for _, counter := range []string{size, size + ".rsvd"} {
				if most := h.number(-1, mount, dir, counter+limit); most >= 0 {
					room = min(room, int64(most-h.number(0, mount, dir, counter+used)))
				}
			}
			if dir == "/" {
				break
			}
		}
	}
	return max(room, 0)
}
