// Counting and draining without signatures, for a device whose output is encrypted.
#include "engine.h"

#include <rte_ether.h>

// A marker cannot be told from a test frame, so only silence ends a trial. With frames missing it
// has to outlast a stall of a software device, or they would be credited to the next trial.
#define SILENCE_US 50000
// With none missing, some of the count may have been the device's own frames.
#define COMPLETE_SILENCE_US 1000

static bool addressed(const struct tg_addresses *addresses, const struct rte_mbuf *mbuf)
{
	const struct rte_ether_addr *to = rte_pktmbuf_mtod(mbuf, const struct rte_ether_addr *);
	if (mbuf->data_len < RTE_ETHER_HDR_LEN || !rte_is_unicast_ether_addr(to))
		return false;
	return addresses->any || memcmp(to, addresses->own, sizeof(*to)) == 0 ||
	       memcmp(to, addresses->sent_to, sizeof(*to)) == 0;
}

void tg_receiver_count_all(struct tg_receiver *r, struct rte_mbuf **mbufs, unsigned count,
                           uint64_t now)
{
	unsigned frames = 0;
	for (unsigned i = 0; i < count; i++) {
		// The two fragments of one frame would make up for the loss of another.
		if (likely(addressed(&r->addresses, mbufs[i]) && !tg_is_neighbor_frame(mbufs[i]) &&
		           !tg_is_fragment(mbufs[i])))
			frames++;
		else
			tg_receiver_count_foreign(r, mbufs[i]);
	}
	struct tg_counts *counts = &r->tallies[0].counts;
	if (frames == 0)
		return;
	if (unlikely(!r->counting)) {
		counts->late += frames;
		return;
	}
	if (counts->received == 0)
		TG_PUBLISH(r->first_at, now);
	counts->received += frames;
	if (now > r->deadline)
		counts->in_flight += frames;
	r->seen.last_at = now;
	TG_PUBLISH(r->arrived_at, now);
	// Nothing tells the senders apart, so the first source stands for all.
	tg_source_settle(&r->sources[0], frames);
}

static bool port_is_silent(const struct tg_engine *e, const struct tg_port *port)
{
	const struct tg_port *peer = &e->ports[port->peer];
	uint64_t sent = 0, received = 0;
	uint64_t first_at = UINT64_MAX, emptied_at = UINT64_MAX, arrived_at = e->drain.since;
	for (unsigned i = 0; i < port->n_senders; i++)
		sent += port->senders[i]->sent;
	if (!port->answered || sent == 0)
		return true;
	for (unsigned i = 0; i < peer->n_receivers; i++) {
		const struct tg_receiver *r = peer->receivers[i];
		// In this order, or an arrival between the reads would pass for silence.
		uint64_t looked_at = TG_OBSERVE(r->emptied_at);
		received += TG_OBSERVE(r->sources[0].settled);
		uint64_t first = TG_OBSERVE(r->first_at);
		uint64_t last = TG_OBSERVE(r->arrived_at);
		emptied_at = TG_MIN(emptied_at, looked_at);
		first_at = TG_MIN(first_at, first);
		arrived_at = TG_MAX(arrived_at, last);
	}
	if (received == 0) // so nothing is known of the path's delay
		return false;

	uint64_t silence = COMPLETE_SILENCE_US * e->microsecond;
	if (received < sent) {
		uint64_t delay = first_at - TG_MIN(e->trial.start, first_at);
		uint64_t gap = e->trial.duration / received;
		silence = TG_MAX(SILENCE_US * e->microsecond, 2 * TG_MAX(delay, gap));
	}
	return emptied_at >= arrived_at + silence;
}

bool tg_drain_is_silent(const struct tg_engine *e)
{
	for (unsigned i = 0; i < e->n_ports; i++)
		if (!port_is_silent(e, &e->ports[i]))
			return false;
	return true;
}
