package manager

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/tgsearch/tgsearch/manager/internal/protocol"
)

const serveCommand = "serve"

// Serve makes the tester the Measurer of another program. It answers the requests of in on out,
// by the measurer protocol, until in ends. Its only events are notes and statuses.
func Serve(ctx context.Context, s *Settings, in io.Reader, out io.Writer, o Options) error {
	if s.DryRun {
		return errDryRun
	}
	defer quietRuntime()()
	t, err := openTester(ctx, &s.resolved, o)
	if err != nil {
		return classify(ctx, err)
	}
	// The asking side cannot send learning frames or probe. It may want trials on a dead path,
	// though, or on a port that only sends, so a failure is at most a note.
	if s.resolved.Generator.Device == nil {
		err := classify(ctx, t.probe(ctx, o))
		if err != nil && ctx.Err() == nil && !errors.Is(err, ErrInput) {
			o.tell(Event{Note: err.Error()})
		}
	} else if !s.Quiet {
		o.tell(Event{Note: "serving trials on the built-in device, not on a real one"})
	}
	if err = classify(ctx, t.rampUpNow(ctx, o)); err == nil {
		err = protocol.Serve(ctx, t, in, out)
	}
	return cmp.Or(err, t.close())
}
