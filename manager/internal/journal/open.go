package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tgsearch/tgsearch/result"
)

// Options say where a run is kept and what identifies it.
type Options struct {
	Dir     string // the run folder; with none, trials are only kept in memory
	Resume  bool   // go on from the journal in Dir, if there is one yet
	Command string
	// Fixed marshals to a JSON object of the settings that a resumed run must share: ports,
	// traffic, goals. A refusal names a setting by its keys.
	Fixed any
}

// Open claims the run folder, and reads its journal if the run is resumed. Call it before any
// port is opened. Every error is one that the user can mend, and leaves the folder's files alone.
func Open(o Options) (*Journal, error) {
	if o.Dir == "" {
		if o.Resume {
			return nil, errors.New("--resume needs the folder of the earlier run; give it with --out")
		}
		return &Journal{}, nil
	}
	fixed, err := json.Marshal(o.Fixed)
	if err != nil {
		return nil, err
	}
	j := &Journal{header: header{Journal: format, Command: o.Command, Fixed: fixed}}
	if j.folder, err = claim(o.Dir); err != nil {
		return nil, err
	}
	if err := j.adopt(o.Resume); err != nil {
		j.folder.release()
		return nil, err
	}
	return j, nil
}

// adopt resumes what the folder holds, or makes sure that it holds nothing.
func (j *Journal) adopt(resume bool) error {
	if j.folder.has(journalName) {
		if resume {
			return j.load()
		}
		return fmt.Errorf("%s holds an earlier run; add --resume to go on with it, or give another --out folder", j.folder.dir)
	}
	for _, file := range outputs {
		if j.folder.has(file.name) {
			return fmt.Errorf("%s holds an earlier %s and no journal to resume; remove it, or give another --out folder", j.folder.dir, file.name)
		}
	}
	return nil
}

func (j *Journal) load() error {
	path := j.folder.path(journalName)
	file, err := os.OpenFile(path, os.O_RDWR, 0) // fails now if appending would
	if err != nil {
		return fmt.Errorf("cannot resume: %w", err)
	}
	defer file.Close()
	earlier, entries, whole, err := read(file)
	if err == nil {
		err = earlier.sameRun(j.header)
	}
	if err != nil {
		return fmt.Errorf("cannot resume %s: %w", path, err)
	}
	j.header, j.entries, j.whole = earlier, entries, whole
	j.resumed, j.earlier = true, len(entries)
	for _, e := range entries {
		if !e.discarded && !e.trial.Warmup {
			j.replay = append(j.replay, e.trial)
		}
	}
	return nil
}

// Setup is that of the resumed run, if there is one. Take min and max load from it: a ceiling
// that is measured again would differ, and so would every load of the search.
func (j *Journal) Setup() (setup result.Setup, resumed bool) { return j.header.Setup, j.resumed }

// Start begins to write the journal. Call it once the limits are known, before the first trial.
func (j *Journal) Start(setup result.Setup) error {
	switch was := j.header.Setup; {
	case j.folder == nil:
		return nil
	case !j.resumed:
		j.header.Setup = setup
		err := j.folder.write(journalName, func(w io.Writer) error { return json.NewEncoder(w).Encode(j.header) })
		if err != nil {
			return unwritable(j.folder.dir, err)
		}
	case was.MinLoad != setup.MinLoad || was.MaxLoad != setup.MaxLoad:
		return fmt.Errorf("cannot resume: the loads ran from %.10g to %.10g, and now from %.10g to %.10g; restore them, or give another --out folder",
			was.MinLoad, was.MaxLoad, setup.MinLoad, setup.MaxLoad)
	}
	file, err := openForAppending(j.folder.path(journalName), j.whole)
	if err != nil {
		return err
	}
	j.writer = startWriter(file, func() []entry { return j.snapshot()[j.earlier:] })
	return nil
}

// Close writes what Save has not, and releases the folder. It may be called twice.
func (j *Journal) Close() error {
	err := j.stopWriter()
	if j.folder != nil {
		j.folder.release()
		j.folder = nil
	}
	return err
}

func (j *Journal) stopWriter() error {
	if j.writer == nil {
		return nil
	}
	err := j.writer.close()
	j.writer = nil
	return err
}
