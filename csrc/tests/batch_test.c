// Senders' frames, scattered over several receivers with every fault, against a plain count.
#include "check.h"

enum { SENDERS = 2, RECEIVERS = 4, FRAMES = 60000, PERIOD = 3, RUN = 5 };
// Each frame's delay is its stream's number of these, plus one.
enum { DELAY = 1000 };

static const uint32_t lengths[PERIOD] = {60, 90, 61};

struct path {
	struct tg_engine *engine;
	struct rte_mempool *pool;
	const uint8_t *streams;
	uint64_t now;
	unsigned waiting[RECEIVERS];
	struct rte_mbuf *queues[RECEIVERS][TG_BURST];
	struct tg_counts expected[PERIOD];
};

static void build(struct path *path, uint32_t n_streams, bool verify)
{
	struct tg_engine *e = path->engine = tg_engine_create(9, 1, 1e9, 1 << 30);
	e->verifies_payload = verify;
	tg_engine_add_port(e, 0, true, false);
	for (unsigned i = 0; i < SENDERS; i++) {
		tg_engine_add_sender(e, 0, 0, path->pool);
		tg_sender_set_frames(e->senders[i], udp_frames(lengths, PERIOD, 10, 10));
		e->senders[i]->ledger->limit += FRAMES;
	}
	for (unsigned i = 0; i < RECEIVERS; i++)
		tg_engine_add_receiver(e, 0, 0, SOCKET_ID_ANY);
	tg_engine_set_mix(e, 0, path->streams, n_streams);
	tg_engine_connect(e);
	for (unsigned i = 0; i < RECEIVERS; i++)
		tg_receiver_start(e->receivers[i], tg_tag(9, 1));
}

// A frame's time is written on arrival, so that its delay is known.
static void receive(struct path *path, unsigned queue)
{
	path->now += 1000;
	for (unsigned i = 0; i < path->waiting[queue]; i++) {
		uint8_t *time =
		        rte_pktmbuf_mtod(path->queues[queue][i], uint8_t *) + SIGNATURE_AT + 8;
		tg_store_be32(time, (uint32_t)path->now - rte_be_to_cpu_32(tg_load32(time)));
	}
	tg_receiver_count(path->engine->receivers[queue], path->queues[queue], path->waiting[queue],
	                  path->now);
	rte_pktmbuf_free_bulk(path->queues[queue], path->waiting[queue]);
	path->waiting[queue] = 0;
}

enum damage { INTACT, CUT, OVERWRITTEN };

static void enqueue(struct path *path, unsigned queue, const struct tg_sender *sender,
                    uint64_t sequence, enum damage damage)
{
	const uint32_t slot = sequence % PERIOD, length = lengths[slot] - (damage == CUT);
	struct rte_mbuf *mbuf = rte_pktmbuf_alloc(path->pool);
	uint8_t *frame = memset(rte_pktmbuf_append(mbuf, (uint16_t)length), 0, length);
	tg_signature_write(frame + SIGNATURE_AT,
	                   (struct tg_signature){.tag = tg_tag(9, 1) | sender->id,
	                                         .sequence = (uint32_t)sequence,
	                                         .time = (path->streams[slot] + 1u) * DELAY});
	frame[length - 1] ^= damage == OVERWRITTEN;
	path->queues[queue][path->waiting[queue]++] = mbuf;
	if (path->waiting[queue] == TG_BURST || rand() % 40 == 0)
		receive(path, queue);
}

// pass sends a frame through the device, which spoils about one in rarity in each way.
static void pass(struct path *path, const struct tg_sender *sender, uint64_t sequence, int rarity)
{
	struct tg_counts *expected = &path->expected[path->streams[sequence % PERIOD]];
	const unsigned queue = (unsigned)rand() % RECEIVERS;
	const int fault = rand() % rarity;
	enum { drop, duplicate, cut, overwrite };
	if (fault == drop)
		return;
	enum damage damage = fault == cut ? CUT : fault == overwrite ? OVERWRITTEN : INTACT;
	enqueue(path, queue, sender, sequence, damage);
	if (damage == CUT || (damage == OVERWRITTEN && path->engine->verifies_payload))
		expected->corrupt++;
	else
		expected->received++;
	if (fault == duplicate) {
		enqueue(path, (unsigned)rand() % RECEIVERS, sender, sequence, INTACT);
		expected->duplicates++;
	}
}

