package tg

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/tgsearch/tgsearch/dpdk"
	"github.com/tgsearch/tgsearch/internal/memory"
	"github.com/tgsearch/tgsearch/internal/netif"
)

// A packetPort is a kernel interface behind a packet socket.
type packetPort struct {
	kernelPort
	// The driver has the kernel put IPv4 fragments together, so the receivers never see them.
	fragments *netif.FragmentCounter
}

// slot is the size of a place in the socket's rings, in bytes.
func (p *packetPort) slot() int {
	const smallest = 2048
	return max(1<<bits.Len(uint(p.g.room+memory.AddedHeaders)), smallest)
}

func (p *packetPort) pools(rxDescriptors, txDescriptors int) (rx, tx memory.Pool) {
	rx, tx = p.plain.pools(rxDescriptors, txDescriptors)
	rx.Room = p.slot()
	return rx, tx
}

func (p *packetPort) create(context.Context) (dpdk.Port, error) {
	const block = 1 << 16
	rx, _ := p.g.ringSizes()
	return p.attach("af_packet", fmt.Sprint("qpairs=", len(p.queues)), fmt.Sprint("blocksz=", block),
		fmt.Sprint("framesz=", p.slot()), fmt.Sprint("framecnt=", memory.RoundUp(rx, block/p.slot())))
}

func (p *packetPort) started(ctx context.Context) (err error) {
	if err := p.kernelPort.started(ctx); err != nil {
		return err
	}
	if p.fragments, err = netif.CountFragments(p.link.Index); err == nil {
		p.g.onClose(p.fragments.Close)
	}
	return err
}

func (p *packetPort) counters(drops dpdk.Drops) portCounters {
	c := p.kernelPort.counters(drops)
	c.Tx = drops.Tx // this driver counts the frames that it took and the kernel then refused
	c.fragments = p.fragments.Count()
	return c
}
