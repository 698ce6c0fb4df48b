// Sums up what the receivers have counted. Go calls this between two trials.
#include "engine.h"

static void add_counts(struct tg_counts *sum, const struct tg_counts *part)
{
	uint64_t sums[TG_COUNTERS], parts[TG_COUNTERS];
	memcpy(sums, sum, sizeof(sums));
	memcpy(parts, part, sizeof(parts));
	for (unsigned i = 0; i < TG_COUNTERS; i++)
		sums[i] += parts[i];
	memcpy(sum, sums, sizeof(sums));
}

void tg_engine_direction(struct tg_engine *e, unsigned index, struct tg_outcome *out)
{
	const struct tg_port *port = &e->ports[index], *peer = &e->ports[port->peer];
	const uint32_t n_streams = port->mix->n_streams;
	out->counts = (struct tg_counts){0};
	out->late_delay = 0;
	for (unsigned i = 0; i < port->n_senders; i++) {
		out->counts.intended += port->senders[i]->pacer.frames;
		out->counts.sent += port->senders[i]->sent;
		out->counts.pushed_back += port->senders[i]->pushed_back;
	}

	struct tg_histogram *histograms[TG_MAX_QUEUES];
	for (unsigned i = 0; i < peer->n_receivers; i++) {
		struct tg_receiver *r = peer->receivers[i];
		add_counts(&out->counts, &r->result.counts);
		out->late_delay = TG_MAX(out->late_delay, r->result.late_delay);
		for (uint32_t stream = 0; stream < n_streams; stream++) {
			add_counts(&out->counts, &r->tallies[stream].result);
			if (n_streams > 1)
				tg_histogram_merge(&e->all_streams, &r->tallies[stream].histogram);
		}
		histograms[i] = &r->tallies[0].histogram;
	}
	if (n_streams > 1)
		tg_histogram_take((struct tg_histogram *[]){&e->all_streams}, 1, &out->latency);
	else
		tg_histogram_take(histograms, peer->n_receivers, &out->latency);
}

void tg_engine_stream(struct tg_engine *e, unsigned index, unsigned stream, struct tg_outcome *out)
{
	const struct tg_port *port = &e->ports[index], *peer = &e->ports[port->peer];
	out->counts = (struct tg_counts){0};
	for (unsigned i = 0; i < port->n_senders; i++)
		out->counts.pushed_back += port->senders[i]->pushed_back_of[stream];

	struct tg_histogram *histograms[TG_MAX_QUEUES];
	for (unsigned i = 0; i < peer->n_receivers; i++) {
		struct tg_tally *tally = &peer->receivers[i]->tallies[stream];
		add_counts(&out->counts, &tally->result);
		histograms[i] = &tally->histogram;
	}
	tg_histogram_take(histograms, peer->n_receivers, &out->latency);
}
