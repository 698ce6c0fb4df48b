package csrc

// #include "engine.h"
import "C"

import (
	"bytes"
	"net"
	"slices"
	"unsafe"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// MaxStreams is the most streams of one port.
const MaxStreams = C.TG_MAX_STREAMS

// A mix is where each of a port's streams stands in its schedule.
type mix struct {
	names  []string
	period uint64
	slots  [][]uint32 // of each stream, ascending; none unless several are counted apart
}

// among gives how many of a sender's first frames in a trial are of a stream.
func (m *mix) among(frames uint64, stream int) uint64 {
	slots := m.slots[stream]
	rest, _ := slices.BinarySearch(slots, uint32(frames%m.period))
	return frames/m.period*uint64(len(slots)) + uint64(rest)
}

// setMix follows the frames of a port's senders.
func (e *Engine) setMix(port int, frames *frame.Frames) error {
	m := mix{names: frames.Streams, period: uint64(len(frames.Schedule))}
	streams := make([]C.uint8_t, m.period)
	if len(m.names) > 1 && !e.c.counts_all {
		m.slots = make([][]uint32, len(m.names))
		for slot, template := range frames.Schedule {
			stream := frames.Templates[template].Stream
			streams[slot] = C.uint8_t(stream)
			m.slots[stream] = append(m.slots[stream], uint32(slot))
		}
	}
	if !C.tg_engine_set_mix(e.c, C.uint(port), &streams[0], C.uint32_t(max(len(m.slots), 1))) {
		return errNoMemory
	}
	e.mixes[port] = m
	return nil
}

// SetAddresses says which frames are for a port if it counts all: those to its own MAC address, or
// to where its peer sends. If that is to several addresses, it is any unicast frame. The workers
// must not be running.
func (e *Engine) SetAddresses(port int, own net.HardwareAddr, fromPeer *frame.Frames) {
	const macSize = 6
	sentTo := fromPeer.Templates[0].Data[:macSize]
	differs := func(t frame.Template) bool { return !bytes.HasPrefix(t.Data, sentTo) }
	varies := func(l frame.Layout) bool {
		return slices.ContainsFunc(l.Fields, func(f frame.Field) bool { return f.Offset < macSize })
	}
	addresses := C.struct_tg_addresses{any: C.bool(slices.ContainsFunc(fromPeer.Templates, differs) || slices.ContainsFunc(fromPeer.Layouts, varies))}
	for i := range macSize {
		addresses.own[i] = C.uint8_t(own[i])
		addresses.sent_to[i] = C.uint8_t(sentTo[i])
	}
	for _, receiver := range unsafe.Slice(e.c.ports[port].receivers, e.c.ports[port].n_receivers) {
		receiver.addresses = addresses
	}
}
