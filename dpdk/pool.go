package dpdk

/*
#include <string.h>
#include <rte_errno.h>
#include <rte_mbuf.h>
#include <rte_mbuf_pool_ops.h>
#include <rte_ring.h>

// rte_pktmbuf_pool_create takes no flags.
static struct rte_mempool *create_pool(const char *name, unsigned count, uint16_t room, int node, unsigned flags)
{
	struct rte_pktmbuf_pool_private sizes = {.mbuf_data_room_size = room};
	struct rte_mempool *pool = rte_mempool_create_empty(name, count, sizeof(struct rte_mbuf) + room,
		RTE_MEMPOOL_CACHE_MAX_SIZE, sizeof(sizes), node, flags);
	if (pool == NULL)
		return NULL;
	rte_pktmbuf_pool_init(pool, &sizes);
	int result = rte_mempool_set_ops_byname(pool, rte_mbuf_best_mempool_ops(), NULL);
	if (result < 0 || (result = rte_mempool_populate_default(pool)) < 0) {
		rte_mempool_free(pool);
		rte_errno = -result;
		return NULL;
	}
	rte_mempool_obj_iter(pool, rte_pktmbuf_init, NULL);
	return pool;
}

// The first lap of a ring would otherwise take page faults in the middle of a trial.
static void map_ring(struct rte_ring *ring) { memset(ring + 1, 0, ring->size * sizeof(void *)); }
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/tgsearch/tgsearch/internal/memory"
)

// PoolSpec describes a pool of mbufs.
type PoolSpec struct {
	Count int // mbufs
	Room  int // bytes of frame in each
	Node  int // NUMA node, or -1 for any
	// NoDMA lets mbufs cross pages. Where each small page starts anew, long mbufs all lie at the
	// same few places in their pages, and so compete for a few sets of the CPU's first cache.
	NoDMA bool
}

// PoolCache is the most mbufs that one lcore can hold back in its cache of a pool.
const PoolCache = C.RTE_MEMPOOL_CACHE_MAX_SIZE * 3 / 2

// Neither compiles if package memory plans with too little.
const (
	_ = uint(memory.PoolCache - PoolCache)
	_ = uint(memory.MbufOverhead - C.RTE_PKTMBUF_HEADROOM - C.sizeof_struct_rte_mbuf)
)

// Bytes is the most memory that the pool takes, with DPDK's headers and padding.
func (s PoolSpec) Bytes() int64 { return memory.Pool{Count: s.Count, Room: s.Room}.Bytes() }

// A Pool is a pool of mbufs. It lives until the EAL is closed.
type Pool struct{ pool *C.struct_rte_mempool }

// Pointer is the struct rte_mempool, for C code.
func (p Pool) Pointer() unsafe.Pointer { return unsafe.Pointer(p.pool) }

// Available is the number of mbufs that nobody holds.
func (p Pool) Available() int { return int(C.rte_mempool_avail_count(p.pool)) }

// NewPool creates a pool.
func (e *EAL) NewPool(spec PoolSpec) (p Pool, err error) {
	var flags C.uint
	if spec.NoDMA {
		flags = C.RTE_MEMPOOL_F_NO_IOVA_CONTIG
	}
	e.onMain(func() {
		withCString(e.name("pool"), func(name *C.char) {
			p.pool = C.create_pool(name, C.uint(spec.Count), C.uint16_t(spec.Room+C.RTE_PKTMBUF_HEADROOM), C.int(spec.Node), flags)
		})
		if p.pool == nil {
			err = e.log.explain(fmt.Sprintf("create a pool of %d mbufs (%d MB)", spec.Count, spec.Bytes()>>20), lastError())
		}
	})
	return p, err
}

// A Ring carries mbufs from one thread to one other. It lives until the EAL is closed.
type Ring struct{ ring *C.struct_rte_ring }

// Pointer is the struct rte_ring, for C code.
func (r Ring) Pointer() unsafe.Pointer { return unsafe.Pointer(r.ring) }

// NewRing creates a ring that holds size mbufs.
func (e *EAL) NewRing(size int) (r Ring, err error) {
	e.onMain(func() {
		withCString(e.name("ring"), func(name *C.char) {
			r.ring = C.rte_ring_create(name, C.uint(size), C.SOCKET_ID_ANY, C.RING_F_SP_ENQ|C.RING_F_SC_DEQ|C.RING_F_EXACT_SZ)
		})
		if r.ring == nil {
			err = e.log.explain("create a ring", lastError())
			return
		}
		C.map_ring(r.ring)
	})
	return r, err
}
