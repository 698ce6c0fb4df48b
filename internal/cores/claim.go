package cores

import (
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/internal/host"
)

// Claims tell instances on one host which CPUs the others poll on. Each claim is a lock on one
// byte of /dev/null: every user can take it, and it ends with the process, leaving no file.
type Claims struct{ file *os.File }

// claimBase keeps clear of any other use of such locks.
const claimBase = 0x7467 << 16

// OpenClaims gives a handle that holds no claims yet. Claims are a courtesy, so where they do
// not work, nothing is claimed and nothing seems taken.
func OpenClaims() Claims {
	file, _ := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	return Claims{file}
}

func (c Claims) lock(command int, kind int16, cpu int) (unix.Flock_t, error) {
	lock := unix.Flock_t{Type: kind, Start: claimBase + int64(cpu), Len: 1}
	err := unix.FcntlFlock(c.file.Fd(), command, &lock)
	return lock, err
}

// Taken lists those of cpus that another handle has claimed.
func (c Claims) Taken(cpus []host.CPU) (taken []int) {
	for _, cpu := range cpus {
		if lock, err := c.lock(unix.F_OFD_GETLK, unix.F_WRLCK, cpu.ID); err == nil && lock.Type != unix.F_UNLCK {
			taken = append(taken, cpu.ID)
		}
	}
	return taken
}

// Claim has choose pick CPUs in view of those that are taken, and claims them. If another instance
// gets one of them first, choose picks again. A CPU that it picks although it is taken is shared.
func (c Claims) Claim(cpus []host.CPU, choose func(taken []int) []int) (chosen, taken []int) {
	taken = c.Taken(cpus)
	for {
		chosen = choose(taken)
		lost := slices.IndexFunc(chosen, func(cpu int) bool { return !slices.Contains(taken, cpu) && !c.claim(cpu) })
		if lost < 0 {
			break
		}
		taken = append(taken, chosen[lost])
	}
	for _, cpu := range cpus { // those of an earlier choice
		if !slices.Contains(chosen, cpu.ID) {
			c.lock(unix.F_OFD_SETLK, unix.F_UNLCK, cpu.ID)
		}
	}
	return chosen, taken
}

// claim fails only if another handle holds the CPU.
func (c Claims) claim(cpu int) bool {
	_, err := c.lock(unix.F_OFD_SETLK, unix.F_WRLCK, cpu)
	return err != unix.EAGAIN && err != unix.EACCES
}

// Close gives up the claims.
func (c Claims) Close() { c.file.Close() }
