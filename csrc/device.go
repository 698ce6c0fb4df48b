package csrc

// #include "engine.h"
import "C"

import (
	"time"

	"github.com/tgsearch/tgsearch/dpdk"
)

// MaxDevicePorts is the most ports of the built-in device.
const MaxDevicePorts = C.TG_DEVICE_PORTS

// Device describes the built-in device.
type Device struct {
	Rate            float64 // frames per second; 0 is unlimited
	Buffer          int     // frames
	PushBack        bool    // a full buffer leaves frames in the rings, rather than drop them
	Delay, HoldTime time.Duration
	// Periods of the faults, in frames of one direction; 0 is never.
	Drop, Duplicate, Reorder, Truncate, Overwrite, Foreign, Hold int

	Lanes []Lane
	Pool  dpdk.Pool // for the frames that faults add
	Mbufs int       // the most that can be in one lane
}

// A Lane is one direction through the device.
type Lane struct{ In, Out []dpdk.Ring }

// AddDevice has worker 0 run the built-in device. The workers must not be running.
func (e *Engine) AddDevice(d Device) error {
	spec := C.struct_tg_device_spec{
		buffer: C.uint32_t(d.Buffer), push_back: C.bool(d.PushBack), delay: e.cycles(d.Delay), hold_time: e.cycles(d.HoldTime),
		drop: C.uint32_t(d.Drop), duplicate: C.uint32_t(d.Duplicate), reorder: C.uint32_t(d.Reorder),
		truncate: C.uint32_t(d.Truncate), foreign: C.uint32_t(d.Foreign), hold: C.uint32_t(d.Hold),
		overwrite: C.uint32_t(d.Overwrite),
		ports:     C.uint32_t(len(d.Lanes)), capacity: C.rte_align32pow2(C.uint32_t(d.Mbufs)),
		pool: (*C.struct_rte_mempool)(d.Pool.Pointer()),
	}
	if d.Rate > 0 {
		spec.service = C.double(e.hz / d.Rate)
	}
	if e.c.device = C.tg_device_create(&spec); e.c.device == nil {
		return errNoMemory
	}
	for i, lane := range d.Lanes {
		if !C.tg_device_connect(e.c.device, C.uint(i), rings(lane.In), C.uint(len(lane.In)), rings(lane.Out), C.uint(len(lane.Out))) {
			return errNoMemory
		}
	}
	return nil
}

func rings(rings []dpdk.Ring) **C.struct_rte_ring {
	array := make([]*C.struct_rte_ring, len(rings))
	for i, ring := range rings {
		array[i] = (*C.struct_rte_ring)(ring.Pointer())
	}
	return &array[0]
}
