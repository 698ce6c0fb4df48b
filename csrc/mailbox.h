// A mailbox carries ARP and ND frames between one worker and Go, in one direction. When it is
// full, frames are dropped: both protocols ask again.
#pragma once

#include "common.h"

#define TG_MAIL_SLOTS 64
#define TG_NEIGHBOR_FRAME_SIZE 128

struct tg_neighbor_frame {
	uint32_t length;
	uint8_t data[TG_NEIGHBOR_FRAME_SIZE];
};

struct tg_mailbox {
	uint32_t written TG_OWN_LINE;
	uint32_t read TG_OWN_LINE;
	struct tg_neighbor_frame frames[TG_MAIL_SLOTS] TG_OWN_LINE;
};

static inline bool tg_mailbox_put(struct tg_mailbox *box, const void *data, uint32_t length)
{
	if (length > TG_NEIGHBOR_FRAME_SIZE ||
	    box->written - TG_OBSERVE(box->read) == TG_MAIL_SLOTS)
		return false;
	struct tg_neighbor_frame *frame = &box->frames[box->written % TG_MAIL_SLOTS];
	frame->length = length;
	memcpy(frame->data, data, length);
	TG_PUBLISH(box->written, box->written + 1);
	return true;
}

static inline bool tg_mailbox_empty(const struct tg_mailbox *box)
{
	return box->read == TG_OBSERVE(box->written);
}

// tg_mailbox_get copies the oldest frame to data, which has room for TG_NEIGHBOR_FRAME_SIZE bytes,
// and gives its length, or 0.
static inline uint32_t tg_mailbox_get(struct tg_mailbox *box, void *data)
{
	if (tg_mailbox_empty(box))
		return 0;
	const struct tg_neighbor_frame *frame = &box->frames[box->read % TG_MAIL_SLOTS];
	uint32_t length = frame->length;
	memcpy(data, frame->data, length);
	TG_PUBLISH(box->read, box->read + 1);
	return length;
}
