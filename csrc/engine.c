// Builds and frees the engine.
#include "engine.h"

struct tg_engine *tg_engine_create(uint32_t run, unsigned workers, double hz, uint64_t delays)
{
	struct tg_engine *e = tg_alloc(sizeof(*e), SOCKET_ID_ANY);
	if (e == NULL)
		return NULL;
	e->run = run;
	tg_histogram_init(&e->all_streams);
	e->microsecond = (uint64_t)(hz / 1e6);
	while (delays >> e->clock.shift > INT32_MAX)
		e->clock.shift++;
	e->clock.nanoseconds = (uint64_t)(65536e9 * (double)(1ull << e->clock.shift) / hz);
	for (; e->n_workers < workers; e->n_workers++) {
		struct tg_worker *w = tg_alloc(sizeof(*w), SOCKET_ID_ANY);
		if (w == NULL) {
			tg_engine_free(e);
			return NULL;
		}
		w->engine = e;
		w->stalls = (struct tg_stalls){.microsecond = e->microsecond, .hz = hz};
		e->workers[e->n_workers] = w;
	}
	return e;
}

void tg_engine_add_port(struct tg_engine *e, uint32_t peer, bool answered, bool pushes_back)
{
	e->ports[e->n_ports++] = (struct tg_port){.peer = peer,
	                                          .answered = answered,
	                                          .pushes_back = pushes_back,
	                                          .senders = e->senders + e->n_senders,
	                                          .receivers = e->receivers + e->n_receivers};
}

bool tg_engine_add_sender(struct tg_engine *e, unsigned worker, uint16_t id,
                          struct rte_mempool *pool)
{
	struct tg_port *port = &e->ports[e->n_ports - 1];
	struct tg_worker *w = e->workers[worker];
	struct tg_sender *s = tg_sender_create(id, (uint16_t)port->n_senders, pool);
	if (s == NULL)
		return false;
	s->id = e->n_senders;
	s->pushes_back = port->pushes_back;
	s->microsecond = e->microsecond;
	s->clock_shift = e->clock.shift;
	port->n_senders++;
	e->senders[e->n_senders++] = w->senders[w->n_senders++] = s;
	return true;
}

bool tg_engine_add_receiver(struct tg_engine *e, unsigned worker, uint16_t id, int node)
{
	struct tg_port *port = &e->ports[e->n_ports - 1];
	struct tg_worker *w = e->workers[worker];
	struct tg_receiver *r = tg_alloc(sizeof(*r), node);
	if (r == NULL)
		return false;
	r->port = id;
	r->queue = (uint16_t)port->n_receivers++;
	r->clock = e->clock;
	r->tag = tg_tag(e->run, 0);
	r->counts_all = e->counts_all;
	e->receivers[e->n_receivers++] = w->receivers[w->n_receivers++] = r;
	return true;
}

bool tg_engine_set_mix(struct tg_engine *e, unsigned index, const uint8_t *streams,
                       uint32_t n_streams)
{
	struct tg_port *port = &e->ports[index];
	const struct tg_port *peer = &e->ports[port->peer];
	tg_mix_free(port->mix);
	port->mix =
	        tg_mix_create(port->senders[0]->frames, streams, n_streams, e->verifies_payload);
	if (port->mix == NULL)
		return false;
	for (unsigned i = 0; i < port->n_senders; i++)
		port->senders[i]->mix = port->mix;
	unsigned batches = peer->n_receivers > 1 ? port->n_senders : 0;
	for (unsigned i = 0; i < peer->n_receivers; i++)
		if (!tg_receiver_set_mix(peer->receivers[i], port->mix, batches))
			return false;
	return true;
}

static void connect_window(const struct tg_engine *e, const struct tg_port *port, unsigned queue)
{
	const struct tg_port *peer = &e->ports[port->peer];
	struct tg_window *w = &port->senders[queue]->window;
	w->n_sources = peer->n_receivers;
	for (unsigned i = 0; i < peer->n_receivers; i++)
		w->sources[i] = &peer->receivers[i]->sources[e->counts_all ? 0 : queue];
	w->n_siblings = 0;
	for (unsigned i = 0; e->counts_all && i < port->n_senders; i++)
		if (i != queue)
			w->siblings[w->n_siblings++] = &port->senders[i]->pacer;
}

void tg_engine_connect(struct tg_engine *e)
{
	e->quit = false;
	for (const struct tg_port *port = e->ports; port < e->ports + e->n_ports; port++) {
		const struct tg_port *peer = &e->ports[port->peer];
		for (unsigned i = 0; i < port->n_senders; i++) {
			connect_window(e, port, i);
			port->senders[i]->ledger->shared = peer->n_receivers > 1;
		}
		for (unsigned i = 0; i < peer->n_receivers; i++) {
			struct tg_receiver *r = peer->receivers[i];
			r->first_source = port->senders[0]->id;
			r->n_sources = port->n_senders;
			for (unsigned j = 0; j < port->n_senders; j++)
				r->sources[j].ledger = port->senders[j]->ledger;
			tg_receiver_expect(r, port->senders[0]->frames);
		}
	}
}

void tg_engine_free(struct tg_engine *e)
{
	tg_device_free(e->device);
	for (unsigned i = 0; i < e->n_senders; i++)
		tg_sender_free(e->senders[i]);
	for (unsigned i = 0; i < e->n_receivers; i++)
		tg_receiver_free(e->receivers[i]);
	for (unsigned i = 0; i < e->n_ports; i++)
		tg_mix_free(e->ports[i].mix);
	for (unsigned i = 0; i < e->n_workers; i++)
		tg_free(e->workers[i]);
	tg_free(e);
}
