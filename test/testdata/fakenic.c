// A pair of made-up PCI NICs with the habits of real drivers, cabled through a device. Preloaded
// into tgsearch, it stands in for DPDK's ethdev calls, and keeps DPDK off the real PCI bus.
//
// The variable HABITS holds words of the form key=value; struct habits has the keys.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <net/if.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <rte_ethdev.h>
#include <rte_spinlock.h>

enum { PORTS = 2, QUEUES = 8, RING = 4096, REFILL = 32 };

static struct habits {
	long mbps;      // line rate
	long burst;     // most frames of a receive call
	long lag;       // sent mbufs are freed only when the ring is nearly full
	long ring;      // most receive descriptors
	long rings;     // how many times as many mbufs a receive queue takes
	long hold_us;   // received frames show only this often
	long stats_ms;  // time to read the counters, and a tenth of that for the link
	long link_ms;   // the link is down for so long after the start
	long notsup;    // no MTU, promiscuous mode or flow control
	long pause_pps; // the device pauses each port down to this rate
	long drop;      // the device drops one frame in so many, in the middle of that period
	long bus;       // the NIC misses one frame in so many, whatever room its ring has
	long missed;    // so many foreign frames are missed along with the first test frame
	long kernel;    // the MTU goes to the kernel's interface tgN
} habits = {.mbps = 10000, .burst = 64, .ring = RING, .rings = 1};

struct queue {
	struct rte_mempool *pool;
	uint64_t size, freed, done, shown, posted; // each index follows the next
	uint64_t shown_at;
	struct rte_mbuf *mbufs[RING];
	uint64_t times[RING];
};

static struct nic {
	char address[32];
	unsigned n_queues;
	struct queue rx[QUEUES], tx[QUEUES];
	void *rx_data[QUEUES], *tx_data[QUEUES];
	uint64_t up_at, frames, imissed;
	double wire_free_at;
	struct rte_eth_fc_conf flow_control;
} nics[PORTS];

static unsigned n_nics;
static rte_spinlock_t lock;
static void *no_callbacks[QUEUES];

static uint64_t microseconds(long count)
{
	return rte_get_tsc_hz() * (uint64_t)count / 1000000;
}
static bool strikes(long period, uint64_t frame)
{
	return period && frame % period == (uint64_t)period / 2;
}
static bool is_up(const struct nic *nic, uint64_t now)
{
	return nic->up_at && now >= nic->up_at;
}

static void deliver(struct nic *from, const struct rte_mbuf *frame, uint64_t now)
{
	enum { udp_ports = 34 };
	struct nic *to = &nics[(from - nics + 1) % n_nics];
	const uint8_t *bytes = rte_pktmbuf_mtod(frame, const uint8_t *);
	uint64_t number = from->frames++;
	to->imissed += number == 0 ? habits.missed : 0;
	if (!is_up(from, now) || !is_up(to, now) || strikes(habits.drop, number))
		return;
	struct queue *q = &to->rx[(bytes[udp_ports + 1] + bytes[udp_ports + 3]) % to->n_queues];
	if (q->done == q->posted || strikes(habits.bus, number)) {
		to->imissed++;
		return;
	}
	memcpy(rte_pktmbuf_append(q->mbufs[q->done++ % RING], frame->data_len), bytes,
	       frame->data_len);
}

// transmit puts frames on the wire as their time comes, and only then reads them.
static void transmit(struct nic *nic, uint64_t now)
{
	const double hz = (double)rte_get_tsc_hz(), layer1 = 24;
	for (unsigned i = 0, idle = 0; idle < nic->n_queues; i++) {
		struct queue *q = &nic->tx[i % nic->n_queues];
		idle++;
		if (q->done == q->posted)
			continue;
		const struct rte_mbuf *frame = q->mbufs[q->done % RING];
		double time = (frame->pkt_len + layer1) * 8 * hz / ((double)habits.mbps * 1e6);
		if (habits.pause_pps)
			time = RTE_MAX(time, hz / (double)habits.pause_pps);
		double end = RTE_MAX(nic->wire_free_at, (double)q->times[q->done % RING]) + time;
		if (end > (double)now)
			return;
		nic->wire_free_at = end;
		deliver(nic, frame, now);
		q->done++;
		idle = 0;
	}
}

