// Finds the values of a stream's fields in any of its flows.
#include "layout.h"

// Nothing modulo 0xffff, and more than all fields can take from a sum, which so stays above zero.
#define GROWTH_BIAS (0xffffull << 32)
// 2^32 over the golden ratio: odd, and its multiples scatter well.
#define SCATTER 0x9e3779b1u
// Three take every flow through the scrambled part once; the fourth hides what pattern is left.
#define SHUFFLE_ROUNDS 4

static inline uint32_t hash(uint32_t value)
{
	value *= SCATTER;
	return (value ^ value >> 16) * SCATTER;
}

// shuffle permutes the numbers below count without a table. Each round scrambles those below the
// largest power of two, which are over half, in steps that can be undone, and rotates all by a
// third.
static inline uint32_t shuffle(uint32_t n, uint32_t count, uint32_t key)
{
	const unsigned bits = 31 - __builtin_clz(count);
	const uint32_t mask = (1u << bits) - 1, third = (count + 2) / 3;
	for (unsigned round = 0; round < SHUFFLE_ROUNDS; round++) {
		uint32_t scrambled = (n + key) * SCATTER & mask;
		scrambled ^= scrambled >> (bits / 2 + 1);
		n ^= (n ^ scrambled) & -(uint32_t)(n <= mask); // a branch would be a coin toss
		n += third;
		n = TG_MIN(n, n - count);
		key = key >> 8 | key << 24;
	}
	return n;
}

// draw_values takes the digits of the shuffled flow, and moves each by a hash of those before it.
// No two flows become alike that way, and all values are used even if there are more combinations
// than flows.
static inline void draw_values(struct tg_layout *l, uint32_t flow)
{
	uint32_t key = hash(l->seed + 1);
	uint32_t rest = shuffle(flow, l->flows, key);
	for (unsigned i = 0; i < l->n_fields; i++) {
		struct tg_field *field = &l->fields[i];
		uint32_t digit = rest % field->count;
		uint32_t index = digit + (uint32_t)((uint64_t)key * field->count >> 32);
		rest /= field->count;
		key = hash(key + digit);
		field->value = field->first + field->step * TG_MIN(index, index - field->count);
	}
}

// count_values gives the length of the stretch.
static inline uint32_t count_values(struct tg_layout *l, uint32_t flow)
{
	uint32_t length = l->n_fields > 0 ? l->flows - flow : UINT32_MAX;
	for (unsigned i = 0; i < l->n_fields; i++) {
		struct tg_field *field = &l->fields[i];
		uint32_t index, left;
		if (field->repeat == 1) {
			index = flow % field->count;
			left = field->count - index;
		} else {
			index = flow / field->repeat % field->count;
			left = field->repeat - flow % field->repeat;
		}
		field->value = field->first + field->step * index;
		length = TG_MIN(length, left);
	}
	return length;
}

void tg_layout_seek(struct tg_layout *l, uint32_t flow)
{
	l->start = flow;
	l->ahead = 0;
	if (l->random) {
		draw_values(l, flow);
		l->length = 1;
	} else {
		l->length = count_values(l, flow);
	}
	for (unsigned i = 0; i < l->n_checksums; i++) {
		struct tg_checksum *c = &l->checksums[i];
		int64_t growth = GROWTH_BIAS;
		for (unsigned j = 0; j < l->n_fields; j++)
			growth += c->weight[j] * (int64_t)(l->fields[j].value - l->fields[j].first);
		c->growth = (uint64_t)growth;
	}
}

void tg_layout_start(struct tg_layout *l, uint32_t flow)
{
	for (unsigned i = 0; i < l->n_fields; i++) {
		struct tg_field *field = &l->fields[i];
		field->stride = field->repeat == 1 && !l->random ? field->step : 0;
	}
	for (unsigned i = 0; i < l->n_checksums; i++) {
		struct tg_checksum *c = &l->checksums[i];
		int64_t stride = GROWTH_BIAS;
		for (unsigned j = 0; j < l->n_fields; j++)
			stride += c->weight[j] * (int64_t)l->fields[j].stride;
		c->stride = (int32_t)((stride + 0x7fff) % 0xffff) - 0x7fff; // the nearest to zero
	}
	tg_layout_seek(l, flow);
}
