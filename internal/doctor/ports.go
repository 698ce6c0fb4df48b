package doctor

import (
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/netif"
	"github.com/tgsearch/tgsearch/internal/portspec"
)

func (e *exam) checkPorts(specs []string) {
	if len(specs) == 0 {
		e.checkReadyNICs()
	}
	for _, text := range specs {
		spec, err := portspec.Parse(text)
		if !e.passes("port", err) {
			continue
		}
		switch spec.Kind {
		case portspec.PCI:
			if nic, err := e.host.NIC(spec.Name); e.passes("port", err) {
				_, safeMode := spec.Arg("safe-mode-support")
				e.checkNIC(nic, safeMode)
			}
		case portspec.XDP:
			e.checkInterface(spec.Name, unix.CAP_NET_RAW, unix.CAP_NET_ADMIN)
		case portspec.Interface:
			e.checkInterface(spec.Name, unix.CAP_NET_RAW)
		default:
			e.ok("port", "%s is virtual", spec)
		}
	}
}

func (e *exam) checkReadyNICs() {
	for _, nic := range e.host.NICs() {
		if nic.Ready() && nic.InUse == "" {
			e.checkNIC(nic, false)
		}
	}
	if len(e.nics) == 0 {
		e.add("port", Warn, "tgsearch ports", "no free NIC is bound for DPDK; to check the host for some, name them with --port")
	}
}

// checkNIC takes safeMode for the device argument that lets an E810 start without its DDP file.
func (e *exam) checkNIC(nic host.NIC, safeMode bool) {
	defer e.checkDriver(nic, safeMode)
	e.nics = append(e.nics, nic)
	problems := e.host.Problems(nic)
	for _, p := range problems {
		e.passes("port", p)
	}
	switch {
	case len(problems) > 0:
	case nic.Bifurcated():
		e.ok("port", "%s stays on %s, is free, and can be opened", nic.Address, nic.Driver)
	case e.host.BehindIOMMU(nic):
		e.ok("port", "%s is on %s, IOMMU group %d is viable, and it can be opened", nic.Address, nic.Driver, nic.Group)
	default:
		e.add("port", Warn, e.host.IOMMUCommand(), "%s is on %s without an IOMMU, so the NIC can write to any memory", nic.Address, nic.Driver)
	}
}

func (e *exam) checkDriver(nic host.NIC, safeMode bool) {
	family := nic.Family()
	if !safeMode {
		e.passes("driver", e.host.CheckDDP(nic))
	}
	if family.MadeUpSpeed {
		e.add("driver", Warn, "", "%s makes its link speed up, so max load is measured instead; for loads in percent give --line-rate", nic.Address)
	}
	if len(family.Advice) > 0 {
		e.ok("driver", "%s runs on %s. %s", nic.Address, family.Driver, strings.Join(family.Advice, " "))
	}
}

func (e *exam) checkInterface(name string, capabilities ...int) {
	state, err := netif.Lookup(name)
	if err != nil {
		e.add("port", Fail, "ip -brief link", "%v", err)
		return
	}
	reason, err := netif.HostUse(name)
	switch {
	case !e.passes("port", err):
	case reason != "":
		e.add("port", Fail, "ip -brief address", "%s %s, so a run refuses it without --force; choose another", name, reason)
	case slices.ContainsFunc(capabilities, func(c int) bool { return !e.host.Capable(c) }):
		e.add("port", Fail, "", "no permission to send raw frames on %s; run tgsearch with sudo", name)
	case !state.Up:
		e.add("port", Fail, "sudo ip link set "+name+" up", "%s is down", name)
	case !state.Carrier:
		e.add("port", Fail, "", "%s has no link; check the cable and the other end", name)
	default:
		e.ok("port", "%s is up, free, and can be opened", name)
	}
}
