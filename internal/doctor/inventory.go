package doctor

import (
	"github.com/tgsearch/tgsearch/internal/host"
	"github.com/tgsearch/tgsearch/internal/netif"
)

// A NIC is one as a bug report needs it.
type NIC struct {
	host.NIC
	DPDKDriver string `json:"dpdk_driver,omitempty"`
	// The kernel's driver knows these two. Once the NIC is bound, only a run can ask for its
	// firmware, and records it in its result.
	DriverVersion string `json:"driver_version"`
	Firmware      string `json:"firmware"`
}

// Inventory describes every PCI NIC.
func Inventory(h host.Host) []NIC {
	nics := []NIC{}
	for _, nic := range h.NICs() {
		entry := NIC{NIC: nic, DPDKDriver: nic.Family().Driver, DriverVersion: h.ModuleVersion(nic.Driver)}
		if len(nic.Interfaces) > 0 {
			if driver, firmware, err := netif.Versions(nic.Interfaces[0]); err == nil {
				entry.DriverVersion, entry.Firmware = driver, firmware
			}
		}
		nics = append(nics, entry)
	}
	return nics
}
