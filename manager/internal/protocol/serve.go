package protocol

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/search"
)

var errAskerGone = errors.New("the asking side went away, so the trial was stopped")

// Serve answers the requests of in on out, until in ends. A bad request or a failed trial gets
// an error reply, and serving goes on.
//
// The end of in does not stop a trial, so that requests can be piped in. The asker has gone
// when nobody reads out any more, which Serve can tell if out is a file.
func Serve(ctx context.Context, m search.Measurer, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if file, ok := out.(syscall.Conn); ok {
		go watchReader(ctx, file, cancel)
	}
	requests := readRequests(ctx, in)
	for {
		var r request
		select {
		case r = <-requests:
		case <-ctx.Done():
			if context.Cause(ctx) == errAskerGone {
				return nil
			}
			return ctx.Err()
		}
		switch {
		case r.err == io.EOF:
			return nil
		case r.err != nil && r.err != errLongLine:
			return fmt.Errorf("cannot read a request: %w", r.err)
		}
		reply, err := r.answer(ctx, m)
		switch {
		case context.Cause(ctx) == errAskerGone:
			return errAskerGone
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			reply, _ = json.Marshal(map[string]string{"error": err.Error()})
		}
		if _, err := out.Write(append(reply, '\n')); err != nil {
			return fmt.Errorf("cannot write a reply: %w", err)
		}
	}
}

type request struct {
	line []byte
	err  error
}

func (r request) answer(ctx context.Context, m search.Measurer) ([]byte, error) {
	var in search.Input
	if r.err == nil {
		in, r.err = parseRequest(r.line)
	}
	if r.err != nil {
		return nil, fmt.Errorf("bad request: %w", r.err)
	}
	trial, err := m.Measure(ctx, in)
	if err != nil {
		return nil, err
	}
	return json.Marshal(trial)
}

// readRequests reads in the background, because a read cannot be cancelled.
func readRequests(ctx context.Context, in io.Reader) <-chan request {
	requests := make(chan request)
	go func() {
		lines := newLineReader(in)
		for {
			line, err := lines.next()
			select {
			case requests <- request{line, err}:
			case <-ctx.Done():
				return
			}
			if err != nil && err != errLongLine {
				return
			}
		}
	}()
	return requests
}

// watchReader cancels ctx as soon as the far end of a pipe, a socket or a terminal is closed.
func watchReader(ctx context.Context, out syscall.Conn, cancel context.CancelCauseFunc) {
	raw, err := out.SyscallConn()
	for err == nil && ctx.Err() == nil {
		err = raw.Control(func(fd uintptr) {
			// Errors and hang-ups are reported unasked. The time-out is only for noticing ctx.
			const timeoutMillis = 100
			if n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd)}}, timeoutMillis); n > 0 {
				cancel(errAskerGone)
			}
		})
	}
}
