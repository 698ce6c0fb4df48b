package portspec

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Spec{
		"3B:00.1":                     {PCI, "0000:3b:00.1", ""},
		" 0000:3b:00.0,rxq=2,a=b":     {PCI, "0000:3b:00.0", "rxq=2,a=b"},
		"eth1":                        {Interface, "eth1", ""},
		"NULL":                        {Null, "null", ""},
		"XDP: eth1,busy_budget=0":     {XDP, "eth1", "busy_budget=0"},
		"memif:/run/a.sock,id=1":      {Memif, "/run/a.sock", "id=1"},
		"vhost:/run/a,queue_size=256": {Vhost, "/run/a", "queue_size=256"},
		"pcap:a,b.pcap":               {Pcap, "a,b.pcap", ""},
		"vdev:net_null0,size=64":      {Vdev, "net_null0", "size=64"},
	} {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("%q gives %+v, %v; want %+v", text, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"3b:00.0,a=1", "eth0", "xdp:", "memif:@x,role=server", "pcap:a,b", "vdev:,", ":"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := Parse(text)
		if err == nil && (spec.Name == "" || spec.Kind == BuiltIn || strings.ContainsRune(spec.Name+spec.Args, 0)) {
			t.Errorf("%q gives %+v", text, spec)
		}
	})
}

func TestUserArgumentsWinOverDefaults(t *testing.T) {
	if got := (Spec{Args: "id=7,x=1"}).WithDefaults("id=0", "role=client"); got != "role=client,id=7,x=1" {
		t.Errorf("got %q", got)
	}
}

func TestPortsFromAVariable(t *testing.T) {
	t.Setenv("TWO", "0000:3b:02.0, 3B:02.1")
	t.Setenv("ONE", "3b:02.0")
	t.Setenv("JSON", `{"0000:3b:02.0": {}}`)
	if got, err := Expand("env:TWO,a=1"); strings.Join(got, " ") != "0000:3b:02.0,a=1 0000:3b:02.1,a=1" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := Parse("ENV:ONE"); got != (Spec{Kind: PCI, Name: "0000:3b:02.0"}) || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for text, want := range map[string]string{"env:TWO": "2 ports", "env:JSON": "no PCI address", "env:NO_SUCH": "not set"} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
