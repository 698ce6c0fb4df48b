package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// folder is a run folder that no other tgsearch is using.
type folder struct {
	dir     string
	lock    *os.File // the kernel drops the lock when a killed process's files close
	created bool
}

func claim(dir string) (*folder, error) {
	_, err := os.Stat(dir)
	f := &folder{dir: dir, created: errors.Is(err, os.ErrNotExist)}
	if err = os.MkdirAll(dir, 0o777); err == nil {
		f.lock, err = os.Open(dir)
	}
	if err != nil {
		return nil, unwritable(dir, err)
	}
	// Any other failure is a file system without locks, which is no reason to refuse the run.
	if err := unix.Flock(int(f.lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		f.lock.Close()
		return nil, fmt.Errorf("another tgsearch is writing to %s; wait for it, or give another --out folder", dir)
	}
	probe := f.path(".probe")
	err = os.WriteFile(probe, []byte{0}, 0o666) // an empty file would fit on a full disk
	os.Remove(probe)
	if err != nil {
		f.release()
		return nil, unwritable(dir, err)
	}
	return f, nil
}

func unwritable(dir string, err error) error {
	return fmt.Errorf("cannot write to %s: %w; give another --out folder", dir, cause(err))
}

// cause drops the path from an error, where it would name a temporary file.
func cause(err error) error {
	if errno, ok := errors.AsType[unix.Errno](err); ok {
		return errno
	}
	return err
}

func (f *folder) release() {
	if f.created {
		os.Remove(f.dir) // only succeeds if the run ended before it wrote anything
	}
	f.lock.Close()
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// write replaces a file in one step, so that no reader and no crash finds half of it.
func (f *folder) write(name string, content func(io.Writer) error) (err error) {
	temporary := f.path("." + name + ".tmp") // the lock makes the name ours
	defer func() {
		if err != nil {
			os.Remove(temporary)
		}
	}()
	os.Remove(temporary) // what a killed run left
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err := errors.Join(content(buffer), buffer.Flush(), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, f.path(name))
}
