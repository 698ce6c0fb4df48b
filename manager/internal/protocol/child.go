package protocol

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// killDelay is the time from SIGTERM to SIGKILL. An interrupt must stop traffic within 100 ms.
const killDelay = 50 * time.Millisecond

// child is a process that does not outlive us, with descendants that do not outlive it.
type child struct {
	cmd           *exec.Cmd
	stdin, stdout *os.File
	stderr        tail          // to be read once gone is closed
	gone          chan struct{} // closed once the process is reaped

	mu     sync.Mutex
	exited bool // its pid may soon name another process
}

func startChild(argv []string) (*child, error) {
	childIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childIn.Close()
	stdout, childOut, err := os.Pipe()
	if err != nil {
		stdin.Close()
		return nil, err
	}
	defer childOut.Close()

	c := &child{cmd: exec.Command(argv[0], argv[1:]...), stdin: stdin, stdout: stdout, gone: make(chan struct{})}
	c.cmd.Stdin, c.cmd.Stdout, c.cmd.Stderr = childIn, childOut, &c.stderr
	c.cmd.WaitDelay = killDelay // a daemon, such as ssh's connection master, may keep stderr open
	// A session of its own also takes the terminal away. In a mere background process group,
	// a password prompt would stop the child without a word; now it fails and says why.
	c.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL}

	started := make(chan error)
	go func() {
		// The parent-death signal follows the thread that forked, so that thread has to stay.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.cmd.Start()
		started <- err
		if err == nil {
			c.reap()
		}
	}()
	if err := <-started; err != nil {
		stdin.Close()
		stdout.Close()
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return nil, fmt.Errorf("%q: %w", argv[0], err)
	}
	return c, nil
}

// reap waits for the process to exit, and kills what it left behind while its pid is still taken.
func (c *child) reap() {
	for unix.Waitid(unix.P_PID, c.cmd.Process.Pid, new(unix.Siginfo), unix.WEXITED|unix.WNOWAIT, nil) == unix.EINTR {
	}
	c.signal(unix.SIGKILL)
	c.mu.Lock()
	c.exited = true
	c.mu.Unlock()
	_ = c.cmd.Wait() // the status is in ProcessState
	close(c.gone)
}

// stop closes the child's input, gives it patience to leave by itself, and then ends it.
func (c *child) stop(patience time.Duration) {
	c.stdin.Close()
	defer c.stdout.Close()
	if c.goneWithin(patience) {
		return
	}
	// This tells a server that we may not signal, behind sudo or ssh, that its asker is gone.
	c.stdout.Close()
	c.signal(unix.SIGTERM)
	if !c.goneWithin(killDelay) {
		c.signal(unix.SIGKILL)
		c.goneWithin(time.Second)
	}
}

func (c *child) goneWithin(d time.Duration) bool {
	select {
	case <-c.gone:
		return true
	case <-time.After(d):
		return false
	}
}

// lastWords is the end of the standard error of a child that is gone.
func (c *child) lastWords() string {
	select {
	case <-c.gone:
		return c.stderr.String()
	default:
		return ""
	}
}

// signal goes to the child's process group and to the strays that have left it. Those that
// have left its session too can only be traced while their parents live, so they are killed at once.
func (c *child) signal(sig unix.Signal) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.exited {
		return
	}
	leader := c.cmd.Process.Pid
	all := processes()
	_ = unix.Kill(-leader, sig)
	for pid, p := range all {
		switch {
		case p.group == leader:
		case p.session == leader:
			_ = unix.Kill(pid, sig)
		case descends(all, pid, leader):
			_ = unix.Kill(pid, unix.SIGKILL)
		}
	}
}
