// Package portspec is the syntax of a port's name, as --port takes it.
package portspec

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/tgsearch/tgsearch/internal/host"
)

// Kind is a kind of port.
type Kind string

// The kinds. Those in prefixed are written as they stand here.
const (
	BuiltIn   Kind = "built-in" // never typed
	PCI       Kind = "pci"
	Interface Kind = "interface"
	Null      Kind = "null"
	XDP       Kind = "xdp"
	Memif     Kind = "memif"
	Vhost     Kind = "vhost"
	Pcap      Kind = "pcap"
	Vdev      Kind = "vdev"
)

var prefixed = []Kind{XDP, Memif, Vhost, Pcap, Vdev}

// Forms lists the ways to name a port, for help and errors.
const Forms = "a PCI address, a kernel interface, xdp:INTERFACE, memif:SOCKET, vhost:SOCKET, pcap:FILE, null, vdev:DEVICE or env:NAME"

// The kernel's limits, in bytes.
const longestInterface, longestSocket = 15, 107

// A Spec is a port's name taken apart.
type Spec struct {
	Kind Kind
	Name string // PCI address, interface, socket, file or virtual device
	Args string // for the driver, as key=value,...
}

// Parse takes any letter case in all but names and paths, and completes a PCI address.
func Parse(text string) (Spec, error) {
	text = strings.TrimSpace(text)
	fault := func(what string) (Spec, error) { return Spec{}, fmt.Errorf("port %q %s; give %s", text, what, Forms) }
	if text == "" {
		return fault("is empty")
	}
	if strings.ContainsRune(text, 0) {
		return fault("holds a zero byte")
	}
	if strings.EqualFold(text, string(Null)) {
		return Spec{Kind: Null, Name: string(Null)}, nil
	}
	all, err := Expand(text)
	if err != nil {
		return Spec{}, err
	}
	if len(all) > 1 {
		return Spec{}, fmt.Errorf("port %q stands for %d ports, and only one can stand here; list it without keys of its own", text, len(all))
	}
	text = all[0]
	name, args, _ := strings.Cut(text, ",")
	if address, ok := host.ParsePCI(strings.TrimSpace(name)); ok {
		return Spec{Kind: PCI, Name: address, Args: strings.TrimSpace(args)}, nil
	}

	s := Spec{Kind: Interface, Name: text}
	if prefix, rest, found := strings.Cut(text, ":"); found {
		s = Spec{Kind: Kind(strings.ToLower(strings.TrimSpace(width.Fold.String(prefix)))), Name: strings.TrimSpace(rest)}
		if !slices.Contains(prefixed, s.Kind) {
			return fault("is of no known kind")
		}
	}
	if s.Kind != Pcap { // a file's name may hold commas
		s.Name, s.Args, _ = strings.Cut(s.Name, ",")
	}
	switch {
	case s.Name == "":
		return fault("names nothing")
	case (s.Kind == Interface || s.Kind == XDP) && (len(s.Name) > longestInterface || strings.ContainsAny(s.Name, "/: \t")):
		return fault("is not the name of an interface")
	case (s.Kind == Memif || s.Kind == Vhost) && len(s.Name) > longestSocket:
		return Spec{}, fmt.Errorf("the socket of port %q has a path of over %d bytes; use a shorter one", text, longestSocket)
	}
	return s, nil
}

// Expand turns env:NAME into a port for each PCI address in that variable, which is how a pod
// learns of its NICs. Any other name stands for itself.
func Expand(text string) (ports []string, err error) {
	prefix, rest, found := strings.Cut(text, ":")
	if !found || !strings.EqualFold(strings.TrimSpace(prefix), "env") {
		return []string{text}, nil
	}
	name, args, _ := strings.Cut(strings.TrimSpace(rest), ",")
	for _, word := range strings.Fields(strings.ReplaceAll(os.Getenv(name), ",", " ")) {
		address, ok := host.ParsePCI(word)
		if !ok {
			return nil, fmt.Errorf("the variable %s holds %.40q, which is no PCI address; name one that lists addresses", name, word)
		}
		ports = append(ports, Spec{Kind: PCI, Name: address, Args: args}.Text())
	}
	if ports == nil {
		return nil, fmt.Errorf("the variable %q is empty or not set; `env | grep PCIDEVICE` lists those of a pod, and sudo passes them on only with -E", name)
	}
	return ports, nil
}

// Arg gives the value of one of the driver's arguments.
func (s Spec) Arg(key string) (value string, found bool) {
	for pair := range strings.SplitSeq(s.Args, ",") {
		if k, v, _ := strings.Cut(pair, "="); k == key {
			return v, true
		}
	}
	return "", false
}

// WithDefaults gives the driver's arguments, with those key=value pairs added that the user left out.
func (s Spec) WithDefaults(pairs ...string) string {
	all := slices.DeleteFunc(slices.Clone(pairs), func(pair string) bool {
		key, _, _ := strings.Cut(pair, "=")
		_, found := s.Arg(key)
		return found
	})
	if s.Args != "" {
		all = append(all, s.Args)
	}
	return strings.Join(all, ",")
}

// String names the port, without its arguments.
func (s Spec) String() string {
	if slices.Contains(prefixed, s.Kind) {
		return string(s.Kind) + ":" + s.Name
	}
	return s.Name
}

// Text is what Parse reads back to s.
func (s Spec) Text() string {
	if s.Args == "" {
		return s.String()
	}
	return s.String() + "," + s.Args
}
