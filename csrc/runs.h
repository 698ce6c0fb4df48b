// A run is the frames of one stream in a burst, for as long as they differ by even steps. Vector
// code writes it, whatever the frames' sizes and however other streams' frames lie between them.
//
// A frame is its template plus its changes: the fields, the signature, and what those take from
// each checksum. Both are held as 16-bit words in host order. The changes stay in registers, where
// an addition moves them on to the next frame.
#pragma once

#include "frames.h"

#define TG_BLOCK_WORDS (TG_BLOCK / 2)
// The headers and the signature of a run's frames fit so many blocks.
#define TG_HEAD_BLOCKS 4

struct tg_words {
	uint16_t at[TG_BLOCK_WORDS];
} __attribute__((aligned(TG_BLOCK)));

// A head is a template up to the end of its signature.
struct tg_head {
	struct tg_metadata metadata;
	const struct tg_template *template;
	struct {
		struct tg_words words; // with zeros for the fields
		// A change above its limit carries, which only a checksum's can: it is a one's
		// complement sum.
		struct tg_words limits;
	} blocks[TG_HEAD_BLOCKS];
};

// A turn is a place in the schedule that a stream has.
struct tg_turn {
	const struct tg_head *head;
	uint32_t slot;
	uint32_t gap; // the slots to the stream's next turn
};

struct tg_stream {
	struct tg_layout *layout;
	// The schedule goes on for another TG_BURST slots in these, so that a burst need not wrap.
	struct tg_turn *turns;
	uint32_t *turns_before; // each slot
	uint32_t n_blocks;      // of its heads
	uint32_t longest;       // of its templates
	// What the changes grow by with each flow, and with each sequence number.
	struct tg_words flow_step[TG_HEAD_BLOCKS], sequence_step[TG_HEAD_BLOCKS];
	uint8_t changes[TG_HEAD_BLOCKS * TG_BLOCK]; // of the next run's first frame, big-endian
};

// A kernel writes one block of a run's frames. mbufs[0] is for the first turn, and the others are
// as far from it as their slots are.
typedef void tg_kernel(const struct tg_stream *stream, unsigned block, const struct tg_turn *turns,
                       unsigned count, struct rte_mbuf **mbufs);

struct tg_kernels {
	tg_kernel *mixed;
	tg_kernel *uniform; // for a schedule of one slot
};

struct tg_runs {
	struct tg_kernels kernels;
	struct tg_head *heads; // one for each template
	uint32_t n_streams;
	struct tg_stream streams[];
};

// tg_kernels gives those that suit this CPU, fastest first and ended by an empty one.
const struct tg_kernels *tg_kernels(void);

// tg_runs_suit says whether frames can be made in runs.
bool tg_runs_suit(const struct tg_frames *frames);
struct tg_runs *tg_runs_create(struct tg_frames *frames);
void tg_runs_free(struct tg_runs *runs);
