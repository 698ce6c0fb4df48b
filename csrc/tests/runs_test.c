#include "check.h"

#include "../runs.h"

static uint32_t below(uint32_t limit)
{
	return (uint32_t)rand() % limit;
}

// draw_layout puts fields, checksums and the signature in that order, with gaps between them.
static struct tg_layout draw_layout(void)
{
	const uint32_t steps[] = {1, 1, 1, 3, 256, 4096, 65536, 70001}, repeats[] = {1, 1, 10, 300};
	struct tg_layout l = {
	        .flows = 1 + below(3000), .n_fields = below(4), .n_checksums = below(5)};
	uint16_t at = 0;
	for (unsigned i = 0; i < l.n_fields; i++, at += 4) {
		at += 2 * below(10);
		bool wide = below(2);
		l.fields[i] = (struct tg_field){.offset = at,
		                                .width = wide ? 4 : 2,
		                                .step = steps[below(wide ? RTE_DIM(steps) : 4)],
		                                .repeat = repeats[below(RTE_DIM(repeats))],
		                                .count = 2 + below(2000)};
	}
	for (unsigned i = 0; i < l.n_checksums; i++, at += 2) {
		at += 2 * below(10);
		l.checksums[i] =
		        (struct tg_checksum){.offset = at, .udp = below(2), .signature = below(2)};
		for (unsigned j = 0; j < l.n_fields; j++)
			l.checksums[i].weight[j] = (int8_t)((int)below(3) - 1);
	}
	l.signature = at + 2 * below(30);
	l.random = l.n_fields > 0 && below(8) == 0;
	return l;
}

// draw_frames gives the same frames for the same seed.
static struct tg_frames *draw_frames(unsigned seed)
{
	srand(seed);
	const uint32_t streams = 1 + below(4), templates = streams * (1 + below(3));
	struct tg_frames *f =
	        tg_frames_create(streams, templates, templates == 1 ? 1 : 1 + below(200));
	for (uint32_t i = 0; i < streams; i++)
		f->layouts[i] = draw_layout();
	for (uint32_t i = 0; i < templates; i++) {
		const struct tg_layout *l = &f->layouts[i % streams];
		uint8_t frame[600];
		for (unsigned at = 0; at < sizeof(frame); at++)
			frame[at] = (uint8_t)(at < l->signature ? (at + seed) % 0x80 : below(256));
		memset(frame + l->signature, 0, TG_SIGNATURE_SIZE);
		// Close to one of the two zeros, where the carries are.
		for (unsigned j = 0; j < l->n_checksums; j++)
			tg_store_be16(frame + l->checksums[j].offset,
			              (uint16_t)((0xffff - 5 + below(10)) % 0xffff +
			                         l->checksums[j].udp));
		tg_frames_set_template(f, i, i % streams, frame,
		                       l->signature + TG_SIGNATURE_SIZE + below(300));
	}
	for (uint32_t i = 0; i < f->n_schedule; i++)
		f->schedule[i] = below(templates);
	tg_frames_seal(f, below(10) / 10.0);
	return f;
}

static void compare(const struct tg_kernels *kernels, unsigned seed, struct rte_mbuf **mbufs)
{
	struct tg_frames *runs = draw_frames(seed), *singles = draw_frames(seed);
	runs->runs->kernels = *kernels;
	tg_runs_free(singles->runs);
	singles->runs = NULL;
	for (uint32_t n = 0; n < 3000;) {
		const unsigned count = below(2) ? TG_BURST : 1 + below(TG_BURST);
		const uint32_t slot = n % runs->n_schedule;
		// The sum of a signature is often close to a carry too.
		struct tg_signature signature = {.sequence = n - 1000};
		signature.time = below(2) ? (uint32_t)rand() : 0x1ffff - n + below(2000);
		tg_frames_stamp(runs, mbufs, count, slot, signature, runs->used);
		tg_frames_stamp(singles, mbufs + TG_BURST, count, slot, signature, singles->used);
		for (unsigned i = 0; i < count; i++, n++) {
			const struct rte_mbuf *got = mbufs[i], *want = mbufs[TG_BURST + i];
			CHECK_EQUAL(got->pkt_len, want->pkt_len);
			CHECK(memcmp(tg_buffer(got), tg_buffer(want),
			             TG_MIN(want->pkt_len, runs->used)) == 0,
			      "seed %u, frame %u", seed, n);
		}
	}
	tg_frames_free(runs);
	tg_frames_free(singles);
}

void test_runs_equal_single_frames(void)
{
	struct rte_mempool *pool = new_pool(2 * TG_BURST);
	struct rte_mbuf *mbufs[2 * TG_BURST];
	rte_pktmbuf_alloc_bulk(pool, mbufs, RTE_DIM(mbufs));
	for (const struct tg_kernels *kernels = tg_kernels(); kernels->mixed != NULL; kernels++)
		for (unsigned seed = 1; seed <= 150; seed++)
			compare(kernels, seed, mbufs);
	rte_mempool_free(pool);
}
