package main

import (
	"fmt"
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// prepareProcess readies the process for trials. It returns the real standard output, and
// points descriptor 1 at standard error, since DPDK's drivers print to it.
func prepareProcess() (*os.File, error) {
	// A reader that goes away must not end the process before it has released the ports.
	signal.Notify(make(chan os.Signal, 1), unix.SIGPIPE)

	stdout, err := unix.FcntlInt(1, unix.F_DUPFD_CLOEXEC, 3)
	if err == nil {
		err = unix.Dup3(2, 1, 0)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot set standard output aside: %w", err)
	}
	return os.NewFile(uintptr(stdout), "standard output"), nil
}
