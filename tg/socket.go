package tg

import (
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// listening reports whether a program has a Unix socket at a path, without disturbing it. A path
// that starts with @ is an abstract name.
func listening(path string) bool {
	if strings.HasPrefix(path, "@") {
		return listensOnAbstractName(path)
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer unix.Close(fd)
	// A live socket objects to the wrong type, in any network namespace. A stale file just refuses.
	// One that we may not use counts as live, so that connecting to it names the cause.
	err = unix.Connect(fd, &unix.SockaddrUnix{Name: path})
	return err == unix.EPROTOTYPE || err == unix.EACCES
}

func listensOnAbstractName(name string) bool {
	const listens = "00010000"
	table, _ := os.ReadFile("/proc/self/net/unix")
	for line := range strings.Lines(string(table)) {
		// Zero bytes that pad an abstract name are shown as @.
		if f := strings.Fields(line); len(f) == 8 && f[3] == listens && strings.TrimRight(f[7], "@") == name {
			return true
		}
	}
	return false
}

// makeWay readies a path for listening. It removes only a socket that a killed program left.
func makeWay(path string) error {
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		if err := unix.Access(filepath.Dir(path), unix.W_OK); err != nil {
			return badInput("nothing listens there, and no socket can be made in %s: %w; start the device, or check the path", filepath.Dir(path), err)
		}
		return nil
	case info.Mode()&os.ModeSocket == 0:
		return badInput("%s is not a socket; check the path", path)
	case listening(path):
		return badInput("a program listens on %s already; leave the role out, and the port connects to it", path)
	}
	return os.Remove(path)
}