static void check_stream(const struct tg_outcome *got, const struct tg_counts *want, uint64_t delay)
{
	CHECK_EQUAL(got->counts.received, want->received);
	CHECK_EQUAL(got->counts.duplicates, want->duplicates);
	CHECK_EQUAL(got->counts.corrupt, want->corrupt);
	CHECK_EQUAL(got->counts.late + got->counts.foreign, 0);
	CHECK_EQUAL(got->latency.n_buckets, 1);
	CHECK_EQUAL(got->latency.buckets[0].count, want->received);
	CHECK_EQUAL(got->latency.mean, delay);
}

static void check_path(struct rte_mempool *pool, uint32_t n_streams, bool verify, int rarity)
{
	static struct tg_outcome got;
	const uint8_t streams[PERIOD] = {0, (uint8_t)(n_streams - 1), 0};
	struct path path = {.pool = pool, .streams = streams};
	build(&path, n_streams, verify);
	struct tg_engine *e = path.engine;
	for (unsigned i = 0; i < FRAMES; i += RUN)
		for (unsigned s = 0; s < SENDERS; s++)
			for (unsigned j = i; j < i + RUN; j++)
				pass(&path, e->senders[s], e->senders[s]->ledger->first + j,
				     rarity);

	// Past the deadline, the drain must see exact counts.
	uint64_t settled = 0, batched = 0;
	for (unsigned q = 0; q < RECEIVERS; q++) {
		struct tg_receiver *r = e->receivers[q];
		receive(&path, q);
		batched += r->batches[0].count;
		r->deadline = path.now;
		tg_receiver_count(r, NULL, 0, UINT64_MAX - 1);
		settled += r->sources[0].settled + r->sources[1].settled;
		tg_receiver_stop(r);
	}
	CHECK(batched > 0, "no batch was in use");
	CHECK_EQUAL(settled, path.expected[0].received + path.expected[1].received);

	tg_engine_direction(e, 0, &got);
	CHECK_EQUAL(got.counts.received, settled);
	CHECK_EQUAL(got.latency.max, n_streams * DELAY);
	for (unsigned stream = 0; stream < n_streams; stream++) {
		if (n_streams > 1)
			tg_engine_stream(e, 0, stream, &got);
		check_stream(&got, &path.expected[stream], (stream + 1) * DELAY);
	}
	tg_engine_free(e);
}

void test_scattered_frames_are_counted_exactly(void)
{
	struct rte_mempool *pool = new_pool(RECEIVERS * TG_BURST);
	for (uint32_t n_streams = 1; n_streams <= 2; n_streams++) {
		check_path(pool, n_streams, false, 50);
		check_path(pool, n_streams, false, 5000);
		check_path(pool, n_streams, true, 500);
	}
	rte_mempool_free(pool);
}

void test_many_delays_are_added_as_one_is(void)
{
	static struct tg_histogram together, singly;
	static struct tg_latency got, want;
	const struct tg_clock clock = {.nanoseconds = 3 << 15};
	tg_histogram_init(&together);
	tg_histogram_init(&singly);
	for (uint64_t most = 2; most <= 1ull << 32; most *= 2) {
		uint32_t ticks[TG_BATCH_FRAMES - 1];
		for (unsigned i = 0; i < RTE_DIM(ticks); i++) {
			ticks[i] = (uint32_t)(2ull * (unsigned)rand() % most) + i % 2;
			tg_histogram_add(&singly, tg_clock_delay(clock, ticks[i]), 1);
		}
		tg_histogram_add_all(&together, clock, ticks, RTE_DIM(ticks));
		tg_histogram_take((struct tg_histogram *[]){&together}, 1, &got);
		tg_histogram_take((struct tg_histogram *[]){&singly}, 1, &want);
		CHECK(got.min == want.min && got.max == want.max && got.mean == want.mean &&
		              got.n_buckets == want.n_buckets &&
		              !memcmp(got.buckets, want.buckets,
		                      got.n_buckets * sizeof(*got.buckets)),
		      "below %g ticks", (double)most);
	}
}
