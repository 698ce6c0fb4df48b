// Measures what a receiver spends on a frame when RSS scatters senders over 8 queues, against one
// queue that gets all of a sender's frames, and fails if the required share is missed.
//
// Two threads on two CPUs each poll one queue through the worker's own code. In each round they
// first write their frames, so that those are in their caches, and then receive at the same time.
// The other six queues' frames never arrive: each thread bears the load of one receiver of eight.
#include "../../csrc/tests/check.h"

#include <sched.h>

#include <rte_eth_ring.h>
#include <rte_ethdev.h>
#include <rte_launch.h>

#define REQUIRED 0.60

enum {
	THREADS = 2,
	QUEUES = 8,
	BURST = 18,         // a microsecond of one of 8 senders at 100 Gbit/s
	ROUND_FRAMES = 256, // of one thread, on average
	RING_SIZE = 512,
	ROUNDS = 64,  // in a sample; enough to settle every batch several times
	SAMPLES = 501 // of each case, in turns
};

struct bench_case {
	const char *name;
	unsigned senders, queues;
	struct tg_engine *engines[THREADS]; // the same one twice, if it has several queues
	uint64_t written[THREADS];          // frames
	uint64_t bursts[THREADS];
	double cycles[THREADS][SAMPLES]; // per frame
};

static struct bench_case cases[] = {
        {.name = "one queue", .senders = 1, .queues = 1},
        {.name = "1 sender over 8 queues", .senders = 1, .queues = QUEUES},
        {.name = "8 senders over 8 queues", .senders = QUEUES, .queues = QUEUES},
};

// Each thread has a pool, and a port whose only receive queue is its ring.
static struct rte_mempool *pools[THREADS];
static struct rte_ring *rings[THREADS];
static uint16_t ports[THREADS];

static void open_port(unsigned thread)
{
	char name[16];
	snprintf(name, sizeof(name), "bench%u", thread);
	pools[thread] = rte_pktmbuf_pool_create(name, 4 * RING_SIZE, RING_SIZE, 0,
	                                        RTE_PKTMBUF_HEADROOM + 128, SOCKET_ID_ANY);
	rings[thread] =
	        rte_ring_create(name, RING_SIZE, SOCKET_ID_ANY, RING_F_SP_ENQ | RING_F_SC_DEQ);
	if (pools[thread] == NULL || rings[thread] == NULL)
		rte_exit(1, "out of memory\n");
	ports[thread] = (uint16_t)rte_eth_from_ring(rings[thread]);
	rte_eth_dev_configure(ports[thread], 1, 0, &(struct rte_eth_conf){0});
	rte_eth_rx_queue_setup(ports[thread], 0, RING_SIZE, 0, NULL, pools[thread]);
	rte_eth_dev_start(ports[thread]);
}

static struct tg_engine *build(const struct bench_case *c, unsigned first_thread)
{
	struct tg_engine *e =
	        tg_engine_create(1, 1, (double)rte_get_tsc_hz(), tg_microseconds(8000000));
	tg_engine_add_port(e, 0, true, false);
	for (unsigned i = 0; i < c->senders; i++) {
		if (!tg_engine_add_sender(e, 0, 0, pools[0]))
			rte_exit(1, "out of memory\n");
		tg_sender_set_frames(e->senders[i], udp_frames((uint32_t[]){60}, 1, 10, 10));
		e->senders[i]->ledger->limit += 1u << 31;
	}
	for (unsigned i = 0; i < c->queues; i++) {
		tg_engine_add_receiver(e, 0, ports[(first_thread + i) % THREADS], SOCKET_ID_ANY);
		e->receivers[i]->queue = 0;
	}
	tg_engine_set_mix(e, 0, NULL, 1);
	tg_engine_connect(e);
	for (unsigned i = 0; i < c->queues; i++)
		tg_receiver_start(e->receivers[i], tg_tag(1, 1));
	return e;
}

static struct tg_receiver *receiver_of(const struct bench_case *c, unsigned thread)
{
	return c->engines[thread]->receivers[thread % c->queues];
}

// queue_of stands for RSS over many flows: no branch predictor can learn it.
static unsigned queue_of(uint64_t frame, unsigned queues)
{
	frame *= 0x9e3779b97f4a7c15;
	frame = (frame ^ frame >> 32) * 0xd6e8feb86659fd93;
	return (unsigned)(frame >> 40) % queues;
}

