package tg

import (
	"context"
	"slices"

	"github.com/tgsearch/tgsearch/csrc"
	"github.com/tgsearch/tgsearch/dpdk"
	"github.com/tgsearch/tgsearch/internal/cores"
	"github.com/tgsearch/tgsearch/internal/host"
)

// planCores chooses the workers' CPUs and queues, and moves all other threads away.
func (g *Generator) planCores(context.Context) error {
	cpus, err := host.Host{}.CPUs()
	if err != nil {
		return err
	}
	claims := cores.OpenClaims()
	g.onClose(func() error {
		claims.Close()
		return nil
	})
	var busy []int
	if g.anyPort(hasLocalDevice) {
		busy = cores.Busy()
	}
	workers, taken := claims.Claim(cpus, func(taken []int) []int {
		if len(g.config.Cores) > 0 {
			return g.config.Cores
		}
		return cores.Choose(cpus, slices.Concat(taken, busy), g.nicNodes(), g.config.SplitCores)
	})
	plan, err := cores.Divide(cpus, slices.Concat(taken, busy), workers)
	if err == nil {
		err = cores.CheckUsable(workers)
	}
	if err != nil {
		return &InputError{err}
	}
	g.cores = plan
	if plan.Contended {
		g.note("The workers share their cores with other threads that poll, so they stall often and reach far less.")
	} else if plan.Crowded {
		g.note("No core is left for the program's other threads, so they share the workers' and stall them now and then.")
	}

	queues, err := assignQueues(len(workers), len(g.ports), g.config.SplitCores)
	if err != nil {
		return &InputError{err}
	}
	for i, p := range g.ports {
		p.queues = queues[i]
		g.noteRemoteCores(p, cpus)
	}
	unpin, err := cores.Pin(plan.Others)
	if unpin != nil {
		g.restoreOnClose(func() error {
			unpin()
			return nil
		})
	}
	return err
}

// nicNodes has the NUMA node of each port, if any is a NIC.
func (g *Generator) nicNodes() (nodes []int) {
	if !g.anyPort(isNIC) {
		return nil
	}
	for _, p := range g.ports {
		nodes = append(nodes, p.node)
	}
	return nodes
}

func (g *Generator) noteRemoteCores(p *port, cpus []host.CPU) {
	for _, cpu := range cpus {
		serves := func(q csrc.Queue) bool {
			return g.cores.Workers[q.Sender] == cpu.ID || g.cores.Workers[q.Receiver] == cpu.ID
		}
		if p.node >= 0 && cpu.Node != p.node && slices.ContainsFunc(p.queues, serves) {
			g.note("Core %d is on NUMA node %d and its port %s on node %d, which lowers the ceiling.", cpu.ID, cpu.Node, p.spec, p.node)
			return
		}
	}
}

func (g *Generator) startEAL(context.Context) (err error) {
	need := g.memoryNeed()
	options := dpdk.Options{MainCPUs: g.cores.Others, WorkerCPUs: g.cores.Workers, Memory: need.Total(), Args: g.config.EALArgs}
	for _, p := range g.ports {
		if p.nic {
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
