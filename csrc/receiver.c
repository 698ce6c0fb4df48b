#include "receiver.h"

#include <rte_ethdev.h>

// Some drivers give at most this many frames at a time, however many are waiting.
#define FULL_BURST 32
// A pass receives at least twice what it can send, or a backlog would stay in the receive ring
// until that overflows.
#define MOST_BURSTS (2 * TG_BURST / FULL_BURST)

void tg_receiver_start(struct tg_receiver *r, uint32_t tag)
{
	r->tag = tag;
	r->counting = true;
	r->deadline = UINT64_MAX;
	TG_PUBLISH(r->stray, 0);
	TG_PUBLISH(r->longest_backlog, 0);
	for (uint32_t i = 0; i < r->n_sources; i++) {
		struct tg_source *source = &r->sources[i];
		source->first = source->next = source->ledger->first;
		source->received = 0;
	}
}

void tg_receiver_stop(struct tg_receiver *r)
{
	r->counting = false;
	r->result = r->counts;
	r->counts = (struct tg_received){0};
}

static inline uint64_t delay_of(const struct tg_receiver *r, uint32_t sent_at, uint64_t now)
{
	uint32_t ticks = (uint32_t)(now >> r->clock.shift) - sent_at;
	// The sending core's TSC may be a little ahead.
	return ticks > UINT32_MAX - UINT16_MAX ? 0 : ticks * r->clock.nanoseconds >> 16;
}

// extend finds how many of the next frames left in the same burst as the matched one, and came
// intact and in order. It gives their sequence numbers as bits of mask. Gaps are allowed, as RSS
// and loss leave them.
static inline unsigned extend(const struct tg_match *match, struct rte_mbuf **mbufs, unsigned count,
                              uint64_t *mask)
{
	const uint32_t tag = rte_cpu_to_be_32(match->signature.tag);
	const uint32_t time = rte_cpu_to_be_32(match->signature.time);
	const uint32_t base = match->signature.sequence;
	const uint16_t *tails = match->tails;
	const unsigned offset = match->offset;
	uint64_t bits = 1;
	uint32_t last = 0;
	unsigned i;
	for (i = 0; i < count; i++) {
		const struct rte_mbuf *mbuf = mbufs[i];
		if (unlikely(mbuf->data_len < offset + TG_SIGNATURE_SIZE))
			break;
		const uint8_t *bytes = rte_pktmbuf_mtod(mbuf, const uint8_t *) + offset;
		uint32_t ahead = rte_be_to_cpu_32(tg_load32(bytes + 4)) - base;
		if (unlikely(ahead <= last || ahead >= TG_BURST || tg_load32(bytes) != tag ||
		             tg_load32(bytes + 8) != time ||
		             mbuf->pkt_len != offset + tails[ahead]))
			break;
		bits |= 1ull << ahead;
		last = ahead;
	}
	*mask = bits;
	return i;
}

// count_current counts a frame of this trial, with as many of the following ones as it can, and
// gives how many of those it took.
static inline unsigned count_current(struct tg_receiver *r, const struct tg_match *match,
                                     struct rte_mbuf **following, unsigned count, uint64_t now)
{
	struct tg_source *source = match->source;
	bool in_order = match->sequence >= source->next;
	uint64_t mask = 1;
	unsigned taken = 0;
	if (likely(in_order)) {
		taken = extend(match, following, count, &mask);
		TG_PUBLISH(source->next, match->sequence + 64 - __builtin_clzll(mask));
	}

	struct tg_arrivals arrivals = tg_ledger_mark(source->ledger, match->sequence, mask);
	r->counts.duplicates += arrivals.duplicate;
	r->counts.late += arrivals.stale;
	if (unlikely(arrivals.fresh == 0))
		return taken;
	if (unlikely(!in_order)) {
		r->counts.reordered++;
		TG_PUBLISH(r->saw_reordering, true);
	}
	r->counts.received += arrivals.fresh;
	r->counts.last_at = now;
	if (unlikely(now > r->deadline) &&
	    (int32_t)((uint32_t)(r->deadline >> r->clock.shift) - match->signature.time) >= 0)
		r->counts.in_flight += arrivals.fresh;
	tg_histogram_add(&r->histogram, delay_of(r, match->signature.time, now), arrivals.fresh);
	TG_PUBLISH(source->received, source->received + arrivals.fresh);
	return taken;
}

