// The signature's clock: the TSC shifted right, so that 32 bits outlast any wait for a frame.
#pragma once

#include "common.h"

struct tg_clock {
	unsigned shift;
	uint64_t nanoseconds; // per tick, times 2^16
};

// tg_clock_delay turns the difference of two readings into nanoseconds.
static inline uint64_t tg_clock_delay(struct tg_clock clock, uint32_t ticks)
{
	// The sending core's TSC may be a little ahead.
	return ticks > UINT32_MAX - UINT16_MAX ? 0 : ticks * clock.nanoseconds >> 16;
}
