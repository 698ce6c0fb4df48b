// Package runfolder is the folder of --out: its lock, its journal, and the files of the result.
package runfolder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/manager/internal/atomicfile"
	"github.com/tgsearch/tgsearch/manager/internal/journal"
)

const journalName = "trials.jsonl"

// Options say where a run is kept and what identifies it.
type Options struct {
	Dir    string // with none, trials are only kept in memory
	Resume bool   // go on from the journal in Dir, if there is one yet
	journal.Identity
}

// A Folder is a run folder that no other tgsearch is using.
type Folder struct {
	*journal.Journal
	dir     string
	lock    *os.File // the kernel drops the lock when a killed process's files close
	created bool
}

// Open claims the folder, and reads its journal if the run is resumed. Call it before any
// port is opened. Every error is one that the user can mend, and leaves the folder's files alone.
func Open(o Options) (*Folder, error) {
	if o.Dir == "" {
		if o.Resume {
			return nil, errors.New("--resume needs the folder of the earlier run; give it with --out")
		}
		return &Folder{Journal: new(journal.Journal)}, nil
	}
	f, err := claim(o.Dir)
	if err != nil {
		return nil, err
	}
	if err = f.checkContents(o.Resume); err == nil {
		f.Journal, err = journal.Open(f.path(journalName), o.Identity)
	}
	if err != nil {
		f.release()
		return nil, err
	}
	return f, nil
}

// checkContents makes sure that the folder holds no earlier run, or one to resume.
func (f *Folder) checkContents(resume bool) error {
	if f.has(journalName) {
		if resume {
			return nil
		}
		return fmt.Errorf("%s holds an earlier run; add --resume to go on with it, or give another --out folder", f.dir)
	}
	for _, file := range outputs {
		if f.has(file.name) {
			return fmt.Errorf("%s holds an earlier %s and no journal to resume; remove it, or give another --out folder", f.dir, file.name)
		}
	}
	return nil
}

// Close completes the journal and releases the folder. It may be called twice.
func (f *Folder) Close() error {
	err := f.Journal.Close()
	if f.lock != nil {
		f.release()
	}
	return err
}

func claim(dir string) (*Folder, error) {
	_, err := os.Stat(dir)
	f := &Folder{dir: dir, created: errors.Is(err, os.ErrNotExist)}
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
	return fmt.Errorf("cannot write to %s: %w; give another --out folder", dir, atomicfile.Cause(err))
}

func (f *Folder) release() {
	if f.created {
		os.Remove(f.dir) // only succeeds if the run ended before it wrote anything
	}
	f.lock.Close()
	f.lock = nil
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}