// count_other counts a frame of this run that is anything but an intact one of this trial.
static void count_other(struct tg_receiver *r, const struct tg_match *match, bool current,
                        uint64_t now)
{
	struct tg_source *source = match->source;
	if (match->signature.tag & TG_TAG_MARKER) {
		if (match->intact && (int32_t)(match->signature.sequence - source->marker) > 0)
			TG_PUBLISH(source->marker, match->signature.sequence);
	} else if (!match->intact) {
		*(current ? &r->counts.corrupt : &r->counts.late) += 1;
	} else if (tg_ledger_mark(source->ledger, match->sequence, 1).duplicate) {
		r->counts.duplicates++;
	} else {
		uint64_t delay = delay_of(r, match->signature.time, now);
		r->counts.late++;
		TG_PUBLISH(r->counts.late_delay, TG_MAX(r->counts.late_delay, delay));
	}
}

static void count_foreign(struct tg_receiver *r, const struct rte_mbuf *mbuf)
{
	r->counts.foreign++;
	r->counts.fragments += tg_is_fragment(mbuf);
	tg_receiver_note_stray(r, mbuf);
	if (tg_is_neighbor_frame(mbuf))
		tg_mailbox_put(&r->inbox, rte_pktmbuf_mtod(mbuf, const void *), mbuf->data_len);
}

void tg_receiver_count(struct tg_receiver *r, struct rte_mbuf **mbufs, unsigned count, uint64_t now)
{
	for (unsigned i = 0; i < count; i++) {
		struct tg_match match;
		bool usual = tg_receiver_match(r, mbufs[i], r->offsets[0], &match) && match.intact;
		if (unlikely(!usual) && !tg_receiver_search(r, mbufs[i], &match)) {
			count_foreign(r, mbufs[i]);
			continue;
		}
		if (unlikely(!match.intact))
			r->counts.fragments += tg_is_fragment(mbufs[i]);
		TG_PUBLISH(r->arrived_at, now);
		bool current = r->counting && (match.signature.tag & ~TG_TAG_SENDER) == r->tag &&
		               match.sequence >= match.source->first;
		if (likely(current && match.intact))
			i += count_current(r, &match, mbufs + i + 1, count - i - 1, now);
		else
			count_other(r, &match, current, now);
	}
}

// prefetch starts the loads of a burst's frames, which a NIC or another core wrote. It also says
// whether all mbufs are plain and of one pool, so that they can go back to it in one call.
static inline bool prefetch(struct rte_mbuf **mbufs, unsigned count, unsigned offset)
{
	const struct rte_mempool *pool = mbufs[0]->pool;
	uint64_t odd = 0;
	for (unsigned i = 0; i < count; i++) {
		const struct rte_mbuf *mbuf = mbufs[i];
		rte_prefetch0(rte_pktmbuf_mtod(mbuf, const uint8_t *) + offset);
		odd |= ((uintptr_t)mbuf->pool ^ (uintptr_t)pool) | (mbuf->nb_segs ^ 1u) |
		       (rte_mbuf_refcnt_read(mbuf) ^ 1u) |
		       (mbuf->ol_flags & (RTE_MBUF_F_INDIRECT | RTE_MBUF_F_EXTERNAL));
	}
	return odd == 0;
}

static inline unsigned receive_burst(struct tg_receiver *r)
{
	struct rte_mbuf *mbufs[TG_BURST];
	unsigned count = rte_eth_rx_burst(r->port, r->queue, mbufs, TG_BURST);
	if (count == 0)
		return 0;
	bool plain = prefetch(mbufs, count, r->offsets[0]);
	tg_receiver_count(r, mbufs, count, rte_rdtsc());
	if (likely(plain))
		rte_mempool_put_bulk(mbufs[0]->pool, (void **)mbufs, count);
	else
		rte_pktmbuf_free_bulk(mbufs, count);
	return count;
}

static inline void note_backlog(struct tg_receiver *r)
{
	if (unlikely(r->backlog > r->longest_backlog))
		TG_PUBLISH(r->longest_backlog, r->backlog);
}

unsigned tg_receiver_poll(struct tg_receiver *r, uint64_t before)
{
	unsigned total = 0;
	for (unsigned i = 0; i < MOST_BURSTS; i++) {
		unsigned count = receive_burst(r);
		total += count;
		r->backlog += count;
		note_backlog(r);
		if (count < FULL_BURST) {
			TG_PUBLISH(r->emptied_at, before);
			r->backlog = 0;
			break;
		}
	}
	TG_PUBLISH(r->frames, r->frames + total);
	return total;
}
