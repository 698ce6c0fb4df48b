// A mix says what each of a port's frames was sent as. A frame's slot in the schedule is its
// sequence number modulo the period, so the signature needs no field for any of this.
#pragma once

#include "frames.h"

// The tables run on past the period by so many slots, so that a reader need not wrap.
#define TG_MIX_AHEAD 4096

struct tg_mix {
	uint32_t period, n_streams;
	uint16_t *tails;  // the bytes from the signature to the end of the frame
	uint8_t *streams; // only if there are several
	uint64_t *same;   // likewise: bit i is set if the slot i further on has the same stream
	const uint8_t **payloads; // the bytes behind the signature, only if they are verified
};

// tg_mix_create takes the stream of each slot. The frames must outlive the mix.
struct tg_mix *tg_mix_create(const struct tg_frames *frames, const uint8_t *streams,
                             uint32_t n_streams, bool verify_payload);
void tg_mix_free(struct tg_mix *mix);

static inline uint32_t tg_mix_slot(const struct tg_mix *mix, uint64_t sequence)
{
	return mix->period == 1 ? 0 : (uint32_t)(sequence % mix->period);
}

static inline unsigned tg_mix_stream(const struct tg_mix *mix, uint32_t slot)
{
	return mix->n_streams == 1 ? 0 : mix->streams[slot];
}

// tg_mix_take takes one stream's frames out of a mask, whose bit i stands for slot + i. It gives
// how many they were.
static inline unsigned tg_mix_take(const struct tg_mix *mix, uint32_t slot, uint64_t *mask,
                                   unsigned *stream)
{
	uint64_t taken = *mask;
	*stream = 0;
	if (mix->n_streams > 1) {
		unsigned first = __builtin_ctzll(taken);
		*stream = mix->streams[slot + first];
		taken &= mix->same[slot + first] << first;
	}
	*mask ^= taken;
	return __builtin_popcountll(taken);
}

// tg_mix_payload_holds says whether a frame, which is long enough and has its signature at offset,
// still has the payload of its slot.
bool tg_mix_payload_holds(const struct tg_mix *mix, uint32_t slot, const struct rte_mbuf *mbuf,
                          unsigned offset);
