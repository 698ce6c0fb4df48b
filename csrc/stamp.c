// Writes frames into buffers: in runs where a burst is long enough, and else one by one.
#include "runs.h"

#define MBUF_OFFSET(field) (offsetof(struct rte_mbuf, field) - offsetof(struct rte_mbuf, data_off))
_Static_assert(MBUF_OFFSET(refcnt) == offsetof(struct tg_metadata, refcnt) &&
                       MBUF_OFFSET(nb_segs) == offsetof(struct tg_metadata, nb_segs) &&
                       MBUF_OFFSET(ol_flags) == offsetof(struct tg_metadata, ol_flags) &&
                       MBUF_OFFSET(pkt_len) == offsetof(struct tg_metadata, pkt_len) &&
                       MBUF_OFFSET(data_len) == offsetof(struct tg_metadata, data_len) &&
                       MBUF_OFFSET(hash) == offsetof(struct tg_metadata, hash),
               "struct rte_mbuf has changed; struct tg_metadata must follow it");

static inline void copy_blocks(uint8_t *frame, const struct tg_template *t, uint32_t from,
                               uint32_t dirty)
{
	for (uint32_t at = from, end = TG_MIN(t->length, dirty); at < end; at += TG_BLOCK)
		memcpy(frame + at, t->data + at, TG_BLOCK);
}

static __rte_always_inline void write_frame(struct rte_mbuf *mbuf, const struct tg_template *t,
                                            const struct tg_layout *l,
                                            struct tg_signature signature, uint32_t dirty)
{
	uint8_t *frame = tg_buffer(mbuf);
	tg_set_metadata(mbuf, &t->metadata);
	memcpy(frame, t->data, TG_BLOCK);
	copy_blocks(frame, t, TG_BLOCK, dirty);
	tg_layout_write(l, frame, signature);
	for (unsigned i = 0, n = l->n_checksums; i < n; i++) {
		const struct tg_checksum *c = &l->checksums[i];
		uint32_t sum =
		        (uint32_t)((t->sums[i] + tg_checksum_growth(l, i, signature)) % 0xffff);
		tg_store_be16(frame + c->offset, (uint16_t)(sum || c->udp ? ~sum : 0));
	}
}

// turns_within gives how many of count turns come at most so many slots after the first.
static inline unsigned turns_within(const struct tg_turn *turns, unsigned count, uint32_t slots)
{
	while (unlikely(turns[count - 1].slot - turns[0].slot > slots))
		count--;
	return count;
}

// steps_within gives how many of count values, a step apart, lie at most room above the first.
static inline unsigned steps_within(unsigned count, uint32_t step, uint32_t room)
{
	return likely(step * (count - 1) <= room) ? count : room / step + 1;
}

// start_run writes the changes of a run's first frame, and gives how many of count turns the run
// takes. It ends before a word of the changes would wrap.
static inline unsigned start_run(struct tg_stream *s, const struct tg_turn *turns, unsigned count,
                                 struct tg_signature signature)
{
	const struct tg_layout *l = s->layout;
	count = turns_within(turns, count, ~signature.sequence & 0xffff);
	for (unsigned i = 0; i < l->n_fields; i++)
		count = steps_within(count, l->fields[i].stride & 0xffff,
		                     ~tg_field_value(l, i) & 0xffff);
	tg_layout_write(l, s->changes, signature);
	for (unsigned i = 0; i < l->n_checksums; i++) {
		const struct tg_checksum *c = &l->checksums[i];
		uint32_t growth = (uint32_t)(tg_checksum_growth(l, i, signature) % 0xffff);
		uint32_t room = 0xffff - growth;
		tg_store_be16(s->changes + c->offset, (uint16_t)room); // which is minus the growth
		if (c->signature) {
			count = turns_within(turns, count, room);
			room -= turns[count - 1].slot - turns[0].slot;
		}
		count = steps_within(count, (uint32_t)abs(c->stride),
		                     c->stride < 0 ? growth : room);
	}
	return count;
}

static inline void write_run(tg_kernel *kernel, const struct tg_stream *s,
                             const struct tg_turn *turns, unsigned count, struct rte_mbuf **mbufs,
                             uint32_t dirty)
{
	for (unsigned block = 0; block < s->n_blocks; block++)
		kernel(s, block, turns, count, mbufs);
	const uint32_t written = s->n_blocks * TG_BLOCK;
	if (TG_MIN(s->longest, dirty) <= written)
		return;
	for (unsigned i = 0; i < count; i++)
		copy_blocks(tg_buffer(mbufs[turns[i].slot - turns[0].slot]),
		            turns[i].head->template, written, dirty);
}

// stamp_stream makes one stream's frames of a burst.
static inline void stamp_stream(tg_kernel *kernel, struct tg_stream *s, struct rte_mbuf **mbufs,
                                unsigned count, uint32_t slot, struct tg_signature signature,
                                uint32_t dirty)
{
	struct tg_layout *l = s->layout;
	const uint32_t first_sequence = signature.sequence;
	const struct tg_turn *turn = s->turns + s->turns_before[slot];
	const struct tg_turn *end = s->turns + s->turns_before[slot + count];
	while (turn < end) {
		const uint32_t place = turn->slot - slot;
		unsigned run = TG_MIN((uint32_t)(end - turn), l->length - l->ahead);
		signature.sequence = first_sequence + place;
		if (run >= TG_SHORTEST_RUN) {
			run = start_run(s, turn, run, signature);
			write_run(kernel, s, turn, run, mbufs + place, dirty);
		} else {
			run = 1;
			write_frame(mbufs[place], turn->head->template, l, signature, dirty);
		}
		tg_layout_advance(l, run);
		turn += run;
	}
}

void tg_frames_stamp(struct tg_frames *f, struct rte_mbuf **mbufs, unsigned count, uint32_t slot,
                     struct tg_signature signature, uint32_t dirty)
{
	struct tg_runs *r = f->runs;
	if (r != NULL && count >= TG_SHORTEST_RUN * r->n_streams) {
		tg_kernel *kernel = f->n_schedule == 1 ? r->kernels.uniform : r->kernels.mixed;
		for (uint32_t i = 0; i < r->n_streams; i++)
			stamp_stream(kernel, &r->streams[i], mbufs, count, slot, signature, dirty);
		return;
	}
	for (unsigned i = 0; i < count; i++) {
		const struct tg_template *t = &f->templates[f->schedule[slot]];
		write_frame(mbufs[i], t, t->layout, signature, dirty);
		tg_layout_advance(t->layout, 1);
		signature.sequence++;
		if (++slot == f->n_schedule)
			slot = 0;
	}
}

void tg_frames_stamp_marker(const struct tg_frames *f, struct rte_mbuf *mbuf,
                            struct tg_signature signature, uint32_t dirty)
{
	const struct tg_template *t =
	        &f->templates[f->schedule[signature.sequence % f->n_schedule]];
	struct tg_layout layout = *t->layout;
	// A prime, to scatter them.
	tg_layout_seek(&layout, signature.sequence * 2654435761u % layout.flows);
	write_frame(mbuf, t, &layout, signature, dirty);
}
