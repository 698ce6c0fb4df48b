package tg

import (
	"context"

	"github.com/tgsearch/tgsearch/dpdk"
)

// A nullPort throws its frames away.
type nullPort struct{ plain }

func (nullPort) traits() traits { return traits{sendOnly: true, repeatable: true} }

func (p nullPort) create(context.Context) (dpdk.Port, error) {
	return p.createVirtual("null", "no-rx=1")
}
