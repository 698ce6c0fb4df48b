package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"
)

// mixDuration is short, so that a round is over before the machine changes its pace.
const mixDuration = 300 * time.Millisecond

// A mix is traffic whose rate on the wire is given as a share of one 64-byte stream's.
type mix struct {
	name, streams string
	required      float64 // 0 if it is only reported
}

var mixes = []mix{
	{name: "IMIX", streams: "{frame-size: imix, flows: 65536}", required: 0.70},
	{name: "four streams", required: 0.70,
		streams: "{flows: 65536}, {flows: 65536, dscp: 10}, {flows: 65536, dscp: 26}, {flows: 65536, dscp: 46}"},
	{name: "1518 bytes", streams: "{frame-size: 1518, flows: 65536}"},
	{name: "four kinds of header",
		streams: "{flows: 65536}, {flows: 65536, vlan: 5}, {flows: 65536, ipv6: true}, {flows: 65536, protocol: tcp}"},
	{name: "GTP-U, 1,000 TEIDs", streams: "{vary: together, gtpu: {teid: 1-1000, qfi: 9}, src-ip: {count: 1000}}"},
	{name: "ACL, 10,000 flows", streams: "{vary: together, src-ip: {count: 10}, dst-ip: {count: 10}, " +
		"src-port: {count: 1000, repeat: 10}, dst-port: {count: 1000, repeat: 10}}"},
	{name: "random order", streams: "{vary: random, flows: 65536}"},
}

// mixes takes each share round by round, so that a slow spell of the machine hits both alike.
func (b *bench) mixes() {
	dir, err := os.MkdirTemp("", "benchgen")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	rates, shares := make([][]float64, len(mixes)), make([][]float64, len(mixes))
	for range rounds {
		plain := b.flatOut(mixDuration, "--dut=wire", manyFlows)
		for i, m := range mixes {
			rate := b.flatOut(mixDuration, "--dut=wire", "--config="+m.write(dir))
			rates[i] = append(rates[i], rate)
			shares[i] = append(shares[i], rate/plain)
		}
	}

	fmt.Printf("\n%-26s %6s %7s %8s %6s %9s\n", "send and verify", "Mpps", "cycles", "", "share", "required")
	for i, m := range mixes {
		rate, share := quantile(rates[i], 0.5), quantile(shares[i], 0.5)
		fmt.Printf("%-26s %6.1f %7.1f %8s %6.2f", m.name, rate/1e6, b.hz/rate, "", share)
		if m.required > 0 {
			fmt.Printf(" %9.2f%s", m.required, b.verdict(share >= m.required))
		}
		fmt.Println()
	}
}

// write returns the path of the mix's config file.
func (m mix) write(dir string) string {
	path := filepath.Join(dir, "mix.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, "version: 1\nstreams: [%s]\n", m.streams), 0o600); err != nil {
		log.Fatal(err)
	}
	return path
}
