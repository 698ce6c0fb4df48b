package manager

import (
	"context"
	"errors"
	"fmt"

	"github.com/tgsearch/tgsearch/tg"
)

// The kinds of error, for errors.Is. Any other is ctx's, or a failure of the run.
var (
	// ErrInput is one that the user can mend, in the settings or the permissions.
	ErrInput = errors.New("bad input")
	// ErrMissed is a run that worked but did not show what was asked of it: it found no lower
	// bound, timed out, or fell short of "require".
	ErrMissed = errors.New("the run missed its aim")
)

var errDryRun = badInputf("a dry run touches no port; show its settings with WriteYAML")

// A kindError is of a kind, and keeps its own words.
type kindError struct{ kind, err error }

func (e *kindError) Error() string   { return e.err.Error() }
func (e *kindError) Unwrap() []error { return []error{e.kind, e.err} }

// badInput marks err as ErrInput. A nil error stays nil.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &kindError{kind: ErrInput, err: err}
}

func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

func missedf(format string, args ...any) error {
	return &kindError{kind: ErrMissed, err: fmt.Errorf(format, args...)}
}

// classify gives an error of the tester its kind.
func classify(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err() // an external Measurer may have died of the same signal first
	}
	if _, ok := errors.AsType[*tg.InputError](err); ok {
		return badInput(err)
	}
	return err
}
