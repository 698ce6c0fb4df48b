package tg

import (
	"context"
	"slices"

	"github.com/tgsearch/tgsearch/dpdk"
)

func (g *Generator) startEAL(context.Context) (err error) {
	need := g.memoryNeed()
	options := dpdk.Options{MainCPUs: g.cores.Others, WorkerCPUs: g.cores.Workers, Memory: need.Total(), Args: g.config.EALArgs}
	// How many workers the NICs need is known only once DPDK has probed them. Spare lcores sleep.
	options.WorkerCPUs = slices.Concat(options.WorkerCPUs, slices.Repeat(g.cores.Others[:1], g.mostWorkers-len(g.cores.Workers)))
	for _, p := range g.ports {
		if p.pci {
			options.PCI = append(options.PCI, p.spec.Name+","+p.spec.Args)
		}
	}
	if g.hugepages, err = g.chooseHugepages(need); err != nil {
		return &InputError{err}
	}
	options.Hugepages = g.hugepages
	g.startedDPDK = true
	if g.eal, err = dpdk.Init(options); err != nil {
		if len(options.Args) > 0 {
			return badInput("%w; check the extra EAL arguments", err)
		}
		return err
	}
	g.onClose(g.eal.Close)
	return nil
}
