package journal

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/tgsearch/tgsearch/internal/jsonobject"
	"github.com/tgsearch/tgsearch/result"
)

// format is the version of the journal.
const format = 1

// header is the journal's first line.
type header struct {
	Journal int             `json:"journal"`
	Command string          `json:"command"`
	Fixed   json.RawMessage `json:"fixed"`
	Setup   result.Setup    `json:"setup"`
}

// sameRun reports what keeps the run of now from going on with h's.
func (h header) sameRun(now header, free []string) error {
	if h.Command != now.Command {
		return fmt.Errorf("it is a run of %q, not of %q; give another --out folder", h.Command, now.Command)
	}
	if changes := jsonobject.Differences(h.Fixed, now.Fixed, free...); changes != nil {
		return fmt.Errorf("%s; restore that, or give another --out folder", strings.Join(changes, ", "))
	}
	return nil
}
