package profile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func flowHeaders(t failer, f *Frames, flow int) string {
	headers, _ := verify(t, expand(f, 0, flow, nil))
	return strings.Join(headers, " ")
}

func TestFlowsThatAdvanceTogetherAreDistinctAndThenRepeat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		series := func() Series {
			return Series{Count: rapid.IntRange(1, 4).Draw(t, "count"), Step: rapid.IntRange(0, 300).Draw(t, "step"),
				Repeat: rapid.SampledFrom([]int{0, 0, 0, 1, 2, 3, 4}).Draw(t, "repeat")}
		}
		p := one(Stream{Vary: VaryTogether, VLANs: []VLAN{{ID: 9, Priority: 7, IDs: series()}},
			MPLS: []Label{{Value: 16, Values: series()}}, VXLAN: &VXLAN{IPv6: true, VNI: 255, VNIs: series()}})
		if err := p.Validate(); err != nil {
			if !strings.Contains(err.Error(), "distinct flows") {
				t.Fatalf("%v", err)
			}
			return
		}
		f := compile(t, p, false)
		flows, seen := f.Layouts[0].Flows, map[string]bool{}
		for flow := range flows {
			seen[flowHeaders(t, f, flow)] = true
		}
		if len(seen) != flows || flowHeaders(t, f, flows) != flowHeaders(t, f, 0) {
			t.Fatalf("%d of %d flows differ, and the next is %s", len(seen), flows, flowHeaders(t, f, flows))
		}
	})
}

func TestStepsLeaveTheOtherBitsAlone(t *testing.T) {
	three := Series{Count: 3, Step: 100}
	f := compile(t, one(Stream{Vary: VaryTogether, VLANs: []VLAN{{ID: 3894, Priority: 5, IDs: three}},
		MPLS: []Label{{Value: 16, TrafficClass: 3, Values: three}}, VXLAN: &VXLAN{VNI: 7, VNIs: three}, DstPort: PortRange{Count: 3, Step: 30000}}), false)
	for _, want := range []string{"vlan 4094/5", "mpls 216/3 ttl 64", "vni 207", ">65535"} {
		if got := flowHeaders(t, f, 2); !strings.Contains(got, want) {
			t.Errorf("the last flow %q lacks %q", got, want)
		}
	}
}

// The senders draw by the order of the fields, so a reply finds its flow only if that is the same.
func TestRandomMirrorDrawsTheSameFlows(t *testing.T) {
	p := one(Stream{Vary: VaryRandom, SrcIP: IPRange{Count: 1 << 16}, DstIP: IPRange{Count: 1 << 16, First: ip("10.0.0.0")}})
	p.Forward[0].SrcIP.First = ip("11.0.0.0")
	var firsts [2][]int
	for i, reverse := range []bool{false, true} {
		f := compile(t, p, reverse)
		if l := f.Layouts[0]; l.Flows != MaxFlows || !l.Random {
			t.Fatalf("layout %+v", l)
		}
		for _, field := range f.Layouts[0].Fields {
			firsts[i] = append(firsts[i], firstValue(field, f.Templates[0].Data))
		}
	}
	if !slices.Equal(firsts[0], firsts[1]) {
		t.Errorf("the fields start at %x", firsts)
	}
}

func TestNewStreamsAreDescribed(t *testing.T) {
	for want, s := range map[string]Stream{
		"IPv4/protocol 61, 64 bytes, 1 flow":                 {Protocol: new(61)},
		"IPv4/TCP SYN, 70 bytes, 1 flow":                     {Protocol: new(6), TCPFlags: 2},
		"IPv4/GTP-U 5 downlink QFI 9/IPv4/UDP, 102 bytes":    {GTPU: &GTPU{TEID: 5, QFI: new(9)}},
		"IPv4/Geneve 5/IPv4/UDP, 108 bytes":                  {Geneve: &Geneve{VNI: 5}},
		"5000 flows (":                                       {Flows: 5000, Vary: VaryTogether},
		"4 flows in random order with seed 3 (":              {Flows: 4, Vary: VaryRandom, Seed: 3},
		"12 flows from ranges that advance together (source": {Vary: VaryTogether, SrcIP: IPRange{Count: 4}, DstIP: IPRange{Count: 6}},
		"6 in steps of 2, each 4 times":                      {Vary: VaryTogether, SrcIP: IPRange{Count: 4}, DstIP: IPRange{Count: 6, Step: 2, Repeat: 4}},
	} {
		if got := fmt.Sprint(one(s).Describe(true, 0)); !strings.Contains(got, want) {
			t.Errorf("the mirror is %s, want %q in it", got, want)
		}
	}
}

func TestImpossibleRangesAndHeadersAreRefused(t *testing.T) {
	two := IPRange{Count: 2}
	for want, s := range map[string]Stream{
		"unknown way to vary":                  {Vary: "sideways"},
		"seed 4 has nothing to shuffle":        {Seed: 4},
		"has a repeat":                         {SrcIP: IPRange{Count: 2, Repeat: 2}},
		"use a divisor of 2":                   {Vary: VaryTogether, SrcIP: two, DstIP: IPRange{Count: 2, Repeat: 3}},
		"wrap together only after":             {Vary: VaryTogether, SrcIP: IPRange{Count: 10007}, DstIP: IPRange{Count: 10009}},
		"source address step -1":               {SrcIP: IPRange{Count: 2, Step: -1}},
		"there is room for 6":                  {DstPort: PortRange{First: 65000, Count: 7, Step: 100}},
		"ends at 4095, and the highest is":     {VLANs: []VLAN{{ID: 4090, IDs: Series{Count: 2, Step: 5}}}},
		"ends at 1048576":                      {MPLS: []Label{{Value: 1<<20 - 1, Values: Series{Count: 2}}}},
		"ends at 16777216":                     {Geneve: &Geneve{VNI: 1<<24 - 1, VNIs: Series{Count: 2}}},
		"ends at 4294967296":                   {GTPU: &GTPU{TEID: 1<<32 - 1, TEIDs: Series{Count: 2}}},
		"QFI 64":                               {GTPU: &GTPU{QFI: new(64)}},
		"give a QFI":                           {GTPU: &GTPU{Downlink: true}},
		"outer destination port 65536":         {GTPU: &GTPU{DstPort: 65536}},
		"more than one tunnel":                 {GTPU: &GTPU{}, VXLAN: &VXLAN{}},
		"IP protocol 256":                      {Protocol: new(256)},
		"both TCP and IP protocol 61":          {Protocol: new(61), TCP: true},
		"IP protocol 61 is sent without ports": {Protocol: new(61), DstPort: PortRange{First: 80}},
		"give a range of addresses":            {Protocol: new(61), Flows: 2},
	} {
		wantError(t, one(s).Validate(), want)
	}
}
