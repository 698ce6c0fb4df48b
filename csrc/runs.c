// Builds the tables from which runs are written. Nothing here runs during a trial.
#include "runs.h"

bool tg_runs_suit(const struct tg_frames *f)
{
	// A head takes over 500 bytes, so those of a large capture would not stay in any cache.
	const uint32_t most_templates = 4096;
	if (f->n_layouts * TG_SHORTEST_RUN > TG_BURST || f->n_templates > most_templates)
		return false;
	for (uint32_t i = 0; i < f->n_layouts; i++)
		if (f->layouts[i].signature + TG_SIGNATURE_SIZE > TG_HEAD_BLOCKS * TG_BLOCK)
			return false;
	return true;
}

static void *zeroed_blocks(size_t size)
{
	void *memory = aligned_alloc(TG_BLOCK, size);
	return memory ? memset(memory, 0, size) : NULL;
}

// WORD is the word at an offset of the frame, in an array of blocks.
#define WORD(blocks, part, offset) (blocks)[(offset) / TG_BLOCK] part.at[(offset) % TG_BLOCK / 2]

static void plan_head(struct tg_head *head, const struct tg_template *t, uint32_t n_blocks)
{
	const struct tg_layout *l = t->layout;
	head->metadata = t->metadata;
	head->template = t;
	for (unsigned at = 0; at < n_blocks * TG_BLOCK; at += 2) {
		WORD(head->blocks, .words, at) = (uint16_t)(t->data[at] << 8 | t->data[at + 1]);
		WORD(head->blocks, .limits, at) = 0xffff;
	}
	for (unsigned i = 0; i < l->n_fields; i++)
		for (unsigned at = 0; at < l->fields[i].width; at += 2)
			WORD(head->blocks, .words, l->fields[i].offset + at) = 0;
	for (unsigned i = 0; i < l->n_checksums; i++) {
		const struct tg_checksum *c = &l->checksums[i];
		// Of the two zeros, UDP sends 0xffff and the others 0.
		uint16_t highest = c->udp ? 0xffff : 0xfffe;
		WORD(head->blocks, .limits, c->offset) =
		        highest - WORD(head->blocks, .words, c->offset);
	}
}

static void plan_steps(struct tg_stream *s)
{
	const struct tg_layout *l = s->layout;
	WORD(s->sequence_step, , l->signature + TG_SEQUENCE_AT + 2) = 1;
	for (unsigned i = 0; i < l->n_fields; i++) {
		const struct tg_field *field = &l->fields[i];
		WORD(s->flow_step, , field->offset) = (uint16_t)(field->stride >> 16);
		WORD(s->flow_step, , field->offset + field->width - 2) = (uint16_t)field->stride;
	}
	for (unsigned i = 0; i < l->n_checksums; i++) {
		const struct tg_checksum *c = &l->checksums[i];
		WORD(s->flow_step, , c->offset) = (uint16_t)-c->stride;
		WORD(s->sequence_step, , c->offset) = (uint16_t)-c->signature;
	}
}

static bool plan_turns(struct tg_stream *s, const struct tg_frames *f, const struct tg_head *heads)
{
	const uint32_t slots = f->n_schedule + TG_BURST;
	if ((s->turns_before = calloc(slots + 1, sizeof(*s->turns_before))) == NULL)
		return false;
	for (uint32_t slot = 0; slot < slots; slot++) {
		const struct tg_template *t = &f->templates[f->schedule[slot % f->n_schedule]];
		s->turns_before[slot + 1] = s->turns_before[slot] + (t->layout == s->layout);
	}
	if ((s->turns = calloc(s->turns_before[slots] + 1, sizeof(*s->turns))) == NULL)
		return false;
	for (uint32_t slot = 0; slot < slots; slot++) {
		uint32_t template = f->schedule[slot % f->n_schedule];
		if (f->templates[template].layout != s->layout)
			continue;
		struct tg_turn *turn = &s->turns[s->turns_before[slot]];
		*turn = (struct tg_turn){.head = &heads[template], .slot = slot};
		if (turn > s->turns)
			turn[-1].gap = slot - turn[-1].slot;
	}
	return true;
}

struct tg_runs *tg_runs_create(struct tg_frames *f)
{
	struct tg_runs *r = zeroed_blocks(sizeof(*r) + f->n_layouts * sizeof(r->streams[0]));
	if (r == NULL)
		return NULL;
	r->kernels = tg_kernels()[0];
	r->n_streams = f->n_layouts;
	r->heads = zeroed_blocks(f->n_templates * sizeof(*r->heads));
	bool ok = r->heads != NULL;
	for (uint32_t i = 0; ok && i < r->n_streams; i++) {
		struct tg_stream *s = &r->streams[i];
		s->layout = &f->layouts[i];
		s->n_blocks = (s->layout->signature + TG_SIGNATURE_SIZE + TG_BLOCK - 1) / TG_BLOCK;
		plan_steps(s);
		ok = plan_turns(s, f, r->heads);
	}
	if (!ok) {
		tg_runs_free(r);
		return NULL;
	}
	for (uint32_t i = 0; i < f->n_templates; i++) {
		const struct tg_template *t = &f->templates[i];
		struct tg_stream *s = &r->streams[t->layout - f->layouts];
		s->longest = TG_MAX(s->longest, t->length);
		plan_head(&r->heads[i], t, s->n_blocks);
	}
	return r;
}

void tg_runs_free(struct tg_runs *r)
{
	if (r == NULL)
		return;
	for (uint32_t i = 0; i < r->n_streams; i++) {
		free(r->streams[i].turns);
		free(r->streams[i].turns_before);
	}
	free(r->heads);
	free(r);
}
