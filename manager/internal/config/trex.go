package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net"
	"net/netip"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/tg"
)

// trexFile is what TRex's port file says that applies here.
type trexFile struct {
	interfaces   []string
	portLimit    int
	ports        []tg.Port
	coresPerPair int
	threads      [][]int // for each port pair
	ignored      []string
}

func (s *Settings) readTRexFile(path string) error {
	return s.readFile(path, func(root *yaml.Node) error {
		ignored, err := s.readTRex(root)
		if len(ignored) > 0 {
			s.Notes = append(s.Notes, fmt.Sprintf("%s: ignored %s", path, strings.Join(ignored, ", ")))
		}
		return err
	})
}

func (s *Settings) readTRex(root *yaml.Node) (ignored []string, err error) {
	if len(elements(root)) != 1 {
		return nil, at(root, errors.New("TRex's port file is a list of one entry; keep the one to use"))
	}
	var t trexFile
	err = t.read(elements(root)[0],
		listOf(name).field("interfaces", &t.interfaces),
		nonZero(count).field("port-limit", &t.portLimit),
		listOf(codec[tg.Port]{read: t.readPort}).field("port-info", &t.ports),
		nonZero(count).field("c", &t.coresPerPair),
		field{key: "platform", read: t.readPlatform},
		descriptors.field("rx-desc", &s.Generator.RxDescriptors),
		descriptors.field("tx-desc", &s.Generator.TxDescriptors),
		count.field("version", new(int)))
	if err == nil {
		err = s.useTRexPorts(&t)
	}
	if err != nil {
		return nil, at(root, err)
	}
	s.Generator.Cores = t.cores(len(s.Generator.Ports))
	return t.ignored, nil
}

// read is lenient where TRex is: it passes over unknown keys, and the last of two equal keys holds.
func (t *trexFile) read(n *yaml.Node, fields ...field) error {
	if n.Kind != yaml.MappingNode {
		return readMapping(n, fields)
	}
	last := map[string][]*yaml.Node{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := normalKey(pair[0].Value)
		if indexOf(fields, key) < 0 {
			t.ignore("%.40s", pair[0].Value)
			continue
		}
		if earlier := last[key]; earlier != nil && !isNull(earlier[1]) {
			t.ignore("%s on line %d (it is given again)", earlier[0].Value, earlier[0].Line)
		}
		last[key] = pair
	}
	for _, f := range fields {
		if pair := last[f.key]; pair != nil && !isNull(pair[1]) {
			if err := f.read(pair[1]); err != nil {
				return under(pair[0].Value, pair[1], err)
			}
		}
	}
	return nil
}

func (t *trexFile) ignore(format string, args ...any) {
	const most = 40
	if what := fmt.Sprintf(format, args...); len(t.ignored) < most && !slices.Contains(t.ignored, what) {
		t.ignored = append(t.ignored, what)
	}
}

func (t *trexFile) readPort(n *yaml.Node) (p tg.Port, err error) {
	err = t.read(n,
		trexMAC.field("dest-mac", &p.DstMAC),
		trexMAC.field("src-mac", &p.SrcMAC),
		bothFamilies("ip", &p.IPv4, &p.IPv6),
		bothFamilies("default-gw", &p.Gateway4, &p.Gateway6),
		vlanID.field("vlan", &p.VLAN))
	for _, addr := range []*netip.Addr{&p.IPv4, &p.Gateway4} {
		if addr.IsUnspecified() {
			*addr = netip.Addr{}
		}
	}
	return p, err
}

// trexMAC is a string or a list of six bytes. All zeros leave the address to its default.
var trexMAC = codec[net.HardwareAddr]{read: func(n *yaml.Node) (addr net.HardwareAddr, err error) {
	if n.Kind == yaml.SequenceNode {
		var bytes []int
		if bytes, err = listOf(countIn(0, 255)).read(n); err == nil && len(bytes) != 6 {
			err = fmt.Errorf("a MAC address has 6 bytes, not %d", len(bytes))
		}
		for _, b := range bytes {
			addr = append(addr, byte(b))
		}
	} else {
		addr, err = mac.read(n)
	}
	if err != nil || slices.Max(addr) == 0 {
		return nil, err
	}
	return addr, nil
}}

func (t *trexFile) readPlatform(n *yaml.Node) error {
	pair := codec[[]int]{read: func(n *yaml.Node) (threads []int, err error) {
		err = t.read(n, listOf(count).field("threads", &threads))
		return threads, err
	}}
	return t.read(n, listOf(pair).field("dual-if", &t.threads))
}

func (s *Settings) useTRexPorts(t *trexFile) error {
	switch {
	case len(t.interfaces) == 0:
		return errors.New("it lists no interfaces, so it is not TRex's port file; our own YAML goes to --config")
	case t.portLimit > len(t.interfaces):
		t.ignore("port_limit (only %d interfaces are listed)", len(t.interfaces))
	case t.portLimit > 0 && t.portLimit < len(t.interfaces):
		t.ignore("the interfaces past port_limit (%s)", strings.Join(t.interfaces[t.portLimit:], " "))
		t.interfaces = t.interfaces[:t.portLimit]
	}
	if len(t.ports) > len(t.interfaces) {
		t.ignore("port_info past its first %d entries", len(t.interfaces))
	}
	var specs []string
	for i, spec := range t.interfaces {
		if strings.EqualFold(spec, "dummy") {
			t.ignore("the dummy interface")
			continue
		}
		port, err := s.portAt(len(specs))
		if err != nil {
			return err
		}
		if i < len(t.ports) {
			*port = t.ports[i]
		}
		if spec, err = s.normalSpec(strings.Replace(spec, "--vdev=", "vdev:", 1)); err != nil {
			return err
		}
		specs = append(specs, spec)
	}
	if len(specs) != len(t.interfaces) && len(specs) != 1 {
		return errors.New("a dummy interface can only stand beside a single port, since ports are taken in pairs; leave it out")
	}
	return s.setSpecs(specs)
}

// cores are the first c threads of each pair in use. TRex usually gets c on its command line,
// so without it they are all the pair's threads.
func (t *trexFile) cores(ports int) (cores []int) {
	pairs := (ports + 1) / 2
	if len(t.threads) < pairs {
		if t.coresPerPair > 0 || len(t.threads) > 0 {
			t.ignore("the choice of cores (each pair needs its threads in dual_if; or give --cores)")
		}
		return nil
	}
	each := cmp.Or(t.coresPerPair, math.MaxInt)
	for _, threads := range t.threads[:pairs] {
		each = min(each, len(threads))
	}
	if each > 1 && each%2 == 1 && ports > 1 {
		t.ignore("one thread of each pair (its two ports need as many each)")
		each--
	}
	for _, threads := range t.threads[:pairs] {
		cores = append(cores, threads[:each]...)
	}
	return cores
}
