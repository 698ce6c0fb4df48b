package host

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// A Family is the NICs that share a DPDK driver, with the habits that a tester must know of.
// They are read from DPDK 22.11's sources; only vmxnet3's have been seen.
type Family struct {
	Driver string // DPDK's
	// RxRings is how many rings of the asked size the driver fills for each receive queue.
	RxRings int
	// MadeUpSpeed says that its link speed is a constant, and no limit.
	MadeUpSpeed bool
	// DarkPath is a cause to name when no frame comes back.
	DarkPath string
	// Advice is sentences on how it bears on results.
	Advice []string

	vendor, devices string // PCI ids; no devices means all of the vendor's
}

const (
	heldFrames   = "It holds received frames for up to 32 us, which shows as latency at low load."
	noFlowCalls  = "Its flow control cannot be set from here; turn pause frames off on the device."
	slowCounters = "Its counters are slow to read, so they are read only after trials that may have overrun it."
	pruning      = "before DPDK 23.07 it drops frames whose source is its own MAC address, as behind a loop or macswap; give the ports other src-mac values"
)

var families = []Family{
	{Driver: "net_vmxnet3", vendor: "15ad", devices: "07b0", RxRings: 2, MadeUpSpeed: true},
	{Driver: "net_ice", vendor: "8086", Advice: []string{heldFrames, "The device argument rx_low_latency=1 shortens that.", noFlowCalls},
		devices: "0dbd 0dcd 124c 124d 124e 124f 151d 1591 1592 1593 1599 159a 159b 1888 188a 188b 188c 188d 188e " +
			"1890 1891 1892 1893 1894 1897 1898 1899 189a 579c 579d 579e 579f"},
	{Driver: "net_i40e", vendor: "8086", DarkPath: pruning, Advice: []string{heldFrames, "Source pruning: " + pruning + "."},
		devices: "0cf8 0d58 101f 104e 104f 1572 1574 1580 1581 1583 1584 1585 1586 1587 1588 1589 158a 158b 15ff " +
			"374c 37ce 37cf 37d0 37d1 37d2 37d3"},
	{Driver: "net_iavf", vendor: "8086", devices: "154c 1571 1889 37cd", Advice: []string{heldFrames, noFlowCalls, slowCounters},
		DarkPath: "as a virtual function it drops frames from any source MAC address but its own, unless spoof checking is off"},
	{Driver: "net_mlx5", vendor: "15b3", Advice: []string{slowCounters, "It sends small frames fastest from 8 queues on, or with the device argument txqs_min_inline=0."}},
	{Driver: "net_bnxt", vendor: "14e4", Advice: []string{slowCounters}},
	{Driver: "net_virtio", vendor: "1af4", Advice: []string{"It has no link speed, and what its transmit ring does not take counts as pushed back by the device."}},
}

// Family is the NIC's, or one without habits.
func (n NIC) Family() Family {
	vendor, device, _ := strings.Cut(n.ID, ":")
	i := slices.IndexFunc(families, func(f Family) bool {
		return f.vendor == vendor && (f.devices == "" || slices.Contains(strings.Fields(f.devices), device))
	})
	if i < 0 {
		return Family{RxRings: 1}
	}
	f := families[i]
	f.RxRings = max(f.RxRings, 1)
	return f
}

// CheckDDP returns a *Problem if the NIC is an E810 or its like, whose driver does not start
// without its packet-parser file.
func (h Host) CheckDDP(nic NIC) error {
	if nic.Family().Driver != "net_ice" {
		return nil
	}
	for _, dir := range []string{"/lib/firmware/updates/intel/ice/ddp", "/lib/firmware/intel/ice/ddp"} {
		// The last is for one card, by its serial number.
		for _, pattern := range []string{"ice.pkg", "ice.pkg.xz", "ice-????????????????.pkg"} {
			if found, _ := filepath.Glob(h.path(dir, pattern)); slices.ContainsFunc(found, readable) {
				return nil
			}
		}
	}
	const file = "/lib/firmware/intel/ice/ddp/ice.pkg"
	p := &Problem{What: nic.Address + " needs the DDP package " + file + ", which is missing"}
	if h.exists(file + ".zst") {
		p.Mend = "sudo zstd -d " + file + ".zst -f -o " + file
	} else {
		p.What += "; install the distribution's firmware for Intel NICs, and in a container mount /lib/firmware"
	}
	return p
}

func readable(file string) bool { return unix.Access(file, unix.R_OK) == nil }
