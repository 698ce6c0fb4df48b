package journal

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/tgsearch/tgsearch/report"
	"github.com/tgsearch/tgsearch/result"
)

// outputs are the files that Save writes, the most valuable first.
var outputs = []struct {
	name  string
	write func(io.Writer, *result.Document) error
}{
	{result.FileName, func(w io.Writer, d *result.Document) error { return d.WriteJSON(w) }},
	{"trials.csv", report.CSV},
	{"report.html", report.HTML},
}

// Save completes the journal and writes the other files of the run folder, each atomically.
// It tries them all, even if one fails. Print the result before calling it, so that a
// failure costs only the files. It does nothing without a folder, or before Start.
func (j *Journal) Save(d *result.Document) error {
	if j.writer == nil {
		return nil
	}
	var failed []string
	var first error
	note := func(name string, err error) {
		if err != nil {
			failed, first = append(failed, j.folder.path(name)), cmp.Or(first, err)
		}
	}
	note(journalName, j.stopWriter())
	replace := j.supersedes(d)
	for _, file := range outputs {
		if replace || !j.folder.has(file.name) {
			note(file.name, j.folder.write(file.name, func(w io.Writer) error { return file.write(w, d) }))
		}
	}
	if first != nil {
		return fmt.Errorf("cannot write %s: %w; mend that, and run again with --resume", strings.Join(failed, ", "), cause(first))
	}
	return nil
}

// supersedes reports whether d says more than the folder's result. A resumed run that failed
// before its first new trial, or that had finished already, does not.
func (j *Journal) supersedes(d *result.Document) bool {
	saved, err := result.Load(j.folder.path(result.FileName))
	if err != nil {
		return true
	}
	return len(j.snapshot()) > j.earlier || len(d.Trials) > len(saved.Trials) || d.Complete && !saved.Complete
}
