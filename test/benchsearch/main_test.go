package main

import (
	"io"
	"testing"

	"github.com/tgsearch/tgsearch/search/sim"
)

func TestEverySearchEndsWithRegularResults(t *testing.T) {
	if err := bench(io.Discard); err != nil {
		t.Fatal(err)
	}
}

func TestMDRHalvesOneBinarySearchOnAHardLimit(t *testing.T) {
	one, err := meanSeconds(bisect(pdrLoss), sim.Device{})
	if err != nil {
		t.Fatal(err)
	}
	if both, err := meanSeconds(searchMDR, sim.Device{}); err != nil || both >= one/2 {
		t.Errorf("MDR takes %v s and binary search %v s (%v)", both, one, err)
	}
}