static uint64_t enter(void)
{
	rte_spinlock_lock(&lock);
	uint64_t now = rte_rdtsc();
	for (unsigned i = 0; i < n_nics; i++)
		transmit(&nics[i], now);
	return now;
}

static void refill(struct queue *q)
{
	for (struct rte_mbuf *mbuf;
	     q->posted - q->freed < q->size && (mbuf = rte_pktmbuf_alloc(q->pool));)
		q->mbufs[q->posted++ % RING] = mbuf;
}

static uint16_t receive(void *queue, struct rte_mbuf **mbufs, uint16_t most)
{
	struct queue *q = queue;
	uint64_t now = enter();
	if (now >= q->shown_at + microseconds(habits.hold_us)) {
		q->shown = q->done;
		q->shown_at = now;
	}
	uint16_t count = 0;
	while (count < most && count < habits.burst && q->freed < q->shown)
		mbufs[count++] = q->mbufs[q->freed++ % RING];
	if (q->size - (q->posted - q->freed) >= REFILL)
		refill(q);
	rte_spinlock_unlock(&lock);
	return count;
}

static uint16_t send_frames(void *queue, struct rte_mbuf **mbufs, uint16_t most)
{
	struct queue *q = queue;
	uint64_t now = enter();
	while (q->freed < q->done && (!habits.lag || q->posted - q->freed + most > q->size))
		rte_pktmbuf_free(q->mbufs[q->freed++ % RING]);
	uint16_t count = 0;
	for (; count < most && q->posted - q->freed < q->size; count++) {
		q->times[q->posted % RING] = now;
		q->mbufs[q->posted++ % RING] = mbufs[count];
	}
	rte_spinlock_unlock(&lock);
	return count;
}

static void read_habits(void)
{
#define HABIT(key) sscanf(word, #key "=%ld", &habits.key)
	for (char *word = strtok(strdup(getenv("HABITS")), " "); word; word = strtok(NULL, " "))
		if (!(HABIT(mbps) || HABIT(burst) || HABIT(lag) || HABIT(ring) || HABIT(rings) ||
		      HABIT(hold_us) || HABIT(stats_ms) || HABIT(link_ms) || HABIT(notsup) ||
		      HABIT(pause_pps) || HABIT(drop) || HABIT(bus) || HABIT(missed) ||
		      HABIT(kernel)))
			abort();
}

int rte_eal_init(int argc, char **argv)
{
	read_habits();
	for (int i = 1; i < argc; i++) {
		if (strcmp(argv[i], "-a") != 0)
			continue;
		nics[n_nics].flow_control.mode = RTE_ETH_FC_FULL;
		sscanf(argv[i + 1], "%31[^,]", nics[n_nics++].address);
		argv[i] = argv[i + 1] = "--no-pci";
	}
	return ((int (*)(int, char **))dlsym(RTLD_NEXT, "rte_eal_init"))(argc, argv);
}

int rte_eth_dev_is_valid_port(uint16_t port)
{
	return port < n_nics;
}
const char *rte_dev_name(const struct rte_device *device)
{
	return (const char *)device;
}

int rte_eth_dev_info_get(uint16_t port, struct rte_eth_dev_info *info)
{
	*info = (struct rte_eth_dev_info){.device = (struct rte_device *)nics[port].address,
	                                  .driver_name = "net_fake",
	                                  .max_rx_queues = QUEUES,
	                                  .max_tx_queues = QUEUES,
	                                  .max_mtu = 9710,
	                                  .speed_capa = rte_eth_speed_bitflag(
	                                          (uint32_t)habits.mbps, RTE_ETH_LINK_FULL_DUPLEX)};
	return 0;
}

int rte_eth_dev_fw_version_get(uint16_t port, char *version, size_t size)
{
	return snprintf(version, size, "1.%u", port) < 0;
}

