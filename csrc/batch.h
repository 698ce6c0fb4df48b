// A batch holds frames of one sender that a receiver has checked, but not yet entered in the
// ledger.
//
// RSS leaves each receiver only two or three frames of a sender's burst. Booked as they come, they
// would pull the ledger's cache lines from core to core all the time. So a receiver that shares a
// ledger and finds gaps notes its frames in private, and settles some hundreds at once. Only then
// are they counted and timed, so a duplicate on another queue leaves no trace.
#pragma once

#include "mix.h"

#define TG_BATCH_FRAMES 512
// The sequence numbers that one batch covers.
#define TG_BATCH_SPAN TG_MIX_AHEAD

struct tg_batch {
	uint64_t base;         // sequence number of bit 0, at the start of a word of the ledger
	const uint16_t *tails; // the mix's, from that frame on
	uint32_t slot;         // that of base
	uint32_t next;  // it takes frames from base + next on; TG_BATCH_SPAN while it is closed
	uint32_t count; // of frames
	uint64_t bits[TG_BATCH_SPAN / 64];
	uint32_t ticks[TG_BATCH_FRAMES]; // the frames' delays, in the order of their bits
};

struct tg_receiver;

// tg_batch_open begins a batch behind the last frame from a source.
void tg_batch_open(struct tg_receiver *receiver, unsigned source, uint64_t now);
// tg_batch_take notes frames for as long as they are intact, in order and fit an open batch, and
// gives how many those were.
unsigned tg_batch_take(struct tg_receiver *receiver, struct rte_mbuf **mbufs, unsigned count,
                       uint64_t now);
// tg_batch_settle counts the frames of a source's batch, and closes it.
void tg_batch_settle(struct tg_receiver *receiver, unsigned source);
void tg_batch_settle_all(struct tg_receiver *receiver);
