package main

import (
	"errors"
	"fmt"

	"github.com/tgsearch/tgsearch/manager"
	"github.com/tgsearch/tgsearch/tg"
)

// The exit statuses that scripts rely on.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitMissed      = 3 // no lower bound, a time-out, or a threshold missed
	exitInterrupted = 130
)

// An exitError is an error that chooses its exit status.
type exitError struct {
	status int
	err    error
}

func (e *exitError) Error() string { return e.err.Error() }
func (e *exitError) Unwrap() error { return e.err }

// withStatus gives err an exit status. A nil error stays nil.
func withStatus(status int, err error) error {
	if err == nil {
		return nil
	}
	return &exitError{status: status, err: err}
}

// badInput marks err as one that the user can mend. A nil error stays nil.
func badInput(err error) error { return withStatus(exitBadInput, err) }

func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

// exitStatus is the status that the error of a command's RunE calls for.
func exitStatus(err error) int {
	if e, ok := errors.AsType[*exitError](err); ok {
		return e.status
	}
	if _, ok := errors.AsType[*tg.InputError](err); ok || errors.Is(err, manager.ErrInput) {
		return exitBadInput
	}
	if errors.Is(err, manager.ErrMissed) {
		return exitMissed
	}
	return exitFailed
}
