package tg

import (
	"errors"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tgsearch/tgsearch/csrc"
)

func TestValidateNamesTheFault(t *testing.T) {
	ports := func(specs ...string) (ports []Port) {
		for _, spec := range specs {
			ports = append(ports, Port{Spec: spec})
		}
		return ports
	}
	for want, config := range map[string]Config{
		"no known kind":       {Ports: ports("3b:00")},
		"names nothing":       {Ports: ports("pcap:")},
		"given twice":         {Ports: ports("tg0", "xdp:tg0")},
		"do not make pairs":   {Ports: ports("a", "b", "c")},
		"either the device":   {Ports: ports("null"), Device: &Device{}},
		"multiple of 2":       {Cores: []int{1, 2, 3}},
		"even number":         {Cores: []int{1}, SplitCores: true},
		"cannot resolve":      {Ports: []Port{{Spec: "null", Gateway4: netip.MustParseAddr("198.18.1.1")}}},
		"both a period":       {Device: &Device{Hold: 5}},
		"frames in flight":    {Device: &Device{Rate: 1e7, Delay: time.Second}},
		"drain of -1s":        {Drain: -time.Second},
		"VLAN 4095 is out of": {Ports: []Port{{VLAN: 4095}}},
	} {
		err := config.Validate()
		if _, ok := errors.AsType[*InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %q", err, want)
		}
	}
}

func TestAssignQueues(t *testing.T) {
	q := func(sender, receiver int) csrc.Queue { return csrc.Queue{Sender: sender, Receiver: receiver} }
	for _, c := range []struct {
		workers, ports int
		split          bool
		want           [][]csrc.Queue
	}{
		{1, 2, false, [][]csrc.Queue{{q(0, 0)}, {q(0, 0)}}},
		{2, 4, false, [][]csrc.Queue{{q(0, 0)}, {q(0, 0)}, {q(1, 1)}, {q(1, 1)}}},
		{4, 2, false, [][]csrc.Queue{{q(0, 0), q(1, 1)}, {q(2, 2), q(3, 3)}}},
		{2, 2, true, [][]csrc.Queue{{q(0, 1)}, {q(0, 1)}}},
		{4, 1, true, [][]csrc.Queue{{q(0, 1), q(2, 3)}}},
	} {
		got, _ := assignQueues(c.workers, c.ports, c.split)
		if diff := cmp.Diff(c.want, got, cmp.Comparer(func(a, b csrc.Queue) bool { return a == b })); diff != "" {
			t.Errorf("%d workers, %d ports:\n%s", c.workers, c.ports, diff)
		}
	}
}