// write_round puts a thread's share of the next bursts in its ring, and gives how many that is.
static unsigned write_round(struct bench_case *c, unsigned thread)
{
	const struct tg_engine *e = c->engines[thread];
	const unsigned bursts = ROUND_FRAMES * c->queues / BURST;
	const uint64_t now = rte_rdtsc();
	unsigned frames = 0;
	for (unsigned i = 0; i < bursts; i++) {
		const uint64_t burst = c->bursts[thread] + i;
		const struct tg_sender *sender = e->senders[burst % c->senders];
		const uint64_t first = sender->ledger->first + burst / c->senders * BURST;
		const uint64_t sent_at = now - (bursts - i) * e->microsecond / c->senders;
		for (unsigned j = 0; j < BURST; j++) {
			if (queue_of(burst * BURST + j, c->queues) != thread % c->queues)
				continue;
			struct rte_mbuf *mbuf = rte_pktmbuf_alloc(pools[thread]);
			struct tg_signature signature = {
			        .tag = tg_tag(1, 1) | sender->id,
			        .sequence = (uint32_t)(first + j),
			        .time = (uint32_t)(sent_at >> e->clock.shift)};
			tg_signature_write((uint8_t *)rte_pktmbuf_append(mbuf, 60) + SIGNATURE_AT,
			                   signature);
			frames += rte_ring_enqueue(rings[thread], mbuf) == 0;
		}
	}
	c->bursts[thread] += bursts;
	c->written[thread] += frames;
	return frames;
}

static void await_other_thread(uint64_t *meetings)
{
	static uint64_t arrivals TG_OWN_LINE;
	__atomic_add_fetch(&arrivals, 1, __ATOMIC_ACQ_REL);
	*meetings += 1;
	while (TG_OBSERVE(arrivals) < THREADS * *meetings)
		rte_pause();
}

static double sample(struct bench_case *c, unsigned thread, uint64_t *meetings)
{
	uint64_t cycles = 0, frames = 0;
	for (unsigned round = 0; round < ROUNDS; round++) {
		unsigned left = write_round(c, thread);
		frames += left;
		await_other_thread(meetings);
		const uint64_t start = rte_rdtsc_precise();
		while (left > 0)
			left -= tg_receiver_poll(receiver_of(c, thread), start);
		if (round == ROUNDS - 1) // so that no frame goes unpaid for
			tg_batch_settle_all(receiver_of(c, thread));
		cycles += rte_rdtsc_precise() - start;
	}
	return (double)cycles / (double)frames;
}

static int run(void *unused)
{
	(void)unused;
	const unsigned thread = rte_lcore_id();
	uint64_t meetings = 0;
	for (unsigned i = 0; i < SAMPLES; i++)
		for (struct bench_case *c = cases; c < cases + RTE_DIM(cases); c++)
			c->cycles[thread][i] = sample(c, thread, &meetings);
	return 0;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(double *values)
{
	qsort(values, SAMPLES, sizeof(*values), compare);
	return values[SAMPLES / 2];
}

// report takes the share sample by sample, so that a slow spell of the machine hits both alike.
static bool report(const struct bench_case *c)
{
	double cycles[SAMPLES], shares[SAMPLES];
	for (unsigned i = 0; i < SAMPLES; i++) {
		cycles[i] = (c->cycles[0][i] + c->cycles[1][i]) / THREADS;
		shares[i] = (cases->cycles[0][i] + cases->cycles[1][i]) / THREADS / cycles[i];
	}
	for (unsigned thread = 0; thread < THREADS; thread++)
		if (receiver_of(c, thread)->tallies->counts.received != c->written[thread])
			rte_exit(1, "%s: not every frame was counted\n", c->name);
	const double share = median(shares);
	printf("%-26s %7.1f", c->name, median(cycles));
	if (c != cases)
		printf(" %6.2f %9.2f%s", share, REQUIRED, share < REQUIRED ? "  MISSED" : "");
	printf("\n");
	return share >= REQUIRED;
}

static void start_dpdk(void)
{
	cpu_set_t allowed;
	int cpus[THREADS], found = 0;
	sched_getaffinity(0, sizeof(allowed), &allowed);
	for (int cpu = 0; cpu < CPU_SETSIZE && found < THREADS; cpu++)
		if (CPU_ISSET(cpu, &allowed))
			cpus[found++] = cpu;
	if (found < THREADS)
		rte_exit(1, "this benchmark needs two CPUs\n");
	char lcores[32];
	snprintf(lcores, sizeof(lcores), "0@%d,1@%d", cpus[0], cpus[1]);
	char *args[] = {"benchrss",       "--no-pci", "--no-huge", "--no-shconf",
	                "--no-telemetry", "-m",       "128",       "--log-level",
	                "*:error",        "--lcores", lcores};
	if (rte_eal_init(RTE_DIM(args), args) < 0)
		exit(1);
}

int main(void)
{
	start_dpdk();
	for (unsigned thread = 0; thread < THREADS; thread++)
		open_port(thread);
	for (struct bench_case *c = cases; c < cases + RTE_DIM(cases); c++) {
		c->engines[0] = build(c, 0);
		c->engines[1] = c->queues > 1 ? c->engines[0] : build(c, 1);
	}
	rte_eal_mp_remote_launch(run, NULL, CALL_MAIN);
	rte_eal_mp_wait_lcore();

	printf("\n%-26s %7s %6s %9s\n", "receiving, two threads", "cycles", "share", "required");
	bool met = true;
	for (const struct bench_case *c = cases; c < cases + RTE_DIM(cases); c++)
		met &= report(c);
	rte_eal_cleanup();
	return !met;
}
