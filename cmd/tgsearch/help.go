package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tgsearch/tgsearch/internal/spelling"
)

// groupOf is the heading that manager.AddFlags gave a flag, or "" for a command's own.
func groupOf(f *pflag.Flag) string { return strings.Join(f.Annotations["group"], "") }

// groups are the headings of a command's flags, in their order.
func groups(cmd *cobra.Command) (list []string) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if group := groupOf(f); group != "" {
			list = append(list, group)
		}
	})
	return slices.Compact(list)
}

// flagsIn returns a command's visible flags of one group.
func flagsIn(cmd *cobra.Command, group string) *pflag.FlagSet {
	set := pflag.NewFlagSet(group, pflag.ContinueOnError)
	set.SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden && f.Name != "help" && groupOf(f) == group {
			set.AddFlag(f)
		}
	})
	return set
}

// groupedUsage is the usage of a measuring command, which has too many flags for one list.
func groupedUsage(cmd *cobra.Command) error {
	const columns = 80
	text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	for _, group := range slices.Concat([]string{""}, groups(cmd)) {
		if set := flagsIn(cmd, group); set.HasFlags() {
			usages := strings.ReplaceAll("\n"+set.FlagUsagesWrapped(columns+4), "\n    ", "\n") // no flag has a short form
			text += "\n" + cmp.Or(group, "Flags") + ":" + usages
		}
	}
	_, err := fmt.Fprintf(cmd.OutOrStderr(), "%s\n%s\n", text, conventions)
	return err
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		err = fmt.Errorf("%w (the nearest is --%s)", err, spelling.Nearest(strings.ToLower(unknown.GetSpecifiedName()), names))
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// noArguments refuses a stray word, which is usually half of a value that has a space in it.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("%s takes only flags, not %q; put a value that has spaces in quotes", cmd.Name(), args[0])
	}
	return nil
}
