// The innermost loop of sending, compiled once for each vector width and chosen at run time.
#include "runs.h"

// Each SWAP turns 16-bit words between host and network order.
#ifdef __x86_64__
#include <immintrin.h>
#define PAIRS _mm_setr_epi8(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14)
#define SWAP128(words) _mm_shuffle_epi8((__m128i)(words), PAIRS)
#define SWAP256(words) _mm256_shuffle_epi8((__m256i)(words), _mm256_broadcastsi128_si256(PAIRS))
#define SWAP512(words) _mm512_shuffle_epi8((__m512i)(words), _mm512_broadcast_i32x4(PAIRS))
#elif RTE_BYTE_ORDER == RTE_LITTLE_ENDIAN
#define SWAP128(words) ((words) << 8 | (words) >> 8)
#else
#define SWAP128(words) (words)
#endif

// A uniform kernel has one head and no gaps, and so loads nothing in its loop but the mbufs.
// clang-format off
#define DEFINE_KERNEL(name, bits, uniform, attributes)                                             \
	attributes static void name(const struct tg_stream *s, unsigned block,                     \
				    const struct tg_turn *turns, unsigned count,                   \
				    struct rte_mbuf **mbufs)                                       \
	{                                                                                          \
		typedef uint16_t vector __attribute__((vector_size(bits / 8), aligned(1), may_alias));\
		enum { parts = TG_BLOCK / sizeof(vector) };                                        \
		vector changes[parts], flow[parts], sequence[parts], words[parts], limits[parts];  \
		const vector *first = (const vector *)(s->changes + block * TG_BLOCK);             \
		struct tg_metadata metadata = turns->head->metadata;                               \
		EACH_PART(p) {                                                                     \
			changes[p] = (vector)SWAP##bits(first[p]);                                 \
			flow[p] = ((const vector *)&s->flow_step[block])[p];                       \
			sequence[p] = ((const vector *)&s->sequence_step[block])[p];               \
			words[p] = ((const vector *)&turns->head->blocks[block].words)[p];         \
			limits[p] = ((const vector *)&turns->head->blocks[block].limits)[p];       \
		}                                                                                  \
		_Pragma("GCC unroll 2") for (unsigned i = 0; i < count; i++) {                     \
			const struct tg_head *head = turns[i].head;                                \
			const uint32_t gap = uniform ? 1 : turns[i].gap;                           \
			struct rte_mbuf *mbuf = *mbufs;                                            \
			vector *out = (vector *)(tg_buffer(mbuf) + block * TG_BLOCK);              \
			mbufs += gap;                                                              \
			tg_set_metadata(mbuf, uniform ? &metadata : &head->metadata);              \
			EACH_PART(p) {                                                             \
				if (!uniform) {                                                    \
					words[p] = ((const vector *)&head->blocks[block].words)[p];\
					limits[p] = ((const vector *)&head->blocks[block].limits)[p];\
				}                                                                  \
				/* A comparison gives -1 where it holds. */                        \
				vector sum = words[p] + changes[p] - (vector)(changes[p] > limits[p]);\
				out[p] = (vector)SWAP##bits(sum);                                  \
				changes[p] += flow[p] + sequence[p] * (uint16_t)gap;               \
			}                                                                          \
		}                                                                                  \
	}

#define EACH_PART(p) _Pragma("GCC unroll 4") for (unsigned p = 0; p < parts; p++)

#define DEFINE_KERNELS(bits, attributes)                                                           \
	DEFINE_KERNEL(mixed##bits, bits, false, attributes)                                    \
	DEFINE_KERNEL(uniform##bits, bits, true, attributes)
// clang-format on

DEFINE_KERNELS(128, )

#ifdef __x86_64__
DEFINE_KERNELS(256, __attribute__((target("avx2"))))
DEFINE_KERNELS(512, __attribute__((target("avx512bw"))))

const struct tg_kernels *tg_kernels(void)
{
	static const struct tg_kernels kernels[] = {{.mixed = mixed512, .uniform = uniform512},
	                                            {.mixed = mixed256, .uniform = uniform256},
	                                            {.mixed = mixed128, .uniform = uniform128},
	                                            {0}};
	// CPUs from before VBMI2 lower their clock for 512-bit instructions.
	if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi2"))
		return kernels;
	return kernels + (__builtin_cpu_supports("avx2") ? 1 : 2);
}
#else
const struct tg_kernels *tg_kernels(void)
{
	static const struct tg_kernels kernels[] = {{.mixed = mixed128, .uniform = uniform128},
	                                            {0}};
	return kernels;
}
#endif
