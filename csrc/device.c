#include "device.h"

struct tg_device *tg_device_create(const struct tg_device_spec *spec)
{
	struct tg_device *d = tg_alloc(sizeof(*d), SOCKET_ID_ANY);
	if (d == NULL)
		return NULL;
	d->spec = *spec;
	d->faulty = spec->drop || spec->duplicate || spec->reorder || spec->truncate ||
	            spec->overwrite || spec->foreign || spec->hold;
	return d;
}

static bool create_line(struct tg_line *line, uint32_t capacity)
{
	line->mask = capacity - 1;
	line->mbufs = tg_alloc(capacity * sizeof(*line->mbufs), SOCKET_ID_ANY);
	line->times = tg_alloc(capacity * sizeof(*line->times), SOCKET_ID_ANY);
	return line->mbufs && line->times;
}

static void free_line(struct tg_line *line)
{
	while (line->head != line->tail)
		rte_pktmbuf_free(line->mbufs[line->head++ & line->mask]);
	tg_free(line->mbufs);
	tg_free(line->times);
}

bool tg_device_connect(struct tg_device *d, unsigned index, struct rte_ring **in, unsigned n_in,
                       struct rte_ring **out, unsigned n_out)
{
	struct tg_lane *lane = &d->lanes[index];
	lane->n_in = n_in;
	lane->n_out = n_out;
	memcpy(lane->in, in, n_in * sizeof(*in));
	memcpy(lane->out, out, n_out * sizeof(*out));
	for (unsigned i = 0; i < n_out; i++)
		if (!create_line(&lane->lines[i], d->spec.capacity))
			return false;
	return !d->spec.hold || create_line(&lane->held, d->spec.capacity);
}

void tg_device_free(struct tg_device *d)
{
	for (unsigned i = 0; d != NULL && i < d->spec.ports; i++) {
		for (unsigned j = 0; j < d->lanes[i].n_out; j++)
			free_line(&d->lanes[i].lines[j]);
		free_line(&d->lanes[i].held);
		rte_pktmbuf_free(d->lanes[i].overtaken);
	}
	tg_free(d);
}

static unsigned admit(struct tg_device *d, struct tg_lane *lane, struct rte_ring *ring,
                      uint64_t now)
{
	struct rte_mbuf *mbufs[TG_BURST];
	const double service = d->spec.service, full = service * d->spec.buffer;
	double backlog = d->backlog;
	unsigned i, most = TG_BURST;
	if (d->spec.push_back && service > 0)
		most = (unsigned)TG_MIN(TG_MAX(full - backlog, 0) / service, TG_BURST);
	unsigned count = rte_ring_sc_dequeue_burst(ring, (void **)mbufs, most, NULL);
	for (i = 0; i < count && backlog <= full; i++) {
		backlog += service;
		uint64_t time = now + (uint64_t)(int64_t)backlog + d->spec.delay;
		if (unlikely(d->faulty))
			tg_device_disturb(d, lane, mbufs[i], time);
		else
			tg_line_push(&lane->lines[tg_lane_queue(lane, mbufs[i])], mbufs[i], time);
	}
	d->backlog = backlog;
	if (i < count)
		rte_pktmbuf_free_bulk(mbufs + i, count - i);
	return count;
}

// release passes on the frames whose time has come. A full ring only delays them: it is the
// generator that is slow then, and the device must not lose frames for that.
static void release(struct tg_line *line, struct rte_ring *ring, uint64_t now)
{
	uint32_t first = line->head & line->mask;
	uint32_t most = TG_MIN(line->tail - line->head, line->mask + 1 - first);
	uint32_t count = 0;
	while (count < TG_MIN(most, 2u * TG_BURST) && line->times[first + count] <= now)
		count++;
	if (count > 0)
		line->head +=
		        rte_ring_sp_enqueue_burst(ring, (void **)line->mbufs + first, count, NULL);
}

unsigned tg_device_poll(struct tg_device *d, uint64_t now)
{
	unsigned taken = 0;
	d->backlog = TG_MAX(d->backlog - (double)(int64_t)(now - d->polled_at), 0);
	d->polled_at = now;
	if (++d->turn == d->spec.ports)
		d->turn = 0;
	for (unsigned i = 0, next = d->turn; i < d->spec.ports; i++) {
		struct tg_lane *lane = &d->lanes[next];
		next = next + 1 == d->spec.ports ? 0 : next + 1;
		for (unsigned q = 0; q < lane->n_in; q++)
			taken += admit(d, lane, lane->in[q], now);
		for (unsigned q = 0; q < lane->n_out; q++)
			release(&lane->lines[q], lane->out[q], now);
		if (unlikely(d->spec.hold))
			release(&lane->held, lane->out[0], now);
	}
	return taken;
}
