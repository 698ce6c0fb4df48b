// Finds out when the frames that are still missing will not come.
//
// When the path falls silent, each sender with missing frames sends a marker. Once that is back,
// so is everything ahead of it on a path that keeps order. Time is judged by the receivers' own
// last polls, so a stalled receiver is never taken for a quiet path.
#include "engine.h"

#define FIRST_SILENCE_US 5
#define QUIET_US 15
// How long past the longest drain a receiver may take to empty its queue.
#define FLOOD_US 20000

// What the receivers have seen of the senders whose frames are not all back.
struct path {
	bool complete;       // no frame is missing
	bool markers_out;    // some sender's last marker has not returned
	uint64_t arrived_at; // TSC of the last arrival
	uint64_t emptied_at; // TSC up to which every receiver has looked
	uint64_t slowest;    // longest delay of frames that markers can overtake, in nanoseconds
	uint64_t received;
};

static bool begin(struct tg_engine *e)
{
	uint64_t sending = e->trial.duration;
	for (unsigned i = 0; i < e->n_senders; i++) {
		if (!TG_OBSERVE(e->senders[i]->done))
			return false;
		sending = TG_MAX(sending, e->senders[i]->last_sent_at);
	}
	e->drain.since = e->drain.marked_at = e->trial.start + sending;
	e->drain.silence = FIRST_SILENCE_US * e->microsecond;
	e->drain.first_marker = e->drain.marker + 1;
	return true;
}

// survey_sender adds one sender to path, and says whether it needs another marker.
static bool survey_sender(const struct tg_engine *e, const struct tg_port *port, unsigned queue,
                          struct path *path)
{
	const struct tg_port *peer = &e->ports[port->peer];
	const struct tg_sender *sender = port->senders[queue];
	uint64_t received = 0;
	bool marked = false, last_back = false;
	for (unsigned i = 0; i < peer->n_receivers; i++) {
		const struct tg_source *source = &peer->receivers[i]->sources[queue];
		uint32_t marker = TG_OBSERVE(source->marker);
		received += TG_OBSERVE(source->settled);
		marked |= (int32_t)(marker - e->drain.first_marker) >= 0;
		last_back |= marker == sender->marker_wanted;
	}
	path->received += received;
	if (!port->answered || received >= sender->sent)
		return false;

	path->complete = false;
	path->markers_out |= !last_back;
	for (unsigned i = 0; i < peer->n_receivers; i++) {
		const struct tg_receiver *r = peer->receivers[i];
		// In this order, or an arrival between the two reads would pass for silence.
		uint64_t emptied_at = TG_OBSERVE(r->emptied_at);
		uint64_t arrived_at = TG_OBSERVE(r->arrived_at);
		uint64_t late_delay = TG_OBSERVE(r->seen.late_delay);
		uint64_t slowest = TG_OBSERVE(r->seen.slowest);
		path->slowest = TG_MAX(path->slowest, late_delay);
		path->emptied_at = TG_MIN(path->emptied_at, emptied_at);
		path->arrived_at = TG_MAX(path->arrived_at, arrived_at);
		// Separate receive queues hide reordering between their flows.
		if (peer->n_receivers > 1 || TG_OBSERVE(r->saw_reordering))
			path->slowest = TG_MAX(path->slowest, slowest);
	}
	return !marked;
}

static bool quiet(const struct tg_engine *e, const struct path *path)
{
	uint64_t period = QUIET_US * e->microsecond;
	// A slow device is still serving the later markers, and they would crowd the next trial.
	if (path->markers_out)
		period = TG_MAX(period, 2 * e->trial.duration / TG_MAX(path->received, 1u));
	uint64_t slowest = path->slowest * e->microsecond / 1000;
	uint64_t patience = TG_MAX(e->trial.patience, slowest + slowest / 2);
	return path->emptied_at >= TG_MAX(path->arrived_at + period, e->drain.since + patience);
}

bool tg_drain_poll(struct tg_engine *e, uint64_t now)
{
	struct tg_drain *drain = &e->drain;
	if (drain->since == 0 && !begin(e))
		return false;

	struct path path = {.complete = true, .emptied_at = now};
	struct tg_sender *unmarked[TG_MAX_QUEUES];
	unsigned n_unmarked = 0;
	for (const struct tg_port *port = e->ports; port < e->ports + e->n_ports; port++)
		for (unsigned queue = 0; queue < port->n_senders; queue++)
			if (survey_sender(e, port, queue, &path))
				unmarked[n_unmarked++] = port->senders[queue];

	// A flood of foreign frames may keep a queue from ever being empty.
	uint64_t end = drain->since + e->trial.drain;
	if (path.emptied_at >= end || now >= end + FLOOD_US * e->microsecond)
		return true;
	if (e->trial.fixed_drain)
		return false;
	if (e->counts_all)
		return tg_drain_is_silent(e);
	if (path.complete)
		return true;
	if (n_unmarked == 0)
		return quiet(e, &path);

	if (path.emptied_at >= TG_MAX(path.arrived_at, drain->marked_at) + drain->silence) {
		drain->marker++;
		drain->marked_at = now;
		// Doubling keeps them few, so that they never fill the device themselves.
		drain->silence *= 2;
		for (unsigned i = 0; i < n_unmarked; i++)
			TG_PUBLISH(unmarked[i]->marker_wanted, drain->marker);
	}
	return false;
}
