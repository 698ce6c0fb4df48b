package netif

import (
	"errors"
	"fmt"
	"net"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"
)

// dumpTries is ample: a dump is interrupted only if the host changes in the moment that it takes.
const dumpTries = 5

// HostUse says why taking an interface could cut the host off, as a phrase to follow its
// name: "has the address 192.0.2.1". The reason is empty if the host does not use it. IPv6
// link-local addresses and their routes do not count: every interface that is up has them.
func HostUse(name string) (reason string, err error) {
	i, err := Lookup(name)
	if err != nil {
		return "", err
	}
	u := usage{direct: map[int]string{}}
	for _, read := range []func() error{u.readLinks, u.readAddresses, u.readRoutes, u.readNextHops} {
		err := read()
		for try := 1; try < dumpTries && errors.Is(err, netlink.ErrDumpInterrupted); try++ {
			err = read()
		}
		if err != nil {
			return "", fmt.Errorf("cannot tell whether the host uses %s: %w", name, err)
		}
	}
	for _, link := range u.links {
		if link.Attrs().Index == i.Index {
			return u.reason(link.Attrs(), map[int]bool{}), nil
		}
	}
	return "", fmt.Errorf("%s: %w", name, ErrNotFound)
}

type usage struct {
	links  []netlink.Link
	direct map[int]string // by index, the first reason that concerns the interface itself
}

// reason follows the stack upwards: from a port to its bond, from there to a VLAN, and so on.
func (u *usage) reason(i *netlink.LinkAttrs, seen map[int]bool) string {
	if r := u.direct[i.Index]; r != "" || seen[i.Index] {
		return r
	}
	seen[i.Index] = true
	for _, link := range u.links {
		upper := link.Attrs()
		var relation string
		switch {
		case i.MasterIndex == upper.Index:
			relation = "is a member of"
		// For a veth the parent is its peer, and in another namespace the index means nothing here.
		case upper.ParentIndex == i.Index && link.Type() != "veth" && upper.NetNsID < 0:
			relation = "is the parent of"
		default:
			continue
		}
		if r := u.reason(upper, seen); r != "" {
			return fmt.Sprintf("%s %s, which %s", relation, upper.Name, r)
		}
	}
	return ""
}

func (u *usage) mark(index int, reason string) {
	if u.direct[index] == "" {
		u.direct[index] = reason
	}
}

func (u *usage) readLinks() (err error) {
	u.links, err = netlink.LinkList()
	for _, link := range u.links {
		switch {
		case link.Attrs().Flags&net.FlagLoopback != 0:
			u.mark(link.Attrs().Index, "is the loopback interface")
		case link.Type() == "openvswitch": // its addresses are on ports that netlink does not tie to it
			u.mark(link.Attrs().Index, "belongs to Open vSwitch")
		}
	}
	return err
}

func (u *usage) readAddresses() error {
	addresses, err := netlink.AddrList(nil, netlink.FAMILY_ALL)
	for _, a := range addresses {
		if a.IPNet != nil && !comesWithEveryLink(a.IP) {
			u.mark(a.LinkIndex, "has the address "+a.IP.String())
		}
	}
	return err
}

func (u *usage) readRoutes() error {
	everyTable := &netlink.Route{Table: unix.RT_TABLE_UNSPEC}
	return netlink.RouteListFilteredIter(netlink.FAMILY_ALL, everyTable, netlink.RT_FILTER_TABLE, func(r netlink.Route) bool {
		var reason string
		switch {
		case r.Dst == nil: // as for an MPLS label
			reason = "carries a route"
		case comesWithEveryLink(r.Dst.IP):
			return true
		case r.Dst.Mask[0] == 0:
			reason = "carries the default route"
		default:
			reason = "carries the route to " + r.Dst.String()
		}
		u.mark(r.LinkIndex, reason)
		for _, hop := range r.MultiPath {
			u.mark(hop.LinkIndex, reason)
		}
		return true
	})
}

func comesWithEveryLink(ip net.IP) bool {
	return ip.To4() == nil && (ip.IsLinkLocalUnicast() || ip.IsMulticast())
}

// readNextHops covers routes that name a next-hop object, which package netlink does not know.
func (u *usage) readNextHops() error {
	const headerSize = 8 // of struct nhmsg
	request := nl.NewNetlinkRequest(unix.RTM_GETNEXTHOP, unix.NLM_F_DUMP)
	request.AddRawData(make([]byte, headerSize))
	replies, err := request.Execute(unix.NETLINK_ROUTE, unix.RTM_NEWNEXTHOP)
	if errors.Is(err, unix.EOPNOTSUPP) { // before Linux 5.3 there are none
		return nil
	}
	for _, reply := range replies {
		index, err := number(reply[headerSize:], unix.NHA_OIF)
		if err != nil {
			return err
		}
		u.mark(int(index), "carries a next hop")
	}
	return err
}
