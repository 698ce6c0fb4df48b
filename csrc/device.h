// The built-in device. It takes mbufs from the rings that the generator's ports send to, passes
// them through one shared queue and a delay line, and puts them on the rings of the peer port.
// It keeps real time and knows nothing of trials, as a device at the end of a cable would.
#pragma once

#include "common.h"

#include <rte_mbuf.h>
#include <rte_ring.h>

#define TG_DEVICE_PORTS 16
#define TG_DEVICE_QUEUES 16

struct tg_device_spec {
	double service; // cycles per frame; 0 is unlimited
	uint32_t buffer;
	bool push_back; // with a full buffer, frames stay in the rings instead of being dropped
	uint64_t delay, hold_time;
	// Periods of the faults, in frames of one direction; 0 is never.
	uint32_t drop, duplicate, reorder, truncate, overwrite, foreign, hold;
	uint32_t ports;
	uint32_t capacity;        // a power of two above the number of mbufs that exist
	struct rte_mempool *pool; // for the frames that faults add
};

// A line holds frames until their time, first in and first out.
struct tg_line {
	uint32_t head, tail, mask;
	struct rte_mbuf **mbufs;
	uint64_t *times;
};

// A lane is one direction through the device.
struct tg_lane {
	unsigned n_in, n_out;
	struct rte_ring *in[TG_DEVICE_QUEUES], *out[TG_DEVICE_QUEUES];
	struct tg_line lines[TG_DEVICE_QUEUES];
	struct tg_line held;
	struct rte_mbuf *overtaken; // waits for the next frame to pass it
	uint64_t frames;
};

struct tg_device {
	struct tg_device_spec spec;
	bool faulty;
	double backlog; // cycles of service that the queue holds
	uint64_t polled_at;
	unsigned turn; // of the lane that goes first, so that a full queue is fair
	struct tg_lane lanes[TG_DEVICE_PORTS];
};

struct tg_device *tg_device_create(const struct tg_device_spec *spec);
// tg_device_connect gives a lane the rings of one sending port and of its peer.
bool tg_device_connect(struct tg_device *device, unsigned lane, struct rte_ring **in, unsigned n_in,
                       struct rte_ring **out, unsigned n_out);
// tg_device_poll gives how many frames it took in.
unsigned tg_device_poll(struct tg_device *device, uint64_t now);
void tg_device_free(struct tg_device *device);

// tg_device_disturb passes one frame on with the faults that strike it.
void tg_device_disturb(struct tg_device *device, struct tg_lane *lane, struct rte_mbuf *mbuf,
                       uint64_t time);

static inline void tg_line_push(struct tg_line *line, struct rte_mbuf *mbuf, uint64_t time)
{
	line->mbufs[line->tail & line->mask] = mbuf;
	line->times[line->tail++ & line->mask] = time;
}

// tg_lane_queue picks a frame's receive queue as RSS would: by its addresses and ports.
static inline unsigned tg_lane_queue(const struct tg_lane *lane, const struct rte_mbuf *mbuf)
{
	enum { ipv4_source = 26, ports_end = 38 };
	uint32_t hash = 0;
	for (unsigned at = ipv4_source; lane->n_out > 1 && at < ports_end; at++)
		hash = (hash + *rte_pktmbuf_mtod_offset(mbuf, uint8_t *, at)) * 2654435761u;
	return (hash >> 16) * lane->n_out >> 16;
}
