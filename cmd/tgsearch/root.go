// Command tgsearch finds how much load a router or switch forwards at a given loss.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

func main() { os.Exit(run()) }

func run() int {
	ctx := interruptible()

	// What fails before a command starts is a fault in the command line.
	started := false
	root := newRootCommand()
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	status, message := exitStatus(err), err.Error()
	switch {
	case ctx.Err() != nil:
		status = exitInterrupted
		message = strings.Replace(message, context.Canceled.Error(), "interrupted", 1)
	case !started:
		status = exitBadInput
	}
	fmt.Fprintln(os.Stderr, "tgsearch:", strings.Join(strings.Fields(message), " "))
	return status
}

// interruptible is a context that a signal ends. If cleaning up hangs, a later signal kills the
// process; an immediate one does not, because sudo and timeout deliver a signal twice.
func interruptible() context.Context {
	signals := []os.Signal{syscall.SIGINT, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup, for a long soak
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	return ctx
}

// newRootCommand builds the command tree. A command stops when cmd.Context ends, and returns its
// error, which run prints.
func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tgsearch",
		Short: "Find how much load a router or switch forwards at a given loss",
		Long: "tgsearch sends test frames through a router or switch with DPDK, and finds how much\n" +
			"load it forwards at a given loss. With no port it measures a built-in device.\n\n" + conventions,
		Example: "  tgsearch mlr --preset quick\n" +
			"  sudo tgsearch mlr --port 3b:00.0 --port 3b:00.1 --out run1",
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(newSearchCommands()...)
	root.AddCommand(newServeCommand(), newReportCommand(), newDoctorCommand(), newPortsCommand(), newVersionCommand(), newManCommand())
	root.SetFlagErrorFunc(explainFlagError)
	return root
}

const conventions = `A load is in frames per second, summed over all sending ports: 14880952, 14.88M,
10Gbps (at layer 1) or 50% (of line rate). A ratio is 0.005 or 0.5%. A time is
100ms, 30m or bare seconds.

Exit status: 0 done; 1 the run failed; 2 bad input; 3 no lower bound, a time-out
or a threshold missed; 130 interrupted.`
