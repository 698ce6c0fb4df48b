package tg

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/tgsearch/tgsearch/dpdk"
	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/memory"
	"github.com/tgsearch/tgsearch/internal/netif"
)

// A pciPort is a NIC that DPDK drives itself.
type pciPort struct{ plain }

// Starting a NIC and changing its flow control restart the link, and not at once.
func (pciPort) traits() traits {
	return traits{external: true, pci: true, linkSettle: 500 * time.Millisecond}
}

func (p pciPort) check() error {
	if err := (host.Host{}).CheckPCI(p.spec.Name); err != nil {
		return err
	}
	var err error
	p.nic, err = host.Host{}.NIC(p.spec.Name)
	p.node = p.nic.Node
	return err
}

func (p pciPort) pools(rxDescriptors, txDescriptors int) (rx, tx memory.Pool) {
	return memory.RxPool(p.g.room, p.nic.Family().RxRings*rxDescriptors), memory.TxPool(p.g.room, txDescriptors)
}

func (p pciPort) create(context.Context) (dpdk.Port, error) {
	eth, err := p.g.eal.FindPort(p.spec.Name)
	if err != nil {
		remedy := cmp.Or(host.Host{}.CheckDDP(p.nic), errors.New("install the librte-net package for this NIC, and check its device arguments"))
		return eth, badInput("%w; %v", err, remedy)
	}
	// The MTU that such a NIC is given goes to the kernel's interface, and would outlive the process.
	for _, name := range p.nic.Interfaces {
		restore, err := netif.KeepMTU(name)
		if err != nil {
			return eth, err
		}
		p.g.restoreOnClose(restore)
	}
	return eth, nil
}

func (p pciPort) started(context.Context) error {
	p.noteRefusal(p.eth.ReceiveAll(), "only frames to its own MAC address are counted")
	if p.nic.Bifurcated() { // likewise
		p.g.restoreOnClose(p.eth.KeepFlowControl())
	}
	p.eth.DisableFlowControl()
	if p.nic.Family().MadeUpSpeed {
		p.g.note("Port %s makes its link speed up, so it is taken to have none.", p.spec)
	}
	return nil
}

func (p pciPort) linkUp() (bool, error) {
	up, speed, err := p.eth.Link()
	if up && !p.nic.Family().MadeUpSpeed {
		p.speed = speed
	}
	return up, err
}

func (pciPort) counters(drops dpdk.Drops) portCounters { return portCounters{Drops: drops} }

// checkFlowControl is for after the links have been negotiated, which can turn it on again.
func (g *Generator) checkFlowControl() {
	for _, p := range g.ports {
		if !p.pci || p.pushesBack { // a ring in shared memory knows no pause frames
			continue
		}
		if on, err := p.eth.FlowControl(); err != nil {
			g.note("Port %s cannot say whether flow control is off; pause frames, if any, show as unsent frames.", p.spec)
		} else if on {
			g.note("Port %s keeps flow control on; pause frames show as unsent frames. Turn it off on the device.", p.spec)
		}
	}
}
