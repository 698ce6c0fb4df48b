// What every C file here needs: limits, sharing between cores, and memory.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <rte_branch_prediction.h>
#include <rte_common.h>
#include <rte_cycles.h>
#include <rte_malloc.h>

// Vector receive paths want 32 or more, in multiples of 8.
#define TG_BURST 64
// The signature has seven bits for the sender.
#define TG_MAX_QUEUES 128
#define TG_MAX_WORKERS 64
#define TG_MAX_STREAMS 64 // of one port

// Every variable that crosses cores has one writer, which publishes it.
#define TG_PUBLISH(variable, value) __atomic_store_n(&(variable), (value), __ATOMIC_RELEASE)
#define TG_OBSERVE(variable) __atomic_load_n(&(variable), __ATOMIC_ACQUIRE)
#define TG_OWN_LINE __attribute__((aligned(RTE_CACHE_LINE_SIZE)))

#define TG_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TG_MAX(a, b) ((a) > (b) ? (a) : (b))

// tg_alloc gives zeroed memory that is already mapped, so that no trial pays for a page fault.
static inline void *tg_alloc(size_t size, int node)
{
	size = RTE_ALIGN_CEIL(size, RTE_CACHE_LINE_SIZE);
#ifdef __SANITIZE_ADDRESS__ // which cannot see into DPDK's heap
	(void)node;
	void *memory = aligned_alloc(RTE_CACHE_LINE_SIZE, size);
#else
	void *memory = rte_malloc_socket(NULL, size, RTE_CACHE_LINE_SIZE, node);
	if (memory == NULL)
		memory = rte_malloc(NULL, size, RTE_CACHE_LINE_SIZE);
#endif
	return memory ? memset(memory, 0, size) : NULL;
}

static inline void tg_free(void *memory)
{
#ifdef __SANITIZE_ADDRESS__
	free(memory);
#else
	rte_free(memory);
#endif
}

// tg_microseconds gives a rough time in TSC cycles, the unit of every time that names no other.
static inline uint64_t tg_microseconds(uint64_t count)
{
	return rte_get_tsc_hz() * count / 1000000;
}
