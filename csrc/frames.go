package csrc

// #include "engine.h"
// #include <rte_ether.h>
import "C"

import (
	"unsafe"

	"github.com/tgsearch/tgsearch/internal/frame"
)

// Each of these compiles only while the C headers agree with package frame.
var (
	_ [frame.SignatureSize]byte = [C.TG_SIGNATURE_SIZE]byte{}
	_ [frame.MaxFields]byte     = [C.TG_MAX_FIELDS]byte{}
	_ [frame.MaxChecksums]byte  = [C.TG_MAX_CHECKSUMS]byte{}
	_ [frame.BlockSize]byte     = [C.TG_BLOCK]byte{}
	_ [frame.MinSize]byte       = [C.RTE_ETHER_MIN_LEN]byte{}
	_ [frame.FCSSize]byte       = [C.RTE_ETHER_CRC_LEN]byte{}
)

// SetFrames gives a port's senders their frames. The workers must not be running, nor be launched
// after an error. The templates must not change from now on.
func (e *Engine) SetFrames(port int, frames *frame.Frames) error {
	pin(port, frames.Templates)
	senders := unsafe.Slice(e.c.ports[port].senders, e.c.ports[port].n_senders)
	for i, sender := range senders {
		f := C.tg_frames_create(C.uint32_t(len(frames.Layouts)), C.uint32_t(len(frames.Templates)), C.uint32_t(len(frames.Schedule)))
		share := C.double(i) / C.double(len(senders))
		if f == nil || !fill(f, frames) || !bool(C.tg_frames_seal(f, share)) {
			C.tg_frames_free(f)
			return errNoMemory
		}
		C.tg_sender_set_frames(sender, f)
	}
	return e.setMix(port, frames)
}

func fill(f *C.struct_tg_frames, frames *frame.Frames) bool {
	f.borrowed = true
	layouts := unsafe.Slice(f.layouts, f.n_layouts)
	for i, layout := range frames.Layouts {
		layouts[i] = toLayout(layout)
	}
	schedule := unsafe.Slice(f.schedule, f.n_schedule)
	for i, template := range frames.Schedule {
		schedule[i] = C.uint32_t(template)
	}
	for i, t := range frames.Templates {
		if !C.tg_frames_set_template(f, C.uint32_t(i), C.uint32_t(t.Layout), (*C.uint8_t)(&t.Data[0]), C.uint32_t(len(t.Data))) {
			return false
		}
	}
	return true
}

func toLayout(layout frame.Layout) C.struct_tg_layout {
	l := C.struct_tg_layout{
		signature:   C.uint32_t(layout.Signature),
		flows:       C.uint32_t(layout.Flows),
		random:      C.bool(layout.Random),
		seed:        C.uint32_t(layout.Seed),
		n_fields:    C.uint32_t(len(layout.Fields)),
		n_checksums: C.uint32_t(len(layout.Checksums)),
	}
	for i, repeat := range frame.Repeats(layout) {
		field := layout.Fields[i]
		l.fields[i] = C.struct_tg_field{
			offset: C.uint16_t(field.Offset),
			width:  C.uint16_t(field.Width),
			step:   C.uint32_t(max(field.Step, 1)),
			repeat: C.uint32_t(repeat),
			count:  C.uint32_t(field.Count),
		}
	}
	for i, checksum := range layout.Checksums {
		c := &l.checksums[i]
		c.offset = C.uint16_t(checksum.Offset)
		c.signature = C.uint8_t(checksum.Signature)
		c.udp = C.bool(checksum.UDP)
		for j, weight := range checksum.Fields {
			c.weight[j] = C.int8_t(weight)
		}
	}
	return l
}
