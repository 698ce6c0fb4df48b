package netif

import (
	"math"

	"github.com/safchain/ethtool"
)

// Speed returns the link speed that the driver reports, in bits per second, or 0 if it
// reports none. Software interfaces make one up: a veth says 10 Gbit/s. The query can reach
// the NIC's firmware, so it is not for polling.
func Speed(name string) float64 {
	mbps, err := new(ethtool.EthtoolCmd).CmdGet(name)
	if err != nil || mbps == math.MaxUint32 { // which stands for "unknown"
		return 0
	}
	return float64(mbps) * 1e6
}
