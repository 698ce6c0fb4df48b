package profile

import (
	"cmp"
	"fmt"
)

// Wireshark 4.0 gives no protocol to the 4096 ports that start at each default, so it shows
// all of 4096 x 4096 = MaxFlows flows as plain UDP or TCP.
const (
	defaultSrcPort = 50000
	defaultDstPort = 37024
	quietPorts     = 4096

	firstUserPort = 1024
	lastPort      = 65535
	portSize      = 2 // bytes
)

// PortRange is Count UDP or TCP ports. Without First it starts at the default port.
type PortRange struct {
	First int
	Count int // 0 means 1
	// Step and Repeat are those of a Series.
	Step, Repeat int
}

// or starts lower than first if the range needs the room.
func (r PortRange) or(first int) PortRange {
	r.First = cmp.Or(r.First, max(min(first, lastPort-r.series().span()), 0))
	return r
}

func (r PortRange) series() Series { return Series{Count: r.Count, Step: r.Step, Repeat: r.Repeat} }

func (r PortRange) at(name string, offset int) valueRange {
	err := cmp.Or(within(name+" count", r.Count, 0, lastPort+1), within(name, r.First, 0, lastPort))
	return valueRange{name: name, Series: r.series(), first: fmt.Sprint(r.First), err: err, offset: offset, width: portSize}
}

// portPair is how a UDP and a TCP header start.
type portPair struct {
	prefix   string // of its ranges' names
	src, dst PortRange
}

func (portPair) check() error { return nil }

func (p portPair) ranges() []valueRange {
	return []valueRange{p.src.at(p.prefix+"source port", 0), p.dst.at(p.prefix+"destination port", portSize)}
}

// spreadFlows gives the two ports counts whose product is at least n. A port that the user
// chose stays fixed for as long as the other can make the flows alone.
func spreadFlows(n int, fast, slow *PortRange) {
	if fast.First != 0 && slow.First == 0 {
		fast, slow = slow, fast
	}
	room := quietPorts
	if slow.First != 0 {
		room = lastPort + 1 - cmp.Or(fast.First, firstUserPort)
	}
	*fast = PortRange{First: fast.First, Count: min(n, room)}
	*slow = PortRange{First: slow.First, Count: (n + fast.Count - 1) / fast.Count}
}
