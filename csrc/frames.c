// Builds and frees a sender's frames. Nothing here runs during a trial.
#include "runs.h"

struct tg_frames *tg_frames_create(uint32_t n_layouts, uint32_t n_templates, uint32_t n_schedule)
{
	struct tg_frames *f = calloc(1, sizeof(*f));
	if (f == NULL)
		return NULL;
	f->layouts = calloc(n_layouts, sizeof(*f->layouts));
	f->templates = calloc(n_templates, sizeof(*f->templates));
	f->schedule = calloc(n_schedule, sizeof(*f->schedule));
	if (!f->layouts || !f->templates || !f->schedule) {
		tg_frames_free(f);
		return NULL;
	}
	f->n_layouts = n_layouts;
	f->n_templates = n_templates;
	f->n_schedule = n_schedule;
	return f;
}

static uint32_t read_be(const uint8_t *bytes, unsigned width)
{
	uint32_t value = 0;
	while (width--)
		value = value << 8 | *bytes++;
	return value;
}

bool tg_frames_set_template(struct tg_frames *f, uint32_t index, uint32_t layout,
                            const uint8_t *data, uint32_t length)
{
	struct tg_template *t = &f->templates[index];
	struct tg_layout *l = &f->layouts[layout];
	size_t padded = RTE_ALIGN_CEIL(length, TG_BLOCK);
	t->data = f->borrowed ? (uint8_t *)data : aligned_alloc(TG_BLOCK, padded);
	if (t->data == NULL)
		return false;
	if (!f->borrowed)
		memcpy(memset(t->data, 0, padded), data, length);
	t->length = length;
	t->layout = l;
	t->metadata = (struct tg_metadata){.data_off = RTE_PKTMBUF_HEADROOM,
	                                   .refcnt = 1,
	                                   .nb_segs = 1,
	                                   .pkt_len = length,
	                                   .data_len = (uint16_t)length};
	for (unsigned i = 0; i < l->n_fields; i++)
		l->fields[i].first = read_be(data + l->fields[i].offset, l->fields[i].width);
	for (unsigned i = 0; i < l->n_checksums; i++)
		t->sums[i] = (uint16_t)~read_be(data + l->checksums[i].offset, 2);

	uint32_t used = length;
	while (used > l->signature + TG_SIGNATURE_SIZE && data[used - 1] == 0)
		used--;
	f->used = TG_MAX(f->used, used);
	return true;
}

bool tg_frames_seal(struct tg_frames *f, double share)
{
	for (uint32_t i = 0; i < f->n_layouts; i++)
		tg_layout_start(&f->layouts[i], (uint32_t)(share * f->layouts[i].flows));
	if (!tg_runs_suit(f))
		return true;
	f->runs = tg_runs_create(f);
	return f->runs != NULL;
}

void tg_frames_free(struct tg_frames *f)
{
	if (f == NULL)
		return;
	for (uint32_t i = 0; !f->borrowed && i < f->n_templates; i++)
		free(f->templates[i].data);
	free(f->layouts);
	free(f->templates);
	free(f->schedule);
	tg_runs_free(f->runs);
	free(f);
}
