// One sender's frames, handed straight to a receiver.
#include "check.h"

struct bench {
	struct rte_mempool *pool;
	struct tg_engine *engine;
	struct tg_sender *sender;
	struct tg_receiver *receiver;
	uint16_t tpid; // of a tag that deliver adds
};

static const uint16_t tpids[] = {0x8100, 0x88a8, 0x9100};

static struct bench set_up(uint32_t length)
{
	struct bench b = {.pool = new_pool(8), .engine = tg_engine_create(12345, 1, 1e9, 1 << 30)};
	tg_engine_add_port(b.engine, 0, true, false);
	tg_engine_add_sender(b.engine, 0, 0, b.pool);
	tg_engine_add_receiver(b.engine, 0, 0, SOCKET_ID_ANY);
	b.tpid = tpids[0];
	b.sender = b.engine->senders[0];
	b.receiver = b.engine->receivers[0];
	tg_sender_set_frames(b.sender, udp_frames(&length, 1, 10, 10));
	tg_engine_set_mix(b.engine, 0, NULL, 1);
	tg_engine_connect(b.engine);
	tg_sender_plan(b.sender, &(struct tg_trial){.tag = tg_tag(12345, 1)},
	               (struct tg_part){.frames = 1, .interval = 1, .pacing.catch_up = 1});
	b.sender->ledger->limit += 1 << 16;
	tg_receiver_start(b.receiver, tg_tag(12345, 1));
	return b;
}

static void tear_down(struct bench *b)
{
	tg_engine_free(b->engine);
	rte_mempool_free(b->pool);
}

// deliver passes the next frame on with header bytes added or taken behind its MAC addresses,
// and tail bytes added or taken at its end.
static void deliver(struct bench *b, uint32_t tag, int header, int tail)
{
	struct rte_mbuf *mbuf = rte_pktmbuf_alloc(b->pool);
	struct tg_signature signature = {tag, (uint32_t)b->sender->sequence++, 0};
	tg_frames_stamp(b->sender->frames, &mbuf, 1, 0, signature, 2048);
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *);
	memmove(frame + 20 + header, frame + 20, mbuf->pkt_len - 20);
	if (header == 4)
		tg_store_be32(frame + 12, (uint32_t)b->tpid << 16 | 5);
	mbuf->pkt_len = mbuf->data_len = (uint16_t)((int)mbuf->pkt_len + header + tail);
	tg_receiver_count(b->receiver, &mbuf, 1, 0);
	rte_pktmbuf_free(mbuf);
}

// A device may pad a tagged frame so that it still has the minimum size without its tag.
static void check_padding_behind(uint16_t tpid)
{
	struct bench b = set_up(56);
	b.tpid = tpid;
	deliver(&b, b.sender->tag, 4, 4);
	CHECK(b.receiver->tallies->counts.received == 1, "TPID %#x", tpid);
	tear_down(&b);
}

void test_signature_is_found_in_changed_frames(void)
{
	for (unsigned i = 0; i < RTE_DIM(tpids); i++)
		check_padding_behind(tpids[i]);

	struct bench b = set_up(60);
	const uint32_t tag = b.sender->tag;
	const struct tg_counts *counts = &b.receiver->tallies->counts;
	const struct tg_counts *of_no_stream = &b.receiver->seen.counts;
	deliver(&b, tag, 0, 0);
	deliver(&b, tag, 4, 0);   // tagged
	deliver(&b, tag, -4, 4);  // untagged, and padded back to the minimum
	deliver(&b, tag, -4, 0);  // untagged by a device that does not pad
	deliver(&b, tag, 20, 0);  // translated to IPv6
	deliver(&b, tag, 110, 0); // in a tunnel
	deliver(&b, tag, 0, 0);
	CHECK_EQUAL(counts->received, 7);

	deliver(&b, tag, 0, 4);
	deliver(&b, tag, 0, -1);
	deliver(&b, tag, 0, -10); // into the signature
	deliver(&b, tag, 20, 1);
	CHECK_EQUAL(counts->corrupt, 4);
	deliver(&b, tag, 0, -11); // into its sequence number
	CHECK_EQUAL(of_no_stream->corrupt, 1);

	deliver(&b, tg_tag(12345, 0), 0, 0);
	CHECK_EQUAL(counts->late, 1);
	deliver(&b, tg_tag(12344, 1), 0, 0); // another run's
	deliver(&b, tag + 1, 0, 0);          // for another port
	CHECK_EQUAL(of_no_stream->foreign, 2);
	deliver(&b, tag | TG_TAG_MARKER, 0, 0);
	CHECK_EQUAL(counts->received + counts->corrupt + counts->late + of_no_stream->foreign, 14);
	tear_down(&b);
}

