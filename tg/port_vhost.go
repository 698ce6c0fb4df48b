package tg

import (
	"context"
	"fmt"
	"math/bits"
	"net"
	"os"
	"time"

	"github.com/tgsearch/tgsearch/dpdk"
	"github.com/tgsearch/tgsearch/internal/memory"
	"github.com/tgsearch/tgsearch/internal/portspec"
)

// A vhostPort is a virtio port that faces a vhost-user device, as a virtual machine's does.
type vhostPort struct {
	plain
	socket string
}

func newVhostPort(p plain) kind { return vhostPort{plain: p, socket: p.spec.Name} }

// Open vSwitch drops frames for a new port until its main thread has come round to it.
func (vhostPort) traits() traits {
	return traits{external: true, localDevice: true, linkSettle: 200 * time.Millisecond}
}

func (vhostPort) linkCauses() string { return "that the device still runs" }

func (p vhostPort) pools(rxDescriptors, txDescriptors int) (rx, tx memory.Pool) {
	return memory.RxPool(p.g.room, rxDescriptors), memory.TxPool(p.g.room, txDescriptors)
}

// create connects to whoever listens on the socket, and if nobody does, listens itself.
func (p vhostPort) create(ctx context.Context) (dpdk.Port, error) {
	if server, given := p.spec.Arg("server"); server == "0" || !given && listening(p.socket) {
		eth, err := p.createVirtio("server=0")
		if err != nil {
			err = fmt.Errorf("%w; check that a vhost-user device listens there, and that you may write to its socket", err)
		}
		return eth, err
	}
	if err := makeWay(p.socket); err != nil {
		return dpdk.Port{}, err
	}
	p.g.restoreOnClose(func() error {
		os.Remove(p.socket) // unless the driver has
		return nil
	})

	p.g.newWait().tell("a device to connect to " + p.socket)
	wait, cancel := context.WithTimeout(ctx, p.g.config.LinkWait)
	defer cancel()
	created := make(chan struct{})
	defer close(created)
	defer context.AfterFunc(wait, func() { p.interrupt(created) })()
	eth, err := p.createVirtio("server=1")
	switch {
	case err != nil && ctx.Err() != nil:
		err = ctx.Err()
	case err != nil && wait.Err() != nil:
		err = fmt.Errorf("nothing listened on the socket, and no device connected to it within %v; start the device, check the path, or raise --link-wait", p.g.config.LinkWait)
	}
	return eth, err
}

func (p vhostPort) createVirtio(role string) (dpdk.Port, error) {
	// Both rings get the larger size, a power of two, and the driver fills each only up to its own.
	rx, tx := p.g.ringSizes()
	defaults := []string{"path=" + p.socket, role, fmt.Sprint("queues=", len(p.queues)), fmt.Sprint("queue_size=", 1<<bits.Len(uint(max(rx, tx)-1)))}
	if p.spec.Kind == portspec.Vdev {
		return p.g.eal.NewVirtualPort(p.spec.Name, p.spec.WithDefaults(defaults...))
	}
	return p.createVirtual("virtio_user", defaults...)
}

// interrupt ends the driver's wait for a device, which has no limit, by being one that says nothing.
func (p vhostPort) interrupt(created <-chan struct{}) {
	for {
		if conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: p.socket}); err == nil {
			defer conn.Close()
			conn.CloseWrite()
			<-created
			return
		}
		select { // it may not be listening yet
		case <-created:
			return
		case <-time.After(10 * time.Millisecond):
		}
	}
}
