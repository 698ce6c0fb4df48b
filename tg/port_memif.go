package tg

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tgsearch/tgsearch/dpdk"
)

const (
	// listenerWait covers a device that was started at the same moment as we were.
	listenerWait = time.Second
	// The client chooses the rings. docs/performance.md has the measurements behind this size.
	memifRingLog2 = 10
)

// A memifPort shares rings with a DPDK program or VPP.
type memifPort struct {
	plain
	role     string // client or server
	abstract string // yes or no
}

// Interfaces on one socket differ in their ids.
func (*memifPort) traits() traits { return traits{external: true, localDevice: true, repeatable: true} }

func (p *memifPort) linkCauses() string {
	return fmt.Sprintf("that the device runs, with this socket and id, and is not a %s too", p.role)
}

// create joins whoever listens on the socket, and if nobody does, listens itself.
func (p *memifPort) create(ctx context.Context) (dpdk.Port, error) {
	id := 0
	for _, earlier := range p.g.ports[:p.index] {
		if other, ok := earlier.kind.(*memifPort); ok && other.spec.Name == p.spec.Name {
			p.role, p.abstract = other.role, other.abstract
			id++
		}
	}
	if id == 0 {
		if err := p.findRole(ctx); err != nil {
			return dpdk.Port{}, err
		}
	}
	return p.createVirtual("memif", "socket="+strings.TrimPrefix(p.spec.Name, "@"), "socket-abstract="+p.abstract, "role="+p.role,
		fmt.Sprint("id=", id), fmt.Sprint("rsize=", memifRingLog2))
}

func (p *memifPort) findRole(ctx context.Context) error {
	path, abstract := strings.CutPrefix(p.spec.Name, "@")
	role, _ := p.spec.Arg("role")
	wait := listenerWait
	if role == "client" {
		wait = p.g.config.LinkWait
	}
	for start := time.Now(); role != "server" && time.Since(start) < wait; {
		// DPDK programs listen on the abstract name unless told otherwise, and VPP on the file.
		if listening("@" + path) {
			p.role, p.abstract = "client", "yes"
			return nil
		}
		if !abstract && listening(path) {
			p.role, p.abstract = "client", "no"
			return nil
		}
		if err := pause(ctx, 20*time.Millisecond); err != nil {
			return err
		}
	}
	if role == "client" {
		return fmt.Errorf("nothing listened on the socket within %v; start the device first", wait)
	}
	if given, _ := p.spec.Arg("socket-abstract"); abstract || given == "yes" {
		p.role, p.abstract = "server", "yes"
		return nil
	}
	p.role, p.abstract = "server", "no"
	return makeWay(path)
}

// started asks again until the server accepts. A server that listens but has not started its
// port yet turns a client away, and the driver does not try twice.
func (p *memifPort) started(ctx context.Context) error {
	// The time for an answer doubles, so that a slow handshake is not cut off every time.
	start, timeout := time.Now(), 300*time.Millisecond
	for asked := start; p.role == "client"; {
		if up, err := p.linkUp(); up || err != nil {
			return err
		}
		if time.Since(start) > p.g.config.LinkWait {
			return fmt.Errorf("the server has not accepted it after %v; check %s", p.g.config.LinkWait, p.linkCauses())
		}
		if time.Since(asked) > timeout {
			if err := p.eth.Restart(); err != nil {
				return err
			}
			asked = time.Now()
			timeout *= 2
		}
		if err := pause(ctx, 10*time.Millisecond); err != nil {
			return err
		}
	}
	return nil
}
