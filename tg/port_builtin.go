package tg

import (
	"cmp"
	"context"

	"github.com/tgsearch/tgsearch/csrc"
	"github.com/tgsearch/tgsearch/dpdk"
	"github.com/tgsearch/tgsearch/internal/memory"
	"github.com/tgsearch/tgsearch/internal/portspec"
)

// A builtInPort is one of the built-in device's. Its queues are rings of mbufs.
type builtInPort struct {
	plain
	rx, tx []dpdk.Ring
}

func (g *Generator) builtIn() bool { return g.ports[0].spec.Kind == portspec.BuiltIn }

func (*builtInPort) traits() traits { return traits{} }

// travellingPool is for a sender whose mbufs themselves travel, and are freed by whichever workers
// they reach.
func (p *port) travellingPool(rxDescriptors, txDescriptors int) memory.Pool {
	pool := memory.TxPool(p.g.room, txDescriptors)
	pool.Count += (rxDescriptors+memory.PoolCache)*len(p.queues) + memory.PoolCache
	return pool
}

func (p *builtInPort) pools(rxDescriptors, txDescriptors int) (rx, tx memory.Pool) {
	tx = p.travellingPool(rxDescriptors, txDescriptors)
	tx.Count += p.g.config.device().holds(tx)
	return memory.RxPool(p.g.room, 0), tx
}

func (p *builtInPort) otherEnd() *builtInPort { return p.peer.kind.(*builtInPort) }

func (p *builtInPort) create(context.Context) (dpdk.Port, error) {
	if len(p.queues) > dpdk.MaxRingQueues {
		return dpdk.Port{}, badInput("the built-in device takes at most %d cores for a port; give fewer", dpdk.MaxRingQueues)
	}
	if p.rx == nil { // the first of its pair
		if err := cmp.Or(p.createRings(), p.otherEnd().createRings()); err != nil {
			return dpdk.Port{}, err
		}
	}
	return p.g.eal.NewRingPort(p.rx, p.tx)
}

// createRings makes those on the way to this port. On a wire, the peer's transmit rings are this
// port's receive rings, and no code runs in between.
func (p *builtInPort) createRings() (err error) {
	create := func(size int) []dpdk.Ring {
		rings := make([]dpdk.Ring, len(p.queues))
		for i := 0; i < len(rings) && err == nil; i++ {
			rings[i], err = p.g.eal.NewRing(size)
		}
		return rings
	}
	rx, tx := p.g.ringSizes()
	p.rx = create(rx)
	p.otherEnd().tx = p.rx
	if !p.g.config.device().isWire() {
		p.otherEnd().tx = create(tx)
	}
	return err
}

func (p *builtInPort) started(context.Context) error {
	p.pushesBack = p.g.config.device().PushBack
	return nil
}

// senderPool is the same for each of the built-in device's senders.
func (g *Generator) senderPool() memory.Pool {
	_, tx := g.ports[0].kind.pools(g.ringSizes())
	return tx
}

// faultPool holds the frames that the device's faults add.
func (g *Generator) faultPool() memory.Pool {
	pool := g.senderPool()
	if d := g.config.device(); d.Duplicate > 0 || d.Foreign > 0 {
		pool.Count *= 2 * len(g.ports)
	} else {
		pool.Count = memory.PoolCache
	}
	return pool
}

// laneMbufs is the most mbufs that one direction of the device can come to hold.
func (g *Generator) laneMbufs() int {
	return g.senderPool().Count*len(g.ports[0].queues) + g.faultPool().Count
}

func (g *Generator) deviceMemory() int64 {
	if !g.builtIn() {
		return 0
	}
	const slot = 2 * 16 // a pointer and a time, in arrays rounded up to a power of two
	rx, tx := g.ringSizes()
	lines := len(g.ports) * (len(g.ports[0].queues) + 1)
	return g.faultPool().Bytes() + int64(lines)*slot*int64(g.laneMbufs()+rx+tx)
}

func (g *Generator) addDevice() error {
	d := g.config.device()
	if !g.builtIn() || d.isWire() {
		return nil
	}
	pool, err := g.ports[0].newPool(g.faultPool())
	if err != nil {
		return err
	}
	device := csrc.Device{
		Rate: d.Rate, Buffer: d.buffer(), PushBack: d.PushBack, Delay: d.Delay, HoldTime: d.HoldTime,
		Drop: d.Drop, Duplicate: d.Duplicate, Reorder: d.Reorder, Truncate: d.Truncate, Foreign: d.Foreign, Hold: d.Hold,
		Overwrite: d.Overwrite, Pool: pool, Mbufs: g.laneMbufs(),
	}
	for _, p := range g.ports {
		from := p.kind.(*builtInPort)
		device.Lanes = append(device.Lanes, csrc.Lane{In: from.tx, Out: from.otherEnd().rx})
	}
	return g.engine.AddDevice(device)
}
