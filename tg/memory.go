package tg

import (
	"cmp"
	"slices"

	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/memory"
)

func (g *Generator) ringSizes() (rx, tx int) {
	return cmp.Or(g.config.RxDescriptors, memory.DefaultRxDescriptors), cmp.Or(g.config.TxDescriptors, memory.DefaultTxDescriptors)
}

func (g *Generator) memoryNeed() memory.Need {
	need := memory.NewNeed()
	need[-1] += g.deviceMemory()
	for _, p := range g.ports {
		rx, tx := p.kind.pools(g.ringSizes())
		need.AddPort(p.node, len(p.queues), rx, tx)
	}
	return need
}

// chooseHugepages uses hugepages if there are enough, and insists on them for NICs.
func (g *Generator) chooseHugepages(need memory.Need) (bool, error) {
	if slices.Contains(g.config.EALArgs, "--no-huge") {
		return false, nil
	}
	if !g.anyPort(isNIC) {
		return host.Host{}.FreeHugepages(-1) >= need.Total() && !g.anyPort(func(p *port) bool { return p.smallPages }), nil
	}
	for _, p := range g.ports {
		if !p.pci {
			continue
		}
		if err := (host.Host{}).CheckHugepages(p.node, need.OnNode(p.node)); err != nil {
			return false, err
		}
	}
	return true, host.Host{}.CheckMemlock(need.Total())
}
