// A ledger records which of one sender's frames have arrived. All its receivers share it, so a
// duplicate is found wherever it lands.
//
// It is a ring of words that each hold 32 arrival bits and the lap of the ring that they belong
// to. A later lap simply takes a word over, so nothing is ever cleared and memory is fixed.
#pragma once

#include "frames.h"

#define TG_LEDGER_WORDS (1u << 18)
// A frame that is overtaken by more frames than this can no longer be told from a duplicate.
#define TG_LEDGER_FRAMES (TG_LEDGER_WORDS * 32ull)

struct tg_ledger {
	// Written while no trial runs.
	const struct tg_frames *frames;
	uint64_t first; // sequence number of this trial's first frame
	bool shared;    // by several receivers

	// No frame has a sequence number this high. It moves in long strides, so that receivers
	// seldom have to fetch its line from the sender.
	uint64_t limit TG_OWN_LINE;

	uint64_t words[TG_LEDGER_WORDS] TG_OWN_LINE;
};

// tg_ledger_sequence gives the latest sequence number so far that ends in these 32 bits.
static inline uint64_t tg_ledger_sequence(const struct tg_ledger *ledger, uint32_t low)
{
	uint64_t last = TG_OBSERVE(ledger->limit) - 1;
	return last - (uint32_t)((uint32_t)last - low);
}

struct tg_arrivals {
	unsigned fresh, duplicate, stale;
};

static inline void tg_ledger_mark_word(struct tg_ledger *ledger, uint64_t index, uint32_t bits,
                                       struct tg_arrivals *arrivals)
{
	uint64_t *word = &ledger->words[index % TG_LEDGER_WORDS];
	uint64_t lap = index / TG_LEDGER_WORDS;
	uint64_t old = __atomic_load_n(word, __ATOMIC_RELAXED);
	uint32_t seen;
	for (;;) {
		if (unlikely(old >> 32 > lap)) {
			arrivals->stale += __builtin_popcount(bits);
			return;
		}
		seen = old >> 32 == lap ? (uint32_t)old : 0;
		uint64_t next = lap << 32 | seen | bits;
		if (!ledger->shared) {
			*word = next;
			break;
		}
		if (__atomic_compare_exchange_n(word, &old, next, true, __ATOMIC_RELAXED,
		                                __ATOMIC_RELAXED))
			break;
	}
	arrivals->fresh += __builtin_popcount(bits & ~seen);
	arrivals->duplicate += __builtin_popcount(bits & seen);
}

// tg_ledger_mark records the arrival of frame base + i for each bit i of mask.
static inline struct tg_arrivals tg_ledger_mark(struct tg_ledger *ledger, uint64_t base,
                                                uint64_t mask)
{
	struct tg_arrivals arrivals = {0, 0, 0};
	uint64_t index = base / 32;
	unsigned shift = base % 32;
	tg_ledger_mark_word(ledger, index, (uint32_t)(mask << shift), &arrivals);
	for (mask >>= 32 - shift; mask != 0; mask >>= 32)
		tg_ledger_mark_word(ledger, ++index, (uint32_t)mask, &arrivals);
	return arrivals;
}
