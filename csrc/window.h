// The window pays a sender's slip back as fast as the device proves to have room: it hurries the
// pacer for as long as no more frames are outstanding than before the stall, plus one bounded debt.
// A frame that the device queues, drops or pushes back stays outstanding, and so closes the window.
#pragma once

#include "pacer.h"
#include "receiver.h"

struct tg_window {
	// What each receiver of the peer port knows of the sender. Without any, it is always open.
	unsigned n_sources;
	const struct tg_source *sources[TG_MAX_QUEUES];
	// Without signatures the sources count for the port's other senders too. These are theirs.
	unsigned n_siblings;
	const struct tg_pacer *siblings[TG_MAX_QUEUES];

	uint64_t usual;        // frames outstanding when the sender was last on schedule
	uint64_t sample_at;    // when to look at that again
	uint64_t resumed_at;   // sequence number of the first frame after the last stall
	uint64_t taken_before; // frames before that one, with the siblings'
	double slip;           // the pacer's, at the last call
};

static inline void tg_window_start(struct tg_window *w)
{
	w->usual = w->sample_at = 0;
	w->slip = 0;
}

// tg_window_poll is for whenever the pacer has frames ready, the first of them numbered sequence.
void tg_window_poll(struct tg_window *window, struct tg_pacer *pacer, uint64_t sequence,
                    uint64_t elapsed, uint64_t microsecond);
