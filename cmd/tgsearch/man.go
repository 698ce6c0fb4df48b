package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the man page, for packaging",
		Example: "  tgsearch man /usr/local/share/man/man1",
		Hidden:  true,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			var page manPage
			page.root(cmd.Root())
			return os.WriteFile(filepath.Join(args[0], "tgsearch.1"), []byte(page.String()), 0o666)
		},
	}
}

// manPage is roff that is made from the commands' help, so that the two cannot differ.
type manPage struct{ strings.Builder }

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "\n.", "\n\\&.")

// add writes a request, in which each %s is text.
func (p *manPage) add(request string, texts ...string) {
	var escaped []any
	for _, text := range texts {
		escaped = append(escaped, roffEscapes.Replace(text))
	}
	fmt.Fprintf(p, request+"\n", escaped...)
}

func (p *manPage) root(root *cobra.Command) {
	p.add(`.TH TGSEARCH 1 "" "tgsearch %s" "User Commands"`, root.Version)
	p.add(".nh\n.ad l\n.SH NAME\ntgsearch \\- %s", strings.ToLower(root.Short))
	p.add(".SH SYNOPSIS\n.B tgsearch\n.I command\n.RI [ flags ]")
	p.add(".SH DESCRIPTION")
	p.prose(root)
	p.add(".SH COMMANDS")
	p.commands(root)
	p.add(".SH FLAGS OF THE MEASURING COMMANDS")
	mlr := newSearchCommands()[0] // which hides no shared flag
	for _, group := range groups(mlr) {
		p.add(".SS %s", group)
		p.flags(flagsIn(mlr, group))
	}
}

func (p *manPage) commands(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if !cmd.IsAvailableCommand() {
			continue
		}
		p.add(".SS %s", parent.CommandPath()+" "+cmd.Use)
		p.prose(cmd)
		p.flags(flagsIn(cmd, ""))
		if cmd.Name() != "completion" { // whose subcommands only differ in the shell's name
			p.commands(cmd)
		}
	}
}

func (p *manPage) prose(cmd *cobra.Command) {
	for paragraph := range strings.SplitSeq(strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short+".")), "\n\n") {
		p.add(".PP\n%s", paragraph)
	}
	if cmd.Example != "" {
		p.add(".PP\n.EX\n%s\n.EE", cmd.Example)
	}
}

func (p *manPage) flags(set *pflag.FlagSet) {
	set.VisitAll(func(f *pflag.Flag) {
		arg, usage := pflag.UnquoteUsage(f)
		p.add(".TP\n\\fB%s\\fP \\fI%s\\fP\n%s", "--"+f.Name, arg, usage)
	})
}
