package test

import (
	"testing"
)

func TestPortWeightsShareTheLoadExactly(t *testing.T) {
	for flags, want := range map[string][]uint64{
		"--dut wire --port-weights 9,1":                     {9000, 1000},
		"--dut wire --port-weights 1,1e6":                   {1, 9999},
		"--dut wire --port-weights 0,1":                     {10000},
		"--dut pairs=2 --port-weights 80%,20%":              {4000, 1000, 4000, 1000},
		"--dut pairs=2 --port-weights 3,1 --unidirectional": {7500, 2500},
	} {
		trial := trials(t, nil, "--load 200k --duration 50ms "+flags)[0]
		if len(trial.Directions) != len(want) {
			t.Fatalf("%s: directions are %+v", flags, trial.Directions)
		}
		for i, d := range trial.Directions {
			wantCounts(t, d.Counts, lossless(want[i]))
		}
	}
}