// Of the foreign frames, only ARP and ND are passed on to Go.
static void check_neighbor_frames_behind(uint16_t tpid)
{
	enum { type_at = 20, next_header_at = 28, icmp_type_at = 62 };
	uint8_t frame[96] = {[next_header_at] = 58, [icmp_type_at] = 135};
	struct rte_mbuf mbuf = {.buf_addr = frame, .data_len = sizeof(frame)};
	tg_store_be32(frame + 12, (uint32_t)tpid << 16 | 5);
	tg_store_be32(frame + 16, 0x81000006);
	tg_store_be32(frame + type_at, 0x08060000);
	CHECK(tg_is_neighbor_frame(&mbuf), "ARP behind TPID %#x", tpid);
	tg_store_be32(frame + type_at, 0x86dd6000);
	CHECK(tg_is_neighbor_frame(&mbuf), "ND behind TPID %#x", tpid);
	tg_store_be32(frame + type_at, 0x08004500);
	CHECK(!tg_is_neighbor_frame(&mbuf), "IPv4 behind TPID %#x", tpid);
}

void test_random_frames_are_foreign(void)
{
	for (unsigned i = 0; i < RTE_DIM(tpids); i++)
		check_neighbor_frames_behind(tpids[i]);

	enum { frames = 100000 };
	struct bench b = set_up(60);
	for (unsigned i = 0; i < frames; i++) {
		// Exactly as long as the frame, so that the sanitizer sees any read past it.
		uint16_t length = (uint16_t)(1 + rand() % 200);
		uint8_t *bytes = malloc(length);
		static const uint8_t likely_bytes[] = {0x81, 0x00, 0x08, 0x06, 0x86, 0xdd, 58, 135};
		for (unsigned j = 0; j < length; j++)
			bytes[j] = i % 2 ? likely_bytes[rand() % 8] : (uint8_t)rand();
		struct rte_mbuf mbuf = {.buf_addr = bytes, .pkt_len = length, .data_len = length};
		tg_receiver_count(b.receiver, (struct rte_mbuf *[]){&mbuf}, 1, 0);
		free(bytes);
	}
	CHECK_EQUAL(b.receiver->seen.counts.foreign, frames);
	tear_down(&b);
}

void test_histogram_buckets(void)
{
	static struct tg_histogram one, other;
	static struct tg_latency latency;
	struct tg_histogram *both[] = {&one, &other};
	tg_histogram_init(&one);
	tg_histogram_init(&other);
	for (uint64_t delay = 0; delay <= TG_LONGEST_DELAY; delay += 1 + delay / 97) {
		tg_histogram_add(&one, delay, 2);
		tg_histogram_add(&other, delay, 3);
		tg_histogram_take(both, 2, &latency);
		uint64_t value = (uint64_t)latency.buckets[0].value;
		CHECK(latency.n_buckets == 1 && latency.buckets[0].count == 5, "at %g",
		      (double)delay);
		CHECK(value >= delay && value <= delay + delay / 128, "%g as %g", (double)delay,
		      (double)value);
		CHECK(latency.min == delay && latency.max == delay && latency.mean == (double)delay,
		      "at %g", (double)delay);
	}
}
