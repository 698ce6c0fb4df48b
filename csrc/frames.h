// Frames are made from templates: copy the headers, then write the flow's fields, the signature
// and the checksums that follow from both.
#pragma once

#include "layout.h"

#include <rte_mbuf.h>

// Templates are copied in blocks, and padded to them with zeros.
#define TG_BLOCK 64
// Shorter runs (runs.h) do not repay the setting up of the vector registers.
#define TG_SHORTEST_RUN 4

// The part of an mbuf that a fresh frame needs set, which vector drivers also write in one go.
struct tg_metadata {
	uint16_t data_off, refcnt, nb_segs, port;
	uint64_t ol_flags;
	uint32_t packet_type, pkt_len;
	uint16_t data_len, vlan_tci;
	uint32_t hash;
};

struct tg_template {
	struct tg_metadata metadata;
	uint8_t *data;
	struct tg_layout *layout;
	uint32_t length;
	uint16_t sums[TG_MAX_CHECKSUMS]; // of the bytes that each checksum covers
};

// Each sender has its own frames.
struct tg_frames {
	uint32_t n_layouts, n_templates, n_schedule;
	struct tg_layout *layouts;
	struct tg_template *templates;
	uint32_t *schedule; // indices into templates
	// The templates are not copies: their data came padded, and outlives the frames.
	bool borrowed;
	uint32_t used;        // no template has a byte other than zero past this
	struct tg_runs *runs; // NULL if every frame is made by itself
};

struct tg_frames *tg_frames_create(uint32_t n_layouts, uint32_t n_templates, uint32_t n_schedule);
bool tg_frames_set_template(struct tg_frames *frames, uint32_t index, uint32_t layout,
                            const uint8_t *data, uint32_t length);
// tg_frames_seal derives the rest once layouts, templates and schedule are filled in. The
// streams start at share (0 to 1) of their flows, so that a port's senders do not move in step.
bool tg_frames_seal(struct tg_frames *frames, double share);
void tg_frames_free(struct tg_frames *frames);

// tg_frames_stamp makes the next frames, from place slot of the schedule on, in buffers that
// are zero past their first dirty bytes.
void tg_frames_stamp(struct tg_frames *frames, struct rte_mbuf **mbufs, unsigned count,
                     uint32_t slot, struct tg_signature signature, uint32_t dirty);
// tg_frames_stamp_marker makes one frame and leaves the flows where they are. Its sequence
// picks its template and flow, so that successive markers try different ways through a device.
void tg_frames_stamp_marker(const struct tg_frames *frames, struct rte_mbuf *mbuf,
                            struct tg_signature signature, uint32_t dirty);

static inline void tg_set_metadata(struct rte_mbuf *mbuf, const void *metadata)
{
	memcpy((uint8_t *)mbuf + offsetof(struct rte_mbuf, data_off), metadata,
	       sizeof(struct tg_metadata));
}

static inline uint8_t *tg_buffer(const struct rte_mbuf *mbuf)
{
	return (uint8_t *)mbuf->buf_addr + RTE_PKTMBUF_HEADROOM;
}
