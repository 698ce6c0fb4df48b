package config

import (
	"math"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/tg"
)

func TestFlags(t *testing.T) {
	resolves(t, map[string]string{
		"mlr":                  "dut:{rate:2000000,buffer:4096,delay:0.00001},frame-size:64,min-load:18002",
		"calibrate":            "dut:wire",
		"mlr --unidirectional": "min-load:9001",
		"mlr --port NULL":      "ports:[{port:null}],frame-size:64,min-load:9001",

		"mlr --dut WIRE,pairs=2":                        "dut:{pairs:2},frame-size:64,min-load:36004",
		"mlr --dut Rate~=~5~Mpps,~hold=9,hold_time=1ms": "dut:{rate:5000000,hold:9,hold-time:0.001}",
		"mlr --port 3B:00.0,Key=1 --port XDP:~Eth1":     "ports:[{port:0000:3b:00.0,Key=1},{port:xdp:Eth1}]",

		"mlr --ip 2001:2::1,2001:2::2":                        "frame-size:78,ipv6:true",
		"mlr --ip 2001:2::1,2001:2::2 --ipv6=false":           "frame-size:64,min-load",
		"mlr --ip 2001:2::1,2001:2::2 --ip 10.0.0.1,10.0.0.2": "{ip:[10.0.0.2,2001:2::2]}],dut:{rate:2000000,buffer:4096,delay:0.00001},frame-size:64,min-load",
		"mlr --dst-mac ,aa-bb-cc-dd-ee-fe":                    "ports:[{},{dst-mac:aa:bb:cc:dd:ee:fe}]",
		"mlr --vlan 7 --dut pairs=2":                          "ports:[{vlan:7},{vlan:7},{vlan:7},{vlan:7}]",
		"mlr --vlan 7,8":                                      "ports:[{vlan:7},{vlan:8}]",

		"mlr --frame-size IMIX":                    "frame-size:imix,",
		"mlr --frame-size 64:7,~1518B:1":           "frame-size:[64:7,1518:1]",
		"mlr --flows 1E6 --cores 1,1":              "flows:1000000,min-load:18002,warmup:0.2,cores:[1,1]",
		"mlr --drain 0":                            "drain:1e-9",
		"mdr --duration 100ms":                     "duration:0.1,initial-duration:0.1",
		"rfc2544 --ipv6":                           "frame-sizes:[78,128,256,512,1024,1280,1518]",
		"binary --start 1M,5~gbps --mode External": "start:[1000000,5Gbps],mode:external",
	})
}

func TestGoals(t *testing.T) {
	resolves(t, map[string]string{
		"mlr":                  "[{loss:0,exceed:0.5,duration:1,sum:21,width:0.005,initial:1},{loss:0.005,exceed:0.5,duration:1,sum:21,",
		"mlr --preset Quick":   "[{loss:0,exceed:0.5,duration:0.1,sum:2.1,width:0.005,initial:0.1},{loss:0.005,exceed:0.5,duration:0.1,sum:2.1,",
		"mlr --preset rfc2544": "[{loss:0,exceed:0,duration:60,sum:60,width:0.005,initial:1}]",
		"mlr --preset tst009":  "[{loss:0,exceed:0.5,duration:60,sum:120,width:0.005,initial:1}]",

		"mlr --goal duration=10ms":              "[{loss:0,exceed:0.5,duration:0.01,sum:0.21,width:0.005,initial:0.01}]",
		"mlr --goal duration=5s":                "duration:5,sum:21,",
		"mlr --goal duration=1m --goal loss=1%": "duration:60,sum:60,width:0.005,initial:1},{loss:0.01,",
		"mlr --goal loss=1% --preset quick":     "[{loss:0.01,exceed:0.5,duration:0.1,sum:2.1,",
	})
	for line, fixed := range map[string]bool{"mlr --preset rfc2544": true, "rfc2544": true, "rfc2544 --quick": false, "mlr": false} {
		g := mustLoad(t, line).Generator
		if g.FixedDrain != fixed || (g.Settle == 5*time.Second) != fixed || g.Drain != 2*time.Second {
			t.Errorf("%s: drain %v, fixed %v, settle %v", line, g.Drain, g.FixedDrain, g.Settle)
		}
	}
}

