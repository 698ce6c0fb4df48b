#include "mix.h"

static bool list_streams(struct tg_mix *mix, const uint8_t *streams, uint32_t slots)
{
	mix->streams = malloc(slots * sizeof(*mix->streams));
	mix->same = malloc(slots * sizeof(*mix->same));
	if (mix->streams == NULL || mix->same == NULL)
		return false;
	uint32_t next[TG_MAX_STREAMS] = {0}; // each stream's next slot; 0 is none
	for (uint32_t slot = slots; slot-- > 0;) {
		uint8_t stream = streams[slot % mix->period];
		mix->streams[slot] = stream;
		mix->same[slot] = 1;
		if (next[stream] != 0 && next[stream] - slot < 64)
			mix->same[slot] |= mix->same[next[stream]] << (next[stream] - slot);
		next[stream] = slot;
	}
	return true;
}

static const struct tg_template *template_at(const struct tg_frames *frames, uint32_t slot)
{
	return &frames->templates[frames->schedule[slot % frames->n_schedule]];
}

static bool list_tails(struct tg_mix *mix, const struct tg_frames *frames, uint32_t slots)
{
	mix->tails = malloc(slots * sizeof(*mix->tails));
	for (uint32_t slot = 0; mix->tails != NULL && slot < slots; slot++) {
		const struct tg_template *t = template_at(frames, slot);
		mix->tails[slot] = (uint16_t)(t->length - t->layout->signature);
	}
	return mix->tails != NULL;
}

static bool list_payloads(struct tg_mix *mix, const struct tg_frames *frames, uint32_t slots)
{
	mix->payloads = malloc(slots * sizeof(*mix->payloads));
	for (uint32_t slot = 0; mix->payloads != NULL && slot < slots; slot++) {
		const struct tg_template *t = template_at(frames, slot);
		mix->payloads[slot] = t->data + t->layout->signature + TG_SIGNATURE_SIZE;
	}
	return mix->payloads != NULL;
}

struct tg_mix *tg_mix_create(const struct tg_frames *frames, const uint8_t *streams,
                             uint32_t n_streams, bool verify_payload)
{
	struct tg_mix *mix = calloc(1, sizeof(*mix));
	if (mix == NULL)
		return NULL;
	mix->period = frames->n_schedule;
	mix->n_streams = n_streams;
	uint32_t slots = mix->period + TG_MIX_AHEAD;
	if (!list_tails(mix, frames, slots) ||
	    (n_streams > 1 && !list_streams(mix, streams, slots)) ||
	    (verify_payload && !list_payloads(mix, frames, slots))) {
		tg_mix_free(mix);
		return NULL;
	}
	return mix;
}

void tg_mix_free(struct tg_mix *mix)
{
	if (mix == NULL)
		return;
	free(mix->tails);
	free(mix->streams);
	free(mix->same);
	free(mix->payloads);
	free(mix);
}

bool tg_mix_payload_holds(const struct tg_mix *mix, uint32_t slot, const struct rte_mbuf *mbuf,
                          unsigned offset)
{
	const uint8_t *expected = mix->payloads[slot];
	unsigned left = mix->tails[slot] - TG_SIGNATURE_SIZE;
	unsigned at = offset + TG_SIGNATURE_SIZE;
	// A driver may give a long frame in several buffers. The signature is in the first.
	for (; left > 0; mbuf = mbuf->next) {
		unsigned size = TG_MIN(left, mbuf->data_len - at);
		if (memcmp(rte_pktmbuf_mtod(mbuf, const uint8_t *) + at, expected, size) != 0)
			return false;
		expected += size;
		left -= size;
		at = 0;
	}
	return true;
}
