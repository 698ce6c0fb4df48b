package pacing

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestWeightsOfPairs(t *testing.T) {
	for _, c := range []struct {
		given          []float64
		ports          int
		unidirectional bool
		want           Weights
		refusal        string
	}{
		{ports: 2, want: Weights{1, 1}},
		{ports: 1, unidirectional: true, want: Weights{1}},
		{given: []float64{8, 2}, ports: 4, want: Weights{1, 0.25, 1, 0.25}},
		{given: []float64{1, 2, 0, 4}, ports: 4, want: Weights{0.25, 0.5, 0, 1}},
		{given: []float64{1, 9}, ports: 2, unidirectional: true, want: Weights{1, 0}},
		{given: []float64{1, 4}, ports: 4, unidirectional: true, want: Weights{0.25, 0, 1, 0}},
		{given: []float64{1, 2, 3}, ports: 4, refusal: "one for each port"},
		{given: []float64{1, 2}, ports: 1, refusal: "one for each port"},
		{given: []float64{0, 1}, ports: 2, unidirectional: true, refusal: "no port that sends"},
		{given: []float64{math.NaN(), 1}, ports: 2, refusal: "out of range"},
		{given: []float64{-1, 1}, ports: 2, refusal: "out of range"},
		{given: []float64{1e-300, 1}, ports: 2, refusal: "too far apart"},
	} {
		got, err := NewWeights(c.given, c.ports, c.unidirectional)
		if c.refusal == "" && (err != nil || !slices.Equal(got, c.want)) || c.refusal != "" && (err == nil || !strings.Contains(err.Error(), c.refusal)) {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

func TestEvenPortsTakeTurns(t *testing.T) {
	parts := make([]Part, 4)
	Weights{1, 0, 1, 1}.Split(11, parts)
	want := []Part{{Frames: 4, Interval: 3}, {Interval: 1}, {Frames: 4, First: 1, Interval: 3}, {Frames: 3, First: 2, Interval: 3}}
	if !slices.Equal(parts, want) {
		t.Errorf("got %+v", parts)
	}
}

func TestPartsAreExactAndEndInTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		given, total := make([]float64, 2+2*random.IntN(4)), 0.0
		for i := range given {
			given[i] = math.Floor(math.Pow(1e6, random.Float64()))
			total += given[i]
		}
		w, err := NewWeights(given, len(given), false)
		if err != nil {
			t.Fatal(err)
		}
		parts, rounds := make([]Part, len(w)), 1+random.Uint64N(1000)
		w.Split(rounds*uint64(total), parts)
		for i, p := range parts {
			if p.Frames != rounds*uint64(given[i]) {
				t.Fatalf("%d rounds of %v: %+v", rounds, given, parts)
			}
		}
		frames, sum := uint64(len(w))+random.Uint64N(1<<random.IntN(30)), uint64(0)
		w.Split(frames, parts)
		for i, p := range parts {
			sum += p.Frames
			last := p.First + float64(p.Frames-1)*p.Interval
			if p.Frames == 0 || last > float64(frames)-0.999 || math.Abs(float64(p.Frames)-float64(frames)*given[i]/total) >= float64(len(w)) {
				t.Fatalf("%d frames by %v: %+v", frames, given, parts)
			}
		}
		if sum != frames {
			t.Fatalf("%d frames by %v: %+v", frames, given, parts)
		}
	}
}