int rte_eth_dev_configure(uint16_t port, uint16_t rx, uint16_t tx, const struct rte_eth_conf *conf)
{
	nics[port].n_queues = rx;
	return 0;
}

int rte_eth_dev_adjust_nb_rx_tx_desc(uint16_t port, uint16_t *rx, uint16_t *tx)
{
	*rx = (uint16_t)RTE_MIN((long)*rx, habits.ring);
	return 0;
}

int rte_eth_rx_queue_setup(uint16_t port, uint16_t queue, uint16_t size, unsigned node,
                           const struct rte_eth_rxconf *conf, struct rte_mempool *pool)
{
	struct queue *q = nics[port].rx_data[queue] = &nics[port].rx[queue];
	q->pool = pool;
	q->size = size;
	refill(q);
	for (long taken = size; taken < habits.rings * size && rte_pktmbuf_alloc(pool); taken++)
		;
	return 0;
}

int rte_eth_tx_queue_setup(uint16_t port, uint16_t queue, uint16_t size, unsigned node,
                           const struct rte_eth_txconf *conf)
{
	nics[port].tx_data[queue] = &nics[port].tx[queue];
	nics[port].tx[queue].size = size;
	return 0;
}

int rte_eth_dev_start(uint16_t port)
{
	nics[port].up_at = rte_rdtsc() + microseconds(1000 * habits.link_ms);
	rte_eth_fp_ops[port] = (struct rte_eth_fp_ops){.rx_pkt_burst = receive,
	                                               .tx_pkt_burst = send_frames,
	                                               .rxq = {nics[port].rx_data, no_callbacks},
	                                               .txq = {nics[port].tx_data, no_callbacks}};
	return 0;
}

int rte_eth_dev_stop(uint16_t port)
{
	return 0;
}

int rte_eth_dev_close(uint16_t port)
{
	if (habits.kernel && nics[port].flow_control.mode != RTE_ETH_FC_FULL)
		fprintf(stderr, "port %u is left without flow control\n", port);
	return 0;
}

int rte_eth_link_get_nowait(uint16_t port, struct rte_eth_link *link)
{
	if (habits.stats_ms)
		usleep((useconds_t)(100 * habits.stats_ms));
	link->link_status = is_up(&nics[port], rte_rdtsc());
	link->link_speed = link->link_status ? (uint32_t)habits.mbps : 0;
	return 0;
}

int rte_eth_stats_get(uint16_t port, struct rte_eth_stats *stats)
{
	if (habits.stats_ms)
		usleep((useconds_t)(1000 * habits.stats_ms));
	stats->imissed = __atomic_load_n(&nics[port].imissed, __ATOMIC_RELAXED);
	return 0;
}

int rte_eth_xstats_get_id_by_name(uint16_t port, const char *name, uint64_t *id)
{
	return -EINVAL;
}

int rte_eth_macaddr_get(uint16_t port, struct rte_ether_addr *address)
{
	*address = (struct rte_ether_addr){{2, 0xfa, 0, 0, 0, (uint8_t)port}};
	return 0;
}

static int supported(void)
{
	return habits.notsup ? -ENOTSUP : 0;
}
int rte_eth_promiscuous_enable(uint16_t port)
{
	return supported();
}
int rte_eth_allmulticast_enable(uint16_t port)
{
	return supported();
}

int rte_eth_dev_set_mtu(uint16_t port, uint16_t mtu)
{
	if (!habits.kernel)
		return supported();
	struct ifreq request = {.ifr_mtu = mtu};
	snprintf(request.ifr_name, IFNAMSIZ, "tg%u", port);
	return ioctl(socket(AF_UNIX, SOCK_DGRAM, 0), SIOCSIFMTU, &request);
}

int rte_eth_dev_flow_ctrl_get(uint16_t port, struct rte_eth_fc_conf *conf)
{
	*conf = nics[port].flow_control;
	return supported();
}

int rte_eth_dev_flow_ctrl_set(uint16_t port, struct rte_eth_fc_conf *conf)
{
	nics[port].flow_control = *conf;
	return supported();
}
