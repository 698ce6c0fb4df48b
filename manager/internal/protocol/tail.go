package protocol

import "strings"

// tail keeps the end of what a child writes to its standard error.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	const keep = 4096
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-keep):]
	return len(p), nil
}

// String gives the last few lines as one.
func (t *tail) String() string {
	var last []string
	for line := range strings.Lines(string(t.text)) {
		if line = excerpt(line, 200); line != "" {
			last = append(last, line)
		}
	}
	return strings.Join(last[max(0, len(last)-3):], " | ")
}
