package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagsByCommand lists hidden commands and flags too. A flag that takes a value ends in "=".
func flagsByCommand(cmd *cobra.Command, into map[string][]string) map[string][]string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	var flags []string
	add := func(f *pflag.Flag) {
		name := "--" + f.Name
		if f.NoOptDefVal == "" {
			name += "="
		}
		flags = append(flags, name)
		if f.Shorthand != "" {
			flags = append(flags, "-"+f.Shorthand)
		}
	}
	cmd.LocalFlags().VisitAll(add)
	cmd.InheritedFlags().VisitAll(add)
	into[cmd.CommandPath()] = flags
	for _, sub := range cmd.Commands() {
		flagsByCommand(sub, into)
	}
	return into
}

// The file is never edited: every later version has to take these commands and flags.
func TestReleasedFlagsRemain(t *testing.T) {
	root := newRootCommand()
	root.InitDefaultCompletionCmd()
	now := flagsByCommand(root, map[string][]string{})
	for line := range strings.Lines(readFile(t, "testdata/released-flags.txt")) {
		command, flags, _ := strings.Cut(line, ":")
		for flag := range strings.FieldsSeq(flags) {
			if !slices.Contains(now[command], flag) {
				t.Errorf("%s no longer takes %s", command, flag)
			}
		}
	}
}
