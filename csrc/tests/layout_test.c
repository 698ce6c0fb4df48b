#include "check.h"

static struct tg_layout two_fields(uint32_t first_count, uint32_t second_count, uint32_t flows)
{
	return (struct tg_layout){
	        .flows = flows,
	        .n_fields = 2,
	        .fields = {{.first = 7, .step = 3, .repeat = 1, .count = first_count},
	                   {.first = 0, .step = 1, .repeat = 1, .count = second_count}}};
}

void test_ranges_advance_together(void)
{
	for (uint32_t repeat = 1; repeat <= 10; repeat += 9) {
		struct tg_layout l = two_fields(10, 7, 70);
		l.fields[1].repeat = repeat;
		tg_layout_start(&l, 33);
		for (uint32_t n = 33; n < 300; n++, tg_layout_advance(&l, 1)) {
			CHECK_EQUAL(tg_field_value(&l, 0), 7 + 3 * (n % 10));
			CHECK_EQUAL(tg_field_value(&l, 1), n / repeat % 7);
		}
	}
}

// check_shuffled goes through the flows once. Chance leaves few flows next to the one before.
static void check_shuffled(uint32_t first_count, uint32_t second_count, uint32_t flows)
{
	struct tg_layout l = two_fields(first_count, second_count, flows);
	l.random = true;
	l.seed = flows;
	tg_layout_start(&l, flows / 2);
	bool *seen = calloc(first_count, second_count), *seconds = calloc(second_count, 1);
	uint32_t previous = 0, neighbors = 0, used = 0;
	for (uint32_t n = 0; n < flows; n++, tg_layout_advance(&l, 1)) {
		uint32_t first = (tg_field_value(&l, 0) - 7) / 3, second = tg_field_value(&l, 1);
		CHECK(first < first_count && second < second_count, "%u, %u", first, second);
		CHECK(!seen[first * second_count + second], "flow %u of %u came before", n, flows);
		seen[first * second_count + second] = true;
		used += !seconds[second];
		seconds[second] = true;
		neighbors += first == previous + 1;
		previous = first;
	}
	CHECK_EQUAL(used, second_count);
	CHECK(neighbors <= 10 + 3 * flows / first_count, "%u of %u are in order", neighbors, flows);
	free(seen);
	free(seconds);
}

void test_random_flows_each_come_once(void)
{
	for (uint32_t count = 2; count < 600; count++)
		check_shuffled(count, 1, count);
	check_shuffled(1000, 10, 10000);
	check_shuffled(65535, 2, 131070);
	check_shuffled(2000, 1000, 30000); // of more combinations than flows
}
