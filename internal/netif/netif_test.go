package netif

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/tgsearch/tgsearch/internal/testenv"
)

// inNamespace gives the test the veth pairs x0-x1 and y0-y1, all up.
func inNamespace(t *testing.T) (ip func(string)) {
	ip = testenv.Namespace(t)
	ip("link add x0 up type veth peer x1; link set x1 up; link add y0 up type veth peer y1; link set y1 up")
	return ip
}

func lookup(t *testing.T, name string) Interface {
	t.Helper()
	i, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return i
}

func TestLookupFollowsTheLink(t *testing.T) {
	ip := inNamespace(t)
	before := lookup(t, "x0")
	if !before.Up || !before.Carrier || before.Kind != "veth" || before.MTU != 1500 || before.Index == 0 {
		t.Errorf("a fresh veth: %+v", before)
	}
	if i := lookup(t, "lo"); i.Kind != "" {
		t.Errorf("an interface of no kind, as hardware is: %+v", i)
	}
	ip("link set x1 down")
	if i := lookup(t, "x0"); !i.Up || i.Carrier {
		t.Errorf("with its peer down: %+v", i)
	}
	if i := lookup(t, "x1"); i.Up {
		t.Errorf("set down: %+v", i)
	}
	ip("link set x1 up")
	if i := lookup(t, "x0"); !i.Carrier || i.CarrierChanges != before.CarrierChanges+2 {
		t.Errorf("after a flap: %+v, before it: %+v", i, before)
	}
}

func TestMissingInterface(t *testing.T) {
	inNamespace(t)
	for _, name := range []string{"c", "", "x0\x00b", strings.Repeat("x0", 16), strings.Repeat("x0", 1<<16)} {
		_, lookupErr := Lookup(name)
		_, useErr := HostUse(name)
		for _, err := range []error{lookupErr, useErr, SetMTU(name, 1500)} {
			if !errors.Is(err, ErrNotFound) {
				t.Errorf("%.20q: got %.60v, want ErrNotFound", name, err)
			}
		}
	}
}

func TestMTUAndSpeed(t *testing.T) {
	inNamespace(t)
	if err := SetMTU("x0", 9000); err != nil || lookup(t, "x0").MTU != 9000 {
		t.Errorf("SetMTU(9000): %v, %+v", err, lookup(t, "x0"))
	}
	if err := SetMTU("x0", 1); !errors.Is(err, unix.EINVAL) {
		t.Errorf("SetMTU(1): %v, want EINVAL", err)
	}
	for name, want := range map[string]float64{"x0": 10e9, "lo": 0, "c": 0} {
		if got := Speed(name); got != want {
			t.Errorf("Speed(%s) = %g, want %g", name, got, want)
		}
	}
}

func TestHostUse(t *testing.T) {
	const bridged = "link add br0 up type bridge; link set x0 master br0;"
	for _, c := range []struct{ name, setUp, want string }{
		{"link-local only", "address add fe80::5/64 dev x0 nodad", ""},
		{"peer in use", "address add 198.18.0.1/24 dev x1", ""},
		{"IPv4", "address add 198.18.0.1/24 dev x0", "has the address 198.18.0.1"},
		{"IPv4 link-local", "address add 169.254.0.1/16 dev x0", "has the address 169.254.0.1"},
		{"IPv4 while down", "link set x0 down; address add 198.18.0.1/24 dev x0", "has the address 198.18.0.1"},
		{"point to point", "address add 198.18.0.1 peer 198.18.0.2 dev x0", "has the address 198.18.0.1"},
		{"IPv4 default", "route add default dev x0", "carries the default route"},
		{"IPv6", "address add 2001:2::1/64 dev x0", "has the address 2001:2::1"},
		{"route in a table", "route add 198.18.0.0/15 dev x0 table 1000", "carries the route to 198.18.0.0/15"},
		{"link-local gateway", "route add ::/0 via fe80::1 dev x0", "carries the default route"},
		{"multipath", "route add 198.18.0.0/15 nexthop dev y0 nexthop dev x0", "carries the route to 198.18.0.0/15"},
		{"next-hop object", "link set lo up; nexthop add id 1 dev x0", "carries a next hop"},
		{"idle bridge", bridged, ""},
		{"used bridge", bridged + "address add 198.18.0.1/24 dev br0", "is a member of br0, which has the address 198.18.0.1"},
		{"stack", bridged + "link add mv0 link br0 type macvlan; address add 198.18.0.1/24 dev mv0",
			"is a member of br0, which is the parent of mv0, which has the address 198.18.0.1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inNamespace(t)(c.setUp)
			for name, want := range map[string]string{"x0": c.want, "y1": "", "lo": "is the loopback interface"} {
				if got, err := HostUse(name); got != want || err != nil {
					t.Errorf("HostUse(%s) = %q, %v; want %q", name, got, err, want)
				}
			}
		})
	}
}

// Lookup runs between trials, where every microsecond is dead time.
func BenchmarkLookup(b *testing.B) {
	testenv.Namespace(b)("link add x0 up type veth peer x1")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Lookup("x0"); err != nil {
			b.Fatal(err)
		}
	}
}