func TestBadFlags(t *testing.T) {
	for line, want := range map[string]string{
		"mlr --goal los=0":                   `--goal: unknown key "los"; the nearest is "loss"`,
		"mlr --goal loss=0,5%":               `"0,5%" is ambiguous`,
		"mlr --goal loss=100%":               "loss ratio 1 is out of range",
		"mlr --goal loss=0,loss=1%":          "loss is given twice",
		"mlr --goal initial=2s":              "initial duration 2s is out of range",
		"mlr --goal sum=0":                   "sum: 0 is out of range",
		"mlr --preset fast":                  "give one of csit, quick",
		"mlr --max-load NaN":                 `--max-load: "NaN" is not a load`,
		"mlr --dut rate=1,000":               `"1,000" is ambiguous`,
		"mlr --dut buffer=0":                 "buffer: 0 is out of range",
		"mlr --dut pairs=17":                 "give 1 to 8",
		"mlr --dut fast":                     `"fast" is not KEY=VALUE`,
		"mlr --dut wire --port null":         "cannot be combined with port",
		"mlr --measurer x --dut wire":        "cannot be combined with dut",
		"mlr --measurer a|b":                 "--measurer: ",
		"mlr --port=":                        "empty",
		"mlr --ip 10.0.0.1":                  "one value for each port, 2 in all",
		"mlr --vlan 1,000":                   "ambiguous",
		"mlr --vlan 4095":                    "give 0 to 4094",
		"mlr --frame-size 63":                "give 64 to 16128",
		"mlr --frame-size 1,518":             "ambiguous",
		"mlr --frame-size 64 --ipv6":         "78",
		"mlr --flows 17M":                    "give 1 to 16777216",
		"mlr --resume":                       "--out",
		"plr --target 0":                     "--target: 0 is out of range",
		"binary --start 1M":                  "two loads",
		"trial":                              "--load",
		"rfc2544 --measurer x --max-load 1M": "frame size",
	} {
		refused(t, line, want)
	}
}

func TestFlagsWithoutEffectAreNoted(t *testing.T) {
	for line, want := range map[string]string{
		"mlr --measurer x --cores 1 --frame-size 128": `["--cores has no effect on this run"]`,
		"serve --out folder":                          `["--out has no effect on this run"]`,
		"mlr --flows 2":                               "null",
	} {
		if got := asJSON(t, mustLoad(t, line).Notes); got != want {
			t.Errorf("%s: notes %s, want %s", line, got, want)
		}
	}
}

func TestRates(t *testing.T) {
	var twoSend Settings
	twoSend.Generator.PortWeights = []float64{1, 1, 0}
	ports := []tg.PortInfo{{Speed: 10e9, Sends: true, MeanFrameSize: 64}, {Speed: 10e9, Sends: true, MeanFrameSize: 1518}, {Speed: 1e9}}
	const tenGig = 14880952.38 // 64-byte frames in one direction
	for _, c := range []struct {
		settings Settings
		ports    []tg.PortInfo
		load     string
		want     float64
	}{
		{Settings{}, ports[:1], "100%", tenGig},
		{Settings{}, ports[:1], "5Gbps", tenGig / 2},
		{Settings{LineRate: 20e9}, ports[:1], "50%", tenGig},
		{twoSend, ports, "100%", 2 * 812743.82}, // the large frames fill their port first
		{twoSend, ports, "6488bps", 1},
	} {
		load, _ := units.ParseLoad(c.load)
		if got, err := c.settings.Rates(c.ports).Resolve(load); err != nil || math.Abs(got-c.want) > 0.01 {
			t.Errorf("%s on %d ports is %v, %v; want %v", c.load, len(c.ports), got, err, c.want)
		}
	}
	s := mustLoad(t, "mlr --max-pps 1M")
	rates := s.PlannedRates(s.Generator.Traffic)
	if _, err := rates.Resolve(units.Load{Value: 0.5, Unit: units.OfLineRate}); err == nil || rates.Cap != 2e6 {
		t.Errorf("without a speed: %+v, %v", rates, err)
	}
}
