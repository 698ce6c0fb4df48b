package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tgsearch/tgsearch/manager"
	"github.com/tgsearch/tgsearch/report"
)

// withSettings gives cmd the flags of a measuring command, and calls run once they are known
// to be good.
func withSettings(cmd *cobra.Command, run func(context.Context, *manager.Settings, io.Writer) error) *cobra.Command {
	load := manager.AddFlags(cmd.Name(), cmd.Flags())
	cmd.Flags().SortFlags = false
	cmd.SetUsageFunc(groupedUsage)
	cmd.Args = noArguments
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		s, err := load()
		if err != nil {
			return err
		}
		for _, note := range s.Notes {
			fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
		}
		switch {
		case s.DryRun && s.JSON:
			return printJSON(cmd.OutOrStdout(), s)
		case s.DryRun:
			return s.WriteYAML(cmd.OutOrStdout())
		}
		stdout, err := prepareProcess()
		if err != nil {
			return err
		}
		defer stdout.Close()
		return run(cmd.Context(), s, stdout)
	}
	return cmd
}

// measure shows a run as it goes, and prints what is known however it ends.
func measure(ctx context.Context, s *manager.Settings, stdout io.Writer) error {
	d := display{quiet: s.Quiet}
	doc, err := manager.Run(ctx, s, manager.Options{Version: programVersion(), Progress: d.show})
	started := d.view != nil
	if started {
		d.view.Close()
	}
	var printErr error
	switch {
	case doc != nil && s.JSON:
		printErr = doc.WriteJSON(stdout)
	case doc != nil && started:
		printErr = report.Text(stdout, doc)
	}
	switch {
	case printErr == nil:
		return err
	case err == nil:
		return printErr
	case doc.Complete: // a miss is no verdict if the result is lost
		return fmt.Errorf("%v; %w", err, printErr)
	}
	return fmt.Errorf("%w; %w", err, printErr)
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
