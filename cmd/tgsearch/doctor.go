package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tgsearch/tgsearch/internal/doctor"
	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/portspec"
	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/tg"
)

func newDoctorCommand() *cobra.Command { return doctorCommandOn(host.Host{}) }

func doctorCommandOn(h host.Host) *cobra.Command {
	var (
		plan   doctor.Plan
		given  []string
		cores  string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check that this host is fit to generate traffic",
		Long: "Check hugepages, IOMMU, drivers, permissions, memlock, core isolation and siblings, governor\n" +
			"and TSC, and print the command that mends each finding. Nothing is changed.\n" +
			"The exit status is 1 if a run would be refused, and 0 if there are only warnings.",
		Example: "  tgsearch doctor\n  sudo tgsearch doctor --port 3b:00.0 --port 3b:00.1 --cores 2,4",
		Args:    noArguments,
	}
	cmd.Flags().StringArrayVar(&given, "port", nil, "a port of the planned run, as `SPEC`; repeatable (default: the NICs that are bound)")
	cmd.Flags().StringVar(&cores, "cores", "", "the `LIST` of its worker cores (default: those that it would choose)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with the versions that a bug report needs")

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if cores != "" {
			if plan.Cores, err = units.Cores(cores); err != nil {
				return badInputf("--cores: %w", err)
			}
		}
		for _, text := range given {
			specs, err := portspec.Expand(text)
			if err != nil {
				return badInputf("--port: %w", err)
			}
			plan.Ports = append(plan.Ports, specs...)
		}
		for _, spec := range plan.Ports {
			if err := (tg.Config{Ports: []tg.Port{{Spec: spec}}}).Validate(); err != nil {
				return err
			}
		}
		findings, err := doctor.Examine(h, plan)
		if err != nil {
			return err
		}
		if asJSON {
			err = printJSON(cmd.OutOrStdout(), map[string]any{
				"format": 1, "version": programVersion(), "dpdk": tg.DPDKVersion(),
				"system": result.New(cmd.Name(), "").Run.Host, "kernel_command_line": h.CommandLine(),
				"nics": doctor.Inventory(h), "findings": findings})
		} else {
			err = doctor.WriteText(cmd.OutOrStdout(), findings)
		}
		if n := doctor.Count(findings, doctor.Fail); n > 0 && err == nil {
			return fmt.Errorf("this host is not ready: %d of %d checks failed", n, len(findings))
		}
		return err
	}
	return cmd
}
