// Sorts signed frames into the counters, by runs that left their sender together.
#include "receiver.h"

static inline uint64_t delay_of(const struct tg_receiver *r, uint32_t sent_at, uint64_t now)
{
	return tg_clock_delay(r->clock, (uint32_t)(now >> r->clock.shift) - sent_at);
}

static inline struct tg_counts *counts_of(struct tg_receiver *r, uint32_t slot)
{
	return slot == TG_NO_SLOT ? &r->seen.counts
	                          : &r->tallies[tg_mix_stream(r->mix, slot)].counts;
}

// extend finds how many of the next frames left in the same burst as the matched one, and came
// intact and in order. It gives their sequence numbers as bits of mask. Gaps are allowed, as RSS
// and loss leave them.
static __rte_always_inline unsigned extend(const struct tg_mix *mix, const struct tg_match *match,
                                           struct rte_mbuf **mbufs, unsigned count, uint64_t *mask,
                                           bool verify)
{
	const uint32_t tag = rte_cpu_to_be_32(match->signature.tag);
	const uint32_t time = rte_cpu_to_be_32(match->signature.time);
	const uint32_t base = match->signature.sequence;
	const uint16_t *tails = mix->tails + match->slot;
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
		if (verify && !tg_mix_payload_holds(mix, match->slot + ahead, mbuf, offset))
			break;
		bits |= 1ull << ahead;
		last = ahead;
	}
	*mask = bits;
	return i;
}

// Inlined into its caller, the loop would keep its variables on the stack.
static __rte_noinline unsigned extend_run(const struct tg_mix *mix, const struct tg_match *match,
                                          struct rte_mbuf **mbufs, unsigned count, uint64_t *mask)
{
	return mix->payloads ? extend(mix, match, mbufs, count, mask, true)
	                     : extend(mix, match, mbufs, count, mask, false);
}

// count_fresh counts and times the frames of a mask, which left together with the matched one.
static inline void count_fresh(struct tg_receiver *r, const struct tg_match *match, uint64_t mask,
                               uint64_t now)
{
	const uint64_t delay = delay_of(r, match->signature.time, now);
	const bool in_flight =
	        unlikely(now > r->deadline) &&
	        (int32_t)((uint32_t)(r->deadline >> r->clock.shift) - match->signature.time) >= 0;
	tg_receiver_note_delay(r, delay);
	r->seen.last_at = now;
	tg_source_settle(match->source, __builtin_popcountll(mask));
	while (mask != 0) {
		unsigned stream, frames = tg_mix_take(r->mix, match->slot, &mask, &stream);
		struct tg_tally *tally = &r->tallies[stream];
		tally->counts.received += frames;
		if (in_flight)
			tally->counts.in_flight += frames;
		tg_histogram_add(&tally->histogram, delay, frames);
	}
}

// count_current counts a frame of this trial, with as many of the following ones as it can, and
// gives how many of those it took.
static inline unsigned count_current(struct tg_receiver *r, const struct tg_match *match,
                                     struct rte_mbuf **following, unsigned count, uint64_t now)
{
	struct tg_source *source = match->source;
	const uint64_t expected = source->next;
	const bool in_order = match->sequence >= expected;
	uint64_t mask = 1;
	unsigned taken = 0;
	if (r->batches != NULL)
		tg_batch_settle(r, (unsigned)(source - r->sources));
	if (likely(in_order)) {
		taken = extend_run(r->mix, match, following, count, &mask);
		TG_PUBLISH(source->next, match->sequence + 64 - __builtin_clzll(mask));
	}

	struct tg_arrivals arrivals = tg_ledger_mark(source->ledger, match->sequence, mask);
	if (likely(arrivals.fresh != 0))
		count_fresh(r, match, arrivals.fresh, now);
	if (unlikely(!in_order) && arrivals.fresh != 0) {
		counts_of(r, match->slot)->reordered++;
		TG_PUBLISH(r->saw_reordering, true);
	}
	for (uint64_t rest = mask ^ arrivals.fresh; unlikely(rest != 0); rest &= rest - 1) {
		unsigned bit = __builtin_ctzll(rest);
		struct tg_counts *counts = counts_of(r, match->slot + bit);
		*(arrivals.duplicate >> bit & 1 ? &counts->duplicates : &counts->late) += 1;
	}

	const bool gaps = source->next - expected > 1 + taken;
	if (r->batches != NULL && gaps && now <= r->deadline)
		tg_batch_open(r, (unsigned)(source - r->sources), now);
	return taken;
}

// count_other counts a frame of this run that is anything but an intact one of this trial.
static void count_other(struct tg_receiver *r, const struct tg_match *match,
                        const struct rte_mbuf *mbuf, bool current, uint64_t now)
{
	struct tg_source *source = match->source;
	struct tg_counts *counts = counts_of(r, match->slot);
	if (!match->intact)
		counts->fragments += tg_is_fragment(mbuf);
	if (match->signature.tag & TG_TAG_MARKER) {
		if (match->intact && (int32_t)(match->signature.sequence - source->marker) > 0)
			TG_PUBLISH(source->marker, match->signature.sequence);
	} else if (current) {
		counts->corrupt++;
	} else if (!match->intact) {
		counts->late++;
	} else if (tg_ledger_mark(source->ledger, match->sequence, 1).duplicate) {
		counts->duplicates++;
	} else {
		uint64_t delay = delay_of(r, match->signature.time, now);
		counts->late++;
		TG_PUBLISH(r->seen.late_delay, TG_MAX(r->seen.late_delay, delay));
	}
}

void tg_receiver_count_foreign(struct tg_receiver *r, const struct rte_mbuf *mbuf)
{
	r->seen.counts.foreign++;
	r->seen.counts.fragments += tg_is_fragment(mbuf);
	tg_receiver_note_stray(r, mbuf);
	if (tg_is_neighbor_frame(mbuf))
		tg_mailbox_put(&r->inbox, rte_pktmbuf_mtod(mbuf, const void *), mbuf->data_len);
}

// count_next counts at least the first of some frames, and gives how many it took.
static inline unsigned count_next(struct tg_receiver *r, struct rte_mbuf **mbufs, unsigned count,
                                  uint64_t now)
{
	const struct rte_mbuf *mbuf = mbufs[0];
	struct tg_match match;
	bool usual = tg_receiver_match(r, mbuf, r->offsets[0], &match) && match.intact;
	if (unlikely(!usual) && !tg_receiver_search(r, mbuf, &match)) {
		tg_receiver_count_foreign(r, mbuf);
		return 1;
	}
	TG_PUBLISH(r->arrived_at, now);
	bool current = r->counting && (match.signature.tag & ~TG_TAG_SENDER) == r->tag &&
	               match.sequence >= match.source->first;
	if (likely(current && match.intact) &&
	    (!r->mix->payloads || tg_mix_payload_holds(r->mix, match.slot, mbuf, match.offset)))
		return 1 + count_current(r, &match, mbufs + 1, count - 1, now);
	count_other(r, &match, mbuf, current, now);
	return 1;
}

void tg_receiver_count(struct tg_receiver *r, struct rte_mbuf **mbufs, unsigned count, uint64_t now)
{
	if (unlikely(now > r->settle_at))
		tg_batch_settle_all(r);
	for (unsigned i = 0; i < count;) {
		if (r->settle_at != UINT64_MAX)
			i += tg_batch_take(r, mbufs + i, count - i, now);
		if (i < count)
			i += count_next(r, mbufs + i, count - i, now);
	}
}
