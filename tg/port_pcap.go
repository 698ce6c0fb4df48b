package tg

import (
	"context"
	"fmt"
	"os"

	"github.com/tgsearch/tgsearch/dpdk"
)

// A pcapPort writes its frames to a file.
type pcapPort struct{ plain }

func (pcapPort) traits() traits { return traits{sendOnly: true} }

func (p pcapPort) create(context.Context) (dpdk.Port, error) {
	if len(p.queues) > 1 {
		return dpdk.Port{}, badInput("a file takes one writer; give it one core")
	}
	file, err := os.Create(p.spec.Name)
	if err != nil {
		return dpdk.Port{}, &InputError{err}
	}
	p.g.onClose(file.Close)
	// By descriptor, since DPDK's arguments cannot hold every file name.
	return p.createVirtual("pcap", fmt.Sprintf("tx_pcap=/proc/self/fd/%d", file.Fd()))
}
