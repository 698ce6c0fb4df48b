// Delays in nanoseconds, in the buckets of an HDR histogram of two significant digits.
#pragma once

#include "clock.h"

#define TG_LONGEST_DELAY ((1ull << 40) - 1)
#define TG_BUCKETS (34 * 128)

struct tg_histogram {
	uint64_t min, max;
	double sum;
	uint64_t occupied[TG_BUCKETS / 64]; // the other buckets are empty, and are not read out
	uint64_t counts[TG_BUCKETS];
};

struct tg_bucket {
	int64_t value; // the highest delay in it
	uint64_t count;
};

struct tg_latency {
	uint64_t min, max;
	double mean;
	uint32_t n_buckets;
	struct tg_bucket buckets[TG_BUCKETS];
};

static inline void tg_histogram_init(struct tg_histogram *h)
{
	h->min = UINT64_MAX;
	h->max = 0;
	h->sum = 0;
}

static inline unsigned tg_histogram_index(uint64_t delay)
{
	unsigned shift = 56 - __builtin_clzll(delay | 0xff);
	return shift * 128 + (unsigned)(delay >> shift);
}

static inline void tg_histogram_add(struct tg_histogram *h, uint64_t delay, unsigned count)
{
	delay = TG_MIN(delay, TG_LONGEST_DELAY);
	unsigned index = tg_histogram_index(delay);
	h->counts[index] += count;
	h->occupied[index / 64] |= 1ull << index % 64;
	h->sum += (double)(int64_t)(delay * count);
	h->min = TG_MIN(h->min, delay);
	h->max = TG_MAX(h->max, delay);
}

// tg_histogram_add_all adds the delays of count frames, at least one, given in the clock's ticks.
void tg_histogram_add_all(struct tg_histogram *histogram, struct tg_clock clock,
                          const uint32_t *ticks, unsigned count);
// tg_histogram_merge adds part to sum.
void tg_histogram_merge(struct tg_histogram *sum, const struct tg_histogram *part);
// tg_histogram_take sums histograms into latency and empties them.
void tg_histogram_take(struct tg_histogram **histograms, unsigned count,
                       struct tg_latency *latency);
