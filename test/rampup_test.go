package test

import (
	"path/filepath"
	"strings"
	"testing"
)

// The trial itself has a few hundred frames, so the sessions are the ramp-up's.
func TestNATHoldsEveryFlowAfterTheRampUp(t *testing.T) {
	l := newLab(t, "router")
	l.run("device nft add table ip nat ; add chain ip nat out { type nat hook postrouting priority 100 ; } ; " +
		"add rule ip nat out oif dut1 snat to 198.19.1.1 ; " +
		"add chain ip nat in { type filter hook input priority 0 ; policy drop ; }")
	d := measure(t, l.tester, "mrr --config ../examples/nat.yaml --max-load 10k --count 1 --duration 50ms --warmup 10ms "+bothPorts)
	if sessions := strings.TrimSpace(l.run("device cat /proc/sys/net/netfilter/nf_conntrack_count")); sessions != "50000" {
		t.Errorf("the NAT holds %s sessions, want 50000", sessions)
	}
	if len(d.Trials) != 3 || !d.Trials[0].RampUp || d.Trials[0].Load != 100e3 || d.Trials[1].RampUp || !d.Trials[1].Warmup {
		t.Fatalf("want the ramp-up, the warm-up and a trial; got %+v", d.Trials)
	}
	if trial := d.Trials[2]; trial.Lost() > 0 || trial.Directions[1].Received == 0 {
		t.Errorf("replies did not find their sessions: %+v", trial.Directions)
	}
}

func TestRampUpSendsEveryFlowFromSeveralQueuesAndALightPort(t *testing.T) {
	dir := t.TempDir()
	files := []string{filepath.Join(dir, "0.pcap"), filepath.Join(dir, "1.pcap")}
	measure(t, nil, "trial --load 10k --duration 1ms --flows 1001 --frame-size imix --ramp-up 1G --port-weights 1e6,1",
		"--port", "pcap:"+files[0], "--port", "pcap:"+files[1])
	for _, file := range files {
		const portsAt = 34
		reader, flows := openPcap(t, file), map[string]bool{}
		for frame, _, err := reader.ReadPacketData(); err == nil; frame, _, err = reader.ReadPacketData() {
			flows[string(frame[portsAt:][:4])] = true
		}
		if len(flows) != 1001 {
			t.Errorf("%s has %d flows, want 1001", file, len(flows))
		}
	}
	d := measure(t, nil, "trial --dut wire --cores 1,1,1,1 --load 10k --duration 1ms --flows 1001 --ramp-up 100k")
	wantCounts(t, d.Trials[0].Counts, lossless(4*1001))
}

func TestTrialWithFewerFramesThanFlowsIsWarnedOf(t *testing.T) {
	const line = "trial --dut wire --load 100k --duration 10ms --port-weights 9,1 --flows "
	if warning := measure(t, nil, line+"100").warning("few_frames"); warning != "" {
		t.Errorf("every flow was sent, and yet: %s", warning)
	}
	if warning := measure(t, nil, line+"101").warning("few_frames"); !strings.Contains(warning, "port 1") || !strings.Contains(warning, "--ramp-up") {
		t.Errorf("the warning is %q", warning)
	}
}
