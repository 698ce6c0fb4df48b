// A ledger records which of one sender's frames have arrived. All its receivers share it, so a
// duplicate is found wherever it lands.
//
// It is a ring of pages that each hold 256 arrival bits and the lap of the ring that they belong
// to. A later lap simply takes a page over, so memory is fixed.
//
// Several receivers take turns by a lock. They come seldom and with many frames (see batch.h), so
// one atomic operation for a visit costs far less than one for each word would.
#pragma once

#include "common.h"

#include <rte_spinlock.h>

#define TG_PAGE_WORDS 4
#define TG_LEDGER_PAGES (1u << 15)
// A frame that is overtaken by more frames than this can no longer be told from a duplicate.
#define TG_LEDGER_FRAMES (TG_LEDGER_PAGES * TG_PAGE_WORDS * 64ull)

struct tg_page {
	uint64_t lap;
	uint64_t words[TG_PAGE_WORDS];
};

struct tg_ledger {
	// Written while no trial runs.
	uint64_t first; // sequence number of this trial's first frame
	bool shared;    // by several receivers

	// No frame has a sequence number this high. It moves in long strides, so that receivers
	// seldom have to fetch its line from the sender.
	uint64_t limit TG_OWN_LINE;

	rte_spinlock_t lock TG_OWN_LINE;
	struct tg_page pages[TG_LEDGER_PAGES] TG_OWN_LINE;
};

// tg_ledger_sequence gives the latest sequence number so far that ends in these 32 bits.
static inline uint64_t tg_ledger_sequence(const struct tg_ledger *ledger, uint32_t low)
{
	uint64_t last = TG_OBSERVE(ledger->limit) - 1;
	return last - (uint32_t)((uint32_t)last - low);
}

// Masks of frames. One that is in neither is too old to be judged.
struct tg_arrivals {
	uint64_t fresh, duplicate;
};

static inline struct tg_page *tg_ledger_page(struct tg_ledger *ledger, uint64_t word)
{
	return &ledger->pages[word / TG_PAGE_WORDS % TG_LEDGER_PAGES];
}

// tg_ledger_turn gives the page of a word, or NULL if a later lap has taken it over.
static inline struct tg_page *tg_ledger_turn(struct tg_ledger *ledger, uint64_t word)
{
	struct tg_page *page = tg_ledger_page(ledger, word);
	uint64_t lap = word / TG_PAGE_WORDS / TG_LEDGER_PAGES;
	if (page->lap < lap)
		*page = (struct tg_page){.lap = lap};
	return likely(page->lap == lap) ? page : NULL;
}

// tg_ledger_mark_word records frame 64 * word + i for each bit i. It takes no lock.
static inline struct tg_arrivals tg_ledger_mark_word(struct tg_ledger *ledger, uint64_t word,
                                                     uint64_t bits)
{
	struct tg_page *page = tg_ledger_turn(ledger, word);
	if (unlikely(page == NULL))
		return (struct tg_arrivals){0};
	uint64_t seen = page->words[word % TG_PAGE_WORDS];
	page->words[word % TG_PAGE_WORDS] = seen | bits;
	return (struct tg_arrivals){.fresh = bits & ~seen, .duplicate = bits & seen};
}

// tg_ledger_mark records the arrival of frame base + i for each bit i of mask.
static inline struct tg_arrivals tg_ledger_mark(struct tg_ledger *ledger, uint64_t base,
                                                uint64_t mask)
{
	const unsigned shift = base % 64;
	const uint64_t spill = mask >> 1 >> (63 - shift); // into the next word
	if (ledger->shared)
		rte_spinlock_lock(&ledger->lock);
	struct tg_arrivals arrivals = tg_ledger_mark_word(ledger, base / 64, mask << shift);
	arrivals.fresh >>= shift;
	arrivals.duplicate >>= shift;
	if (spill != 0) {
		struct tg_arrivals next = tg_ledger_mark_word(ledger, base / 64 + 1, spill);
		arrivals.fresh |= next.fresh << (64 - shift);
		arrivals.duplicate |= next.duplicate << (64 - shift);
	}
	if (ledger->shared)
		rte_spinlock_unlock(&ledger->lock);
	return arrivals;
}
