package config

import (
	"strings"
	"testing"
)

const trexSample = `# Two of four ports.
- version    : 2
  port_limit : 2
  interfaces : ["AF:00.0", "af:00.1", "d8:00.0", "d8:00.1"]
  port_info  :
  prefix     : lab
  c          : 2
  rx_desc    : 4096
  tx_desc    : 512
  platform   :
    master_thread_id : 0
    dual_if :
      - socket  : 1
        threads : [10, 11, 12, 13, 14]
      - threads : [20, 21]
  port_info  :
    - dest_mac : [0x2, 0, 0, 0, 0xA, 0xff]
      src_mac  : 00:00:00:00:00:00
    - ip         : 198.19.0.2
      default_gw : 198.19.0.1
      src_mac    : "02:00:00:00:00:0b"
      vlan       : 30
    - ip : 198.19.9.2
`

func TestTRexFile(t *testing.T) {
	inFolder(t, "lab/trex.yaml", trexSample, "lab/lab.yaml", "cores: 3\ntrex-cfg: trex.yaml",
		"four.yaml", strings.Replace(trexSample, "port_limit : 2", "", 1),
		"all-threads.yaml", strings.Replace(trexSample, "c          : 2", "", 1),
		"alone.yaml", `- interfaces: [dummy, "--vdev=net_null0"]`)
	const ports = "ports:[{port:0000:af:00.0,dst-mac:02:00:00:00:0a:ff}," +
		"{port:0000:af:00.1,ip:198.19.0.2,gateway:198.19.0.1,src-mac:02:00:00:00:00:0b,vlan:30}]"
	resolves(t, map[string]string{
		"mlr --trex-cfg lab/trex.yaml":                    ports + ",min-load:18002,warmup:0.2,cores:[10,11],rx-descriptors:4096,tx-descriptors:512",
		"mlr --trex-cfg lab/trex.yaml --cores 1":          "cores:[1],",
		"mlr --trex-cfg four.yaml":                        "cores:[10,11,20,21]",
		"mlr --trex-cfg all-threads.yaml":                 "cores:[10,11,12,13]",
		"mlr --trex-cfg alone.yaml":                       "ports:[{port:vdev:net_null0}]",
		"mlr --config lab/lab.yaml":                       "cores:[3],rx-descriptors:4096",
		"mlr --config lab/lab.yaml --trex-cfg alone.yaml": "cores:[3],drain",
	})
	const want = `["lab/trex.yaml: ignored prefix, master_thread_id, socket, ` +
		`the interfaces past port_limit (d8:00.0 d8:00.1), port_info past its first 2 entries"]`
	if got := asJSON(t, mustLoad(t, "mlr --trex-cfg lab/trex.yaml").Notes); got != want {
		t.Errorf("notes %s", got)
	}
}

func TestBadTRexFiles(t *testing.T) {
	inFolder(t)
	for content, want := range map[string]string{
		"ports: [a, b]":                        "--config",
		"- interfaces: [a]\n- interfaces: [b]": "a list of one entry",
		"- interfaces: [a, dummy, b, dummy]":   "dummy",

		"- interfaces: [a]\n  port_info:\n  - dest_mac: [1, 2, 3]":           "line 3: dest_mac: a MAC address has 6 bytes, not 3",
		"- interfaces: [a]\n  port_info:\n  - src_mac: [2, 0, 0, 0, 0, 256]": "line 3: src_mac: 256 is out of range",
		"- interfaces: [a]\n  port_info:\n  - default_gw: 1.1.1":             "line 3: default_gw: ",
	} {
		writeFile(t, "bad.yaml", content)
		refused(t, "mlr --trex-cfg bad.yaml", want)
	}
}
