#include "window.h"

// Receivers may be on other cores, so their counters are fetched no more often than this.
#define SAMPLE_US 100

static uint64_t taken(const struct tg_window *w, const struct tg_pacer *pacer)
{
	uint64_t frames = pacer->taken;
	for (unsigned i = 0; i < w->n_siblings; i++)
		frames += TG_OBSERVE(w->siblings[i]->taken);
	return frames;
}

static uint64_t received(const struct tg_window *w)
{
	uint64_t frames = 0;
	for (unsigned i = 0; i < w->n_sources; i++)
		frames += TG_OBSERVE(w->sources[i]->received);
	return frames;
}

static uint64_t outstanding(const struct tg_window *w, const struct tg_pacer *pacer)
{
	uint64_t in = w->n_sources > 0 ? taken(w, pacer) : 0;
	uint64_t out = received(w); // which may hold duplicates, or frames that are not ours
	return (in - TG_MIN(out, in)) / (1 + w->n_siblings);
}

// A stall empties a long path, which looks like room until the frames after it have come through.
// Where no sequence number shows that, the count does.
static bool refilled(const struct tg_window *w)
{
	for (unsigned i = 0; i < w->n_sources; i++)
		if (TG_OBSERVE(w->sources[i]->next) > w->resumed_at)
			return true;
	return w->n_sources == 0 || received(w) > w->taken_before;
}

void tg_window_poll(struct tg_window *w, struct tg_pacer *pacer, uint64_t sequence,
                    uint64_t elapsed, uint64_t microsecond)
{
	if (pacer->slip > w->slip) {
		w->resumed_at = sequence;
		w->taken_before = taken(w, pacer);
	} else if (pacer->slip > 0 && refilled(w)) {
		double size = (double)w->usual + pacer->bounds.debt_span * pacer->frequency;
		tg_pacer_hurry(pacer, size - (double)outstanding(w, pacer));
	} else if (elapsed >= w->sample_at && pacer->behind <= pacer->bounds.burst_span) {
		w->usual = outstanding(w, pacer);
		w->sample_at = elapsed + SAMPLE_US * microsecond;
	}
	w->slip = pacer->slip;
}
