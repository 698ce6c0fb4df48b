#include "check.h"

static uint32_t sum_bytes(const uint8_t *bytes, uint32_t length, uint32_t sum)
{
	for (uint32_t i = 0; i < length; i++)
		sum += i % 2 ? bytes[i] : bytes[i] << 8;
	while (sum > 0xffff)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

static uint32_t udp_sum(const uint8_t *frame, uint32_t length)
{
	const uint32_t protocol = 17;
	return sum_bytes(frame + SOURCE_AT, length - SOURCE_AT, protocol + length - UDP_AT);
}

static void put16(uint8_t *bytes, uint32_t value)
{
	bytes[0] = (uint8_t)(value >> 8);
	bytes[1] = (uint8_t)value;
}

// Summed from scratch, unlike the code under test. Each checksum also has a form it never takes.
bool checksums_hold(const uint8_t *frame, uint32_t length)
{
	return sum_bytes(frame + IP_AT, 20, 0) == 0xffff && udp_sum(frame, length) == 0xffff &&
	       (frame[IP_CHECKSUM_AT] & frame[IP_CHECKSUM_AT + 1]) != 0xff &&
	       (frame[UDP_CHECKSUM_AT] | frame[UDP_CHECKSUM_AT + 1]) != 0;
}

struct tg_frames *udp_frames(const uint32_t *lengths, unsigned count, uint32_t sources,
                             uint32_t flows)
{
	struct tg_frames *f = tg_frames_create(1, count, count);
	f->layouts[0] = (struct tg_layout){
	        .signature = SIGNATURE_AT,
	        .flows = flows,
	        .n_fields = 2,
	        .fields = {{.offset = SOURCE_AT,
	                    .width = 4,
	                    .step = 1,
	                    .repeat = 1,
	                    .count = sources},
	                   {.offset = UDP_AT,
	                    .width = 2,
	                    .step = 1,
	                    .repeat = sources,
	                    .count = (flows + sources - 1) / sources}},
	        .n_checksums = 2,
	        .checksums = {{.offset = IP_CHECKSUM_AT, .weight = {1, 0}},
	                      {.offset = UDP_CHECKSUM_AT,
	                       .udp = true,
	                       .signature = 1,
	                       .weight = {1, 1}}},
	};
	for (unsigned i = 0; i < count; i++) {
		uint8_t frame[1514] = {
		        2, [6] = 2, [12] = 8, [IP_AT] = 0x45, [22] = 64, 17, [30] = 10};
		put16(frame + IP_AT + 2, lengths[i] - IP_AT);
		tg_store_be32(frame + SOURCE_AT, FIRST_SOURCE);
		put16(frame + UDP_AT, FIRST_PORT);
		put16(frame + UDP_AT + 4, lengths[i] - UDP_AT);
		put16(frame + IP_CHECKSUM_AT, ~sum_bytes(frame + IP_AT, 20, 0));
		put16(frame + UDP_CHECKSUM_AT, ~udp_sum(frame, lengths[i]));
		tg_frames_set_template(f, i, 0, frame, lengths[i]);
		f->schedule[i] = i;
	}
	tg_frames_seal(f, 0);
	return f;
}

struct rte_mempool *new_pool(unsigned count)
{
	static unsigned pools;
	char name[16];
	snprintf(name, sizeof(name), "pool%u", pools++);
	return rte_pktmbuf_pool_create(name, count, 0, 0, RTE_MBUF_DEFAULT_BUF_SIZE, SOCKET_ID_ANY);
}
