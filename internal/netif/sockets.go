package netif

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A Socket is a packet or XDP socket that something else in this process owns.
type Socket struct {
	fd    int
	xdp   bool
	drops *uint64 // summed here, since reading a packet socket's count resets it
}

// Sockets finds this process's packet and XDP sockets, but for those already known. DPDK's
// drivers do not give them out, and do not report all that the kernel drops at them.
func Sockets(known []Socket) (sockets []Socket, err error) {
	files, err := os.ReadDir("/proc/self/fd")
	if err != nil {
		return nil, fmt.Errorf("list this process's sockets: %w", err)
	}
	for _, file := range files {
		fd, _ := strconv.Atoi(file.Name())
		family, _ := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_DOMAIN)
		isNew := !slices.ContainsFunc(known, func(s Socket) bool { return s.fd == fd })
		if isNew && (family == unix.AF_PACKET || family == unix.AF_XDP) {
			sockets = append(sockets, Socket{fd: fd, xdp: family == unix.AF_XDP, drops: new(uint64)})
		}
	}
	return sockets, nil
}

// Tune makes a packet socket fit for measuring, as far as permissions allow.
func (s Socket) Tune() {
	if s.xdp {
		return
	}
	// What the host itself sends is not traffic from the device.
	unix.SetsockoptInt(s.fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1)
	// With a small buffer, frames that a device on this host has queued block the socket, and
	// later ones wait in its ring while counted as sent.
	const size = 256 << 20
	if unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, size) != nil {
		unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_SNDBUF, size)
	}
}

// Drops gives the frames that the kernel has dropped so far because the socket's ring was full.
func (s Socket) Drops() uint64 {
	if s.xdp {
		var stats unix.XDPStatistics
		size := uint32(unsafe.Sizeof(stats))
		unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(s.fd), unix.SOL_XDP, unix.XDP_STATISTICS,
			uintptr(unsafe.Pointer(&stats)), uintptr(unsafe.Pointer(&size)), 0)
		return stats.Rx_ring_full // the driver reports the other cause
	}
	if stats, err := unix.GetsockoptTpacketStats(s.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS); err == nil {
		*s.drops += uint64(stats.Drops)
	}
	return *s.drops
}

// Promiscuous has an interface accept every frame until stop is called or the process ends,
// however it ends.
func Promiscuous(index int) (stop func() error, err error) {
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err == nil {
		request := unix.PacketMreq{Ifindex: int32(index), Type: unix.PACKET_MR_PROMISC}
		if err = unix.SetsockoptPacketMreq(fd, unix.SOL_PACKET, unix.PACKET_ADD_MEMBERSHIP, &request); err != nil {
			unix.Close(fd)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("turn promiscuous mode on: %w", err)
	}
	return func() error { return unix.Close(fd) }, nil
}
