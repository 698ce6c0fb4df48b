// Package netif reads and sets kernel network interfaces. It uses netlink and ioctls, so it
// sees the caller's network namespace; sysfs shows that of whoever mounted it.
package netif

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"
)

// ErrNotFound is in the chain of the error for a name that no interface has.
var ErrNotFound = errors.New("no such network interface")

// Interface is the state of a kernel interface at one moment.
type Interface struct {
	Name           string
	Index, MTU     int
	Up             bool   // set up by the administrator
	Carrier        bool   // up, and the link is too
	CarrierChanges uint32 // shows a link that dropped and came back between two looks
	Kind           string // "veth", "bridge", ...; empty for hardware
}

// Lookup returns the state of an interface. It takes some tens of microseconds.
func Lookup(name string) (Interface, error) {
	i, err := getLink(name)
	if errors.Is(err, unix.ENODEV) {
		err = ErrNotFound
	}
	if err != nil {
		return Interface{}, fmt.Errorf("%s: %w", name, err)
	}
	return i, nil
}

// getLink does without netlink.LinkByName, which drops the count of carrier changes, and has the
// driver report on its virtual functions.
func getLink(name string) (Interface, error) {
	if name == "" || len(name) >= unix.IFNAMSIZ || strings.Contains(name, "\x00") {
		return Interface{}, ErrNotFound
	}
	request := nl.NewNetlinkRequest(unix.RTM_GETLINK, 0)
	request.AddData(nl.NewIfInfomsg(unix.AF_UNSPEC))
	request.AddData(nl.NewRtAttr(unix.IFLA_IFNAME, nl.ZeroTerminated(name)))
	replies, err := request.Execute(unix.NETLINK_ROUTE, unix.RTM_NEWLINK)
	if err != nil || len(replies) == 0 {
		return Interface{}, cmp.Or(err, ErrNotFound)
	}
	link, err := netlink.LinkDeserialize(nil, replies[0])
	if err != nil {
		return Interface{}, err
	}
	a := link.Attrs()
	i := Interface{Name: a.Name, Index: a.Index, MTU: a.MTU, Up: a.RawFlags&unix.IFF_UP != 0, Carrier: a.RawFlags&unix.IFF_LOWER_UP != 0}
	if _, hardware := link.(*netlink.Device); !hardware {
		i.Kind = link.Type()
	}
	i.CarrierChanges, err = number(replies[0][unix.SizeofIfInfomsg:], unix.IFLA_CARRIER_CHANGES)
	return i, err
}

// number returns the 32-bit attribute of that kind, or 0 if there is none.
func number(attributes []byte, kind uint16) (uint32, error) {
	all, err := nl.ParseRouteAttr(attributes)
	for _, a := range all {
		if a.Attr.Type == kind && len(a.Value) == 4 {
			return nl.NativeEndian().Uint32(a.Value), nil
		}
	}
	return 0, err
}

// SetMTU sets the largest payload of an interface, in bytes.
func SetMTU(name string, mtu int) error {
	i, err := Lookup(name)
	if err != nil {
		return err
	}
	link := &netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: i.Index}}
	if err := netlink.LinkSetMTU(link, mtu); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
