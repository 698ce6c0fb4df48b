package dpdk

/*
#include <rte_ethdev.h>

static uint32_t top_speed(uint32_t abilities)
{
	const uint32_t speeds[] = {400000, 200000, 100000, 56000, 50000, 40000, 25000, 20000, 10000, 5000, 2500, 1000};
	for (unsigned i = 0; i < RTE_DIM(speeds); i++)
		if (abilities & rte_eth_speed_bitflag(speeds[i], RTE_ETH_LINK_FULL_DUPLEX))
			return speeds[i];
	return 0;
}
*/
import "C"

import "unsafe"

// Abilities are what a port says of itself before it is configured. What it does not say is zero.
type Abilities struct {
	Queues   int     // the most each way
	Speed    float64 // its highest, in bits per second
	Firmware string
}

// Abilities asks the port's driver.
func (p Port) Abilities() (a Abilities) {
	var info C.struct_rte_eth_dev_info
	if C.rte_eth_dev_info_get(p.id, &info) == 0 {
		a.Queues = int(min(info.max_rx_queues, info.max_tx_queues))
		a.Speed = float64(C.top_speed(info.speed_capa)) * 1e6
	}
	var version [128]C.char
	if C.rte_eth_dev_fw_version_get(p.id, &version[0], C.size_t(unsafe.Sizeof(version))) == 0 {
		a.Firmware = C.GoString(&version[0])
	}
	return a
}
