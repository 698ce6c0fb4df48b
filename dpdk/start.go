package dpdk

/*
#include <rte_ethdev.h>

static int configure(uint16_t port, uint16_t queues, uint32_t mtu,
		     const struct rte_eth_dev_info *info)
{
	struct rte_eth_conf conf = {.rxmode.mtu = mtu};
	// Each queue sends from one pool, with a reference count of 1. No other offload is asked
	// for: checksums are already right, and some drivers would leave their vector path.
	conf.txmode.offloads = info->tx_offload_capa & RTE_ETH_TX_OFFLOAD_MBUF_FAST_FREE;
	uint64_t hashes = (RTE_ETH_RSS_IP | RTE_ETH_RSS_UDP | RTE_ETH_RSS_TCP) &
			  info->flow_type_rss_offloads;
	if (queues > 1 && hashes != 0) {
		conf.rxmode.mq_mode = RTE_ETH_MQ_RX_RSS;
		conf.rx_adv_conf.rss_conf.rss_hf = hashes;
	}
	return rte_eth_dev_configure(port, queues, queues, &conf);
}

// Before the link is up, some drivers report no flow control although they will negotiate it.
static void disable_flow_control(uint16_t port)
{
	struct rte_eth_fc_conf conf = {0};
	if (rte_eth_dev_flow_ctrl_get(port, &conf) != 0)
		return;
	conf.mode = RTE_ETH_FC_NONE;
	// Some drivers refuse any change to autoneg.
	struct rte_eth_fc_conf fixed = conf;
	fixed.autoneg = 0;
	if (rte_eth_dev_flow_ctrl_set(port, &fixed) != 0)
		rte_eth_dev_flow_ctrl_set(port, &conf);
}
*/
import "C"

import "fmt"

// PortSpec says how to set a port up.
type PortSpec struct {
	Queues                       int // receive queues, and as many transmit queues
	RxDescriptors, TxDescriptors int // per queue
	MTU                          int // 0 is the standard 1500
	Node                         int // NUMA node, or -1 for any
}

// Configure sets up the port as a whole. It returns the spec with the ring sizes that the
// driver allows, from which the pools for Start can be sized.
func (p Port) Configure(spec PortSpec) (PortSpec, error) {
	var info C.struct_rte_eth_dev_info
	rx, tx := C.uint16_t(spec.RxDescriptors), C.uint16_t(spec.TxDescriptors)
	err := p.call("read the port's limits", func() C.int { return C.rte_eth_dev_info_get(p.id, &info) })
	switch most := int(min(info.max_rx_queues, info.max_tx_queues)); {
	case err != nil:
		return spec, err
	case spec.Queues > most:
		return spec, fmt.Errorf("it has %d queues each way, and %d are needed; give it fewer cores", most, spec.Queues)
	case spec.MTU > int(info.max_mtu):
		return spec, fmt.Errorf("its MTU goes up to %d, and the frames need %d; use smaller frames", info.max_mtu, spec.MTU)
	}
	err = p.call("configure", func() C.int { return C.configure(p.id, C.uint16_t(spec.Queues), C.uint32_t(spec.MTU), &info) })
	if err == nil {
		err = p.call("choose ring sizes", func() C.int { return C.rte_eth_dev_adjust_nb_rx_tx_desc(p.id, &rx, &tx) })
	}
	spec.RxDescriptors, spec.TxDescriptors = int(rx), int(tx)
	return spec, err
}

// Start sets up the queues, with one pool for each receive queue, and starts the port.
func (p Port) Start(spec PortSpec, pools []Pool) error {
	for i, pool := range pools {
		queue, node := C.uint16_t(i), C.uint(spec.Node)
		err := p.call("set up a queue", func() C.int {
			if code := C.rte_eth_rx_queue_setup(p.id, queue, C.uint16_t(spec.RxDescriptors), node, nil, pool.pool); code != 0 {
				return code
			}
			return C.rte_eth_tx_queue_setup(p.id, queue, C.uint16_t(spec.TxDescriptors), node, nil)
		})
		if err != nil {
			return err
		}
	}
	return p.call("start", func() C.int { return C.rte_eth_dev_start(p.id) })
}

// Restart stops and starts a port that no worker is using.
func (p Port) Restart() error {
	return p.call("restart", func() C.int {
		C.rte_eth_dev_stop(p.id) // if this fails, so does the start
		return C.rte_eth_dev_start(p.id)
	})
}

// SetMTU sets the MTU of a configured port; some drivers take it only this way.
func (p Port) SetMTU(mtu int) error {
	return p.call("set the MTU", func() C.int { return C.rte_eth_dev_set_mtu(p.id, C.uint16_t(mtu)) })
}

// ReceiveAll turns promiscuous mode on. If that is refused, it still asks for all multicast,
// which neighbour discovery needs.
func (p Port) ReceiveAll() error {
	return p.call("turn promiscuous mode on", func() C.int {
		code := C.rte_eth_promiscuous_enable(p.id)
		C.rte_eth_allmulticast_enable(p.id)
		return code
	})
}

// DisableFlowControl asks the port not to send or obey pause frames. Once the link is up,
// FlowControl says whether that worked.
func (p Port) DisableFlowControl() { p.eal.onMain(func() { C.disable_flow_control(p.id) }) }

// KeepFlowControl returns a function that puts the port's flow control back to what it is now.
func (p Port) KeepFlowControl() (restore func() error) {
	var conf C.struct_rte_eth_fc_conf
	if p.call("read flow control", func() C.int { return C.rte_eth_dev_flow_ctrl_get(p.id, &conf) }) != nil {
		return func() error { return nil } // nor can it be changed
	}
	return func() error {
		return p.call("put flow control back", func() C.int { return C.rte_eth_dev_flow_ctrl_set(p.id, &conf) })
	}
}

// FlowControl reports whether the port sends or obeys pause frames.
func (p Port) FlowControl() (on bool, err error) {
	var conf C.struct_rte_eth_fc_conf
	err = p.call("read flow control", func() C.int { return C.rte_eth_dev_flow_ctrl_get(p.id, &conf) })
	return conf.mode != C.RTE_ETH_FC_NONE, err
}

func (p Port) call(what string, f func() C.int) (err error) {
	p.eal.log.take()
	p.eal.onMain(func() { err = status(f()) })
	if err != nil {
		return p.eal.log.explain(what, err)
	}
	return nil
}
