#include "histogram.h"

static int64_t highest_delay(unsigned index)
{
	unsigned shift = index < 256 ? 0 : index / 128 - 1;
	return ((int64_t)(index - shift * 128 + 1) << shift) - 1;
}

// A float holds delays below this exactly, and so many of them add up within 32 bits.
#define SHORT_DELAY (1u << 24)
#define CHUNK 256u

#ifdef __x86_64__
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

// short_index is tg_histogram_index in a form that compilers vectorise: a float's exponent and
// first seven bits of fraction count buckets in the same way.
static inline uint32_t short_index(uint32_t delay)
{
	enum { exponent_bias = 127, first_shifted = 256 };
	float value = (float)(int32_t)delay;
	uint32_t bits;
	memcpy(&bits, &value, sizeof(bits));
	uint32_t shifted = (bits >> 16) - (exponent_bias + 6) * 128;
	uint32_t below = -(uint32_t)(delay < first_shifted);
	return (delay & below) | (shifted & ~below);
}

// add_short adds up to CHUNK delays, unless one of them is not short.
WIDEST_VECTORS static bool add_short(struct tg_histogram *h, struct tg_clock clock,
                                     const uint32_t *ticks, unsigned count)
{
	uint32_t least = UINT32_MAX, most = 0, sum = 0;
	uint32_t indices[CHUNK];
	const uint32_t nanoseconds = (uint32_t)clock.nanoseconds;
	for (unsigned i = 0; i < count; i++) {
		uint32_t delay = (uint32_t)((uint64_t)ticks[i] * nanoseconds >> 16);
		least = TG_MIN(least, ticks[i]);
		most = TG_MAX(most, ticks[i]);
		sum += delay;
		indices[i] = short_index(delay);
	}
	if (nanoseconds != clock.nanoseconds || (uint64_t)most * nanoseconds >> 16 >= SHORT_DELAY)
		return false;

#pragma GCC unroll 4
	for (unsigned i = 0; i < count; i++)
		h->counts[indices[i]]++;
	const uint64_t min = tg_clock_delay(clock, least), max = tg_clock_delay(clock, most);
	for (unsigned i = tg_histogram_index(min) / 64; i <= tg_histogram_index(max) / 64; i++)
		h->occupied[i] = UINT64_MAX;
	h->sum += sum;
	h->min = TG_MIN(h->min, min);
	h->max = TG_MAX(h->max, max);
	return true;
}

void tg_histogram_add_all(struct tg_histogram *h, struct tg_clock clock, const uint32_t *ticks,
                          unsigned count)
{
	for (unsigned first = 0; first < count; first += CHUNK) {
		unsigned end = TG_MIN(first + CHUNK, count);
		if (add_short(h, clock, ticks + first, end - first))
			continue;
		for (unsigned i = first; i < end; i++)
			tg_histogram_add(h, tg_clock_delay(clock, ticks[i]), 1);
	}
}

void tg_histogram_merge(struct tg_histogram *sum, const struct tg_histogram *part)
{
	for (unsigned word = 0; word < TG_BUCKETS / 64; word++) {
		sum->occupied[word] |= part->occupied[word];
		for (uint64_t bits = part->occupied[word]; bits != 0; bits &= bits - 1) {
			unsigned index = word * 64 + __builtin_ctzll(bits);
			sum->counts[index] += part->counts[index];
		}
	}
	sum->sum += part->sum;
	sum->min = TG_MIN(sum->min, part->min);
	sum->max = TG_MAX(sum->max, part->max);
}

void tg_histogram_take(struct tg_histogram **histograms, unsigned count, struct tg_latency *out)
{
	uint64_t frames = 0;
	out->n_buckets = 0;
	for (unsigned word = 0; word < TG_BUCKETS / 64; word++) {
		uint64_t occupied = 0;
		for (unsigned i = 0; i < count; i++) {
			occupied |= histograms[i]->occupied[word];
			histograms[i]->occupied[word] = 0;
		}
		for (; occupied != 0; occupied &= occupied - 1) {
			unsigned index = word * 64 + __builtin_ctzll(occupied);
			struct tg_bucket bucket = {highest_delay(index), 0};
			for (unsigned i = 0; i < count; i++) {
				bucket.count += histograms[i]->counts[index];
				histograms[i]->counts[index] = 0;
			}
			frames += bucket.count;
			if (bucket.count > 0)
				out->buckets[out->n_buckets++] = bucket;
		}
	}

	double sum = 0;
	out->min = frames ? UINT64_MAX : 0;
	out->max = 0;
	for (unsigned i = 0; i < count; i++) {
		out->min = TG_MIN(out->min, histograms[i]->min);
		out->max = TG_MAX(out->max, histograms[i]->max);
		sum += histograms[i]->sum;
		tg_histogram_init(histograms[i]);
	}
	out->mean = frames ? sum / (double)frames : 0;
}
