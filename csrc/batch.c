#include "receiver.h"

// About a millisecond: far less than a sender takes to go round its ledger.
#define LONGEST_OPEN_CYCLES (1u << 21)

void tg_batch_open(struct tg_receiver *r, unsigned source, uint64_t now)
{
	struct tg_batch *batch = &r->batches[source];
	uint64_t next = r->sources[source].next;
	batch->next = next % 64;
	// Receivers that begin together would all come for the ledger together, time after time. So
	// the first batch is shorter by a part that the clock's low bits choose.
	if (r->settle_at == UINT64_MAX)
		batch->next += 64 * (now % 61);
	batch->base = next - batch->next;
	batch->slot = tg_mix_slot(r->mix, batch->base);
	batch->tails = r->mix->tails + batch->slot;
	// From the deadline on, the drain needs settled counts, and frames are in flight.
	r->settle_at = TG_MIN(r->settle_at, TG_MIN(now + LONGEST_OPEN_CYCLES, r->deadline));
}

static __rte_always_inline unsigned take(const struct tg_receiver *r, struct rte_mbuf **mbufs,
                                         unsigned count, uint64_t now, bool verify)
{
	struct tg_batch *const batches = r->batches;
	const uint32_t first_tag = r->tag + r->first_source, n_sources = r->n_sources;
	const uint32_t time = (uint32_t)(now >> r->clock.shift);
	const unsigned offset = r->offsets[0];
	unsigned i;
	for (i = 0; i < count; i++) {
		const struct rte_mbuf *mbuf = mbufs[i];
		if (unlikely(mbuf->data_len < offset + TG_SIGNATURE_SIZE))
			break;
		struct tg_signature s =
		        tg_signature_read(rte_pktmbuf_mtod(mbuf, const uint8_t *) + offset);
		if (unlikely(s.tag - first_tag >= n_sources))
			break;
		struct tg_batch *batch = &batches[s.tag - first_tag];
		uint32_t at = s.sequence - (uint32_t)batch->base, taken = batch->count;
		if (unlikely(at < batch->next || at >= TG_BATCH_SPAN || taken == TG_BATCH_FRAMES ||
		             mbuf->pkt_len != offset + batch->tails[at]))
			break;
		if (verify && !tg_mix_payload_holds(r->mix, batch->slot + at, mbuf, offset))
			break;
		batch->next = at + 1;
		batch->count = taken + 1;
		batch->bits[at / 64] |= 1ull << at % 64;
		batch->ticks[taken] = time - s.time;
	}
	return i;
}

unsigned tg_batch_take(struct tg_receiver *r, struct rte_mbuf **mbufs, unsigned count, uint64_t now)
{
	unsigned taken = r->mix->payloads ? take(r, mbufs, count, now, true)
	                                  : take(r, mbufs, count, now, false);
	if (taken == 0)
		return 0;
	r->seen.last_at = now;
	TG_PUBLISH(r->arrived_at, now);
	for (uint32_t i = 0; i < r->n_sources; i++) {
		const struct tg_batch *batch = &r->batches[i];
		struct tg_source *source = &r->sources[i];
		if (batch->count > 0) {
			TG_PUBLISH(source->next, batch->base + batch->next);
			TG_PUBLISH(source->received, source->settled + batch->count);
		}
	}
	return taken;
}

// The compiler's own prefetch fetches a line to share it, as the build names no CPU that can do
// more.
static inline void prefetch_to_write(const struct tg_page *page)
{
#ifdef __x86_64__
	asm volatile("prefetchw %0" : : "m"(page->lap));
#else
	__builtin_prefetch(page, 1);
#endif
}

// enter marks a batch in the ledger, and says whether all its frames were fresh.
static bool enter(struct tg_ledger *ledger, const struct tg_batch *batch, unsigned words,
                  struct tg_arrivals *arrivals)
{
	const uint64_t first = batch->base / 64;
	uint64_t odd = 0;
	rte_spinlock_lock(&ledger->lock);
	// Other cores wrote these lines last, so fetch them side by side. Before the lock, that
	// would take them from the core that holds it.
	for (unsigned i = 0; i < words; i += TG_PAGE_WORDS)
		prefetch_to_write(tg_ledger_page(ledger, first + i));
	for (unsigned i = 0; i < words; i++) {
		arrivals[i] = tg_ledger_mark_word(ledger, first + i, batch->bits[i]);
		odd |= arrivals[i].fresh ^ batch->bits[i];
	}
	rte_spinlock_unlock(&ledger->lock);
	return odd == 0;
}

// count_each counts a batch frame by frame, and gives how many were fresh.
static unsigned count_each(struct tg_receiver *r, const struct tg_batch *batch, unsigned words,
                           const struct tg_arrivals *arrivals)
{
	const uint32_t *ticks = batch->ticks;
	unsigned fresh = 0;
	for (unsigned i = 0; i < words; i++) {
		const uint32_t slot = batch->slot + 64 * i;
		for (uint64_t bits = batch->bits[i]; bits != 0; bits &= bits - 1, ticks++) {
			unsigned bit = __builtin_ctzll(bits);
			struct tg_tally *tally = &r->tallies[tg_mix_stream(r->mix, slot + bit)];
			if (likely(arrivals[i].fresh >> bit & 1)) {
				uint64_t delay = tg_clock_delay(r->clock, *ticks);
				tally->counts.received++;
				tg_histogram_add(&tally->histogram, delay, 1);
				tg_receiver_note_delay(r, delay);
				fresh++;
			} else if (arrivals[i].duplicate >> bit & 1) {
				tally->counts.duplicates++;
			} else {
				tally->counts.late++;
			}
		}
	}
	return fresh;
}

void tg_batch_settle(struct tg_receiver *r, unsigned index)
{
	struct tg_batch *batch = &r->batches[index];
	struct tg_source *source = &r->sources[index];
	const unsigned words = (batch->next + 63) / 64;
	unsigned fresh = batch->count;
	batch->next = TG_BATCH_SPAN;
	if (fresh == 0)
		return;

	struct tg_arrivals arrivals[TG_BATCH_SPAN / 64];
	if (enter(source->ledger, batch, words, arrivals) && r->mix->n_streams == 1) {
		struct tg_tally *tally = r->tallies;
		tally->counts.received += fresh;
		tg_histogram_add_all(&tally->histogram, r->clock, batch->ticks, fresh);
		tg_receiver_note_delay(r, tally->histogram.max);
	} else {
		fresh = count_each(r, batch, words, arrivals);
	}
	memset(batch->bits, 0, words * sizeof(batch->bits[0]));
	batch->count = 0;
	tg_source_settle(source, fresh);
}

void tg_batch_settle_all(struct tg_receiver *r)
{
	for (uint32_t i = 0; r->batches != NULL && i < r->n_sources; i++)
		tg_batch_settle(r, i);
	r->settle_at = UINT64_MAX;
}
