// The built-in device's faults, which let every counter be checked against a known number.
#include "device.h"

// A fault strikes in the middle of its period, so the markers behind a trial of whole periods
// do not add to the count.
static bool strikes(uint32_t period, uint64_t frame)
{
	return period != 0 && frame % period == (period - 1) / 2;
}

static void add_copy(struct tg_device *d, struct tg_line *line, const struct rte_mbuf *mbuf,
                     uint64_t time, bool foreign)
{
	struct rte_mbuf *copy = rte_pktmbuf_copy(mbuf, d->spec.pool, 0, UINT32_MAX);
	if (copy == NULL)
		return;
	enum { ethernet_header = 14 };
	if (foreign)
		memset(rte_pktmbuf_mtod_offset(copy, void *, ethernet_header), 0,
		       copy->data_len - ethernet_header);
	tg_line_push(line, copy, time);
}

void tg_device_disturb(struct tg_device *d, struct tg_lane *lane, struct rte_mbuf *mbuf,
                       uint64_t time)
{
	const struct tg_device_spec *spec = &d->spec;
	uint64_t frame = lane->frames++;
	unsigned queue = tg_lane_queue(lane, mbuf);
	struct tg_line *line = &lane->lines[queue];
	struct rte_mbuf *overtaken = lane->overtaken;
	lane->overtaken = NULL;

	if (strikes(spec->foreign, frame))
		add_copy(d, line, mbuf, time, true);
	if (strikes(spec->overwrite, frame))
		*rte_pktmbuf_mtod_offset(mbuf, uint8_t *, mbuf->data_len - 1) ^= 1;
	if (strikes(spec->truncate, frame))
		rte_pktmbuf_trim(mbuf, 1);

	if (strikes(spec->drop, frame)) {
		rte_pktmbuf_free(mbuf);
	} else {
		// On another queue, if there is one: the hard case for the receivers.
		if (strikes(spec->duplicate, frame))
			add_copy(d, &lane->lines[(queue + 1) % lane->n_out], mbuf, time, false);
		if (strikes(spec->hold, frame))
			tg_line_push(&lane->held, mbuf, time + spec->hold_time);
		else if (strikes(spec->reorder, frame) && overtaken == NULL)
			lane->overtaken = mbuf;
		else
			tg_line_push(line, mbuf, time);
	}
	if (overtaken != NULL)
		tg_line_push(&lane->lines[tg_lane_queue(lane, overtaken)], overtaken, time);
}
