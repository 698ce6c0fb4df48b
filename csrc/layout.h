// A layout is what changes in the frames of one stream, and where that stream stands in its flows.
//
// The flows fall into stretches, in which each field either keeps its value or moves by its step
// from every flow to the next. Only the start of a stretch takes divisions.
#pragma once

#include "signature.h"

#define TG_MAX_FIELDS 8
#define TG_MAX_CHECKSUMS 4

// In flow n a field is first + step * (n / repeat % count).
struct tg_field {
	uint16_t offset, width;
	uint32_t first, step, repeat, count;
	uint32_t stride; // within a stretch: step or 0
	uint32_t value;  // at the start of the stretch
};

struct tg_checksum {
	uint16_t offset;
	bool udp;                     // 0 is sent as 0xffff
	uint8_t signature;            // 1 if it covers the signature
	int8_t weight[TG_MAX_FIELDS]; // how much its sum grows when a field grows by one
	int32_t stride;               // of its sum within a stretch, modulo 0xffff
	uint64_t growth;              // of its sum from flow 0 to the stretch, modulo 0xffff
};

struct tg_layout {
	uint32_t signature; // offset
	uint32_t n_fields, n_checksums;
	uint32_t flows;
	bool random; // each flow is a stretch, whose values are drawn by seed
	uint32_t seed;
	uint32_t start, length; // of the stretch, in flows
	uint32_t ahead;         // the next flow's place in it
	struct tg_field fields[TG_MAX_FIELDS];
	struct tg_checksum checksums[TG_MAX_CHECKSUMS];
};

// tg_layout_start derives the strides, and starts at that flow.
void tg_layout_start(struct tg_layout *layout, uint32_t flow);
// tg_layout_seek starts a stretch at a flow, which is below flows.
void tg_layout_seek(struct tg_layout *layout, uint32_t flow);

// tg_layout_advance moves on by count flows, at most to the end of the stretch.
static inline void tg_layout_advance(struct tg_layout *l, unsigned count)
{
	l->ahead += count;
	if (unlikely(l->ahead == l->length)) {
		uint32_t flow = l->start + l->length;
		tg_layout_seek(l, flow < l->flows ? flow : 0);
	}
}

static inline uint32_t tg_field_value(const struct tg_layout *l, unsigned i)
{
	return l->fields[i].value + l->fields[i].stride * l->ahead;
}

// tg_checksum_growth gives what the next flow and a signature add to a template's sum, modulo
// 0xffff. That is all it takes (RFC 1624): a big-endian number adds its value.
static inline uint64_t tg_checksum_growth(const struct tg_layout *l, unsigned i,
                                          struct tg_signature signature)
{
	const struct tg_checksum *c = &l->checksums[i];
	uint64_t signature_sum = (uint64_t)signature.tag + signature.sequence + signature.time;
	return c->growth + (uint64_t)((int64_t)c->stride * l->ahead) + c->signature * signature_sum;
}

static inline void tg_store_be16(uint8_t *bytes, uint16_t value)
{
	value = rte_cpu_to_be_16(value);
	memcpy(bytes, &value, sizeof(value));
}

// tg_layout_write writes the next flow's fields and a signature.
static inline void tg_layout_write(const struct tg_layout *l, uint8_t *frame,
                                   struct tg_signature signature)
{
	for (unsigned i = 0, n = l->n_fields; i < n; i++) {
		if (l->fields[i].width == 2)
			tg_store_be16(frame + l->fields[i].offset, (uint16_t)tg_field_value(l, i));
		else
			tg_store_be32(frame + l->fields[i].offset, tg_field_value(l, i));
	}
	tg_signature_write(frame + l->signature, signature);
}
