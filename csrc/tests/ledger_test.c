#include "check.h"

#include <pthread.h>

void test_ledger_across_wraps(void)
{
	struct tg_ledger *ledger = tg_alloc(sizeof(*ledger), SOCKET_ID_ANY);
	const uint64_t even = 0x5555555555555555;
	// Strides of over half the 32-bit range: a receiver that was dark for that long.
	for (uint64_t base = (1ull << 32) - 40; base < 40ull << 32; base += (3ull << 30) + 13) {
		ledger->limit = base + 5000;
		CHECK_EQUAL(tg_ledger_sequence(ledger, (uint32_t)base), base);
		CHECK_EQUAL(tg_ledger_sequence(ledger, (uint32_t)(base + 63)), base + 63);

		CHECK_EQUAL(tg_ledger_mark(ledger, base, even).fresh, even);
		struct tg_arrivals again = tg_ledger_mark(ledger, base, UINT64_MAX);
		CHECK_EQUAL(again.fresh, ~even);
		CHECK_EQUAL(again.duplicate, even);
		// The same page a lap later is new, and after that the old frame cannot be judged.
		CHECK_EQUAL(tg_ledger_mark(ledger, base + TG_LEDGER_FRAMES, 1).fresh, 1);
		struct tg_arrivals old = tg_ledger_mark(ledger, base, 1);
		CHECK_EQUAL(old.fresh | old.duplicate, 0);
	}
	tg_free(ledger);
}

enum { THREADS = 4, SHARED_FRAMES = 3000000 };

struct marker {
	struct tg_ledger *ledger;
	uint64_t fresh;
};

static void *mark_all(void *argument)
{
	struct marker *marker = argument;
	for (uint64_t i = 0; i < SHARED_FRAMES; i += 3)
		marker->fresh += __builtin_popcountll(
		        tg_ledger_mark(marker->ledger, TG_LEDGER_FRAMES + i, 7).fresh);
	return NULL;
}

void test_ledger_shared_by_threads(void)
{
	struct tg_ledger *ledger = tg_alloc(sizeof(*ledger), SOCKET_ID_ANY);
	ledger->shared = true;
	// The EAL has pinned this thread, and the test wants real races.
	cpu_set_t everywhere;
	memset(&everywhere, 0xff, sizeof(everywhere));
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof(everywhere), &everywhere);

	pthread_t threads[THREADS];
	struct marker markers[THREADS];
	uint64_t fresh = 0;
	for (unsigned i = 0; i < THREADS; i++) {
		markers[i] = (struct marker){ledger, 0};
		pthread_create(&threads[i], &attributes, mark_all, &markers[i]);
	}
	for (unsigned i = 0; i < THREADS; i++) {
		pthread_join(threads[i], NULL);
		fresh += markers[i].fresh;
	}
	CHECK_EQUAL(fresh, SHARED_FRAMES);
	pthread_attr_destroy(&attributes);
	tg_free(ledger);
}
