package config

import (
	"math"
	"testing"
)

func TestRatesReferToTheFullestPort(t *testing.T) {
	const full64, full1230 = 1e10 / (84 * 8), 1e6 // frames per second of one port
	inFolder(t, "uneven.yaml", "streams: [{frame-size: 64}]\nreverse-streams: [{frame-size: 1230}]")
	for flags, want := range map[string][4]float64{ // line rate, cap, min load and frame size
		"":                                    {2 * full64, 2e6, 18002, 64},
		"--port-weights 4,1":                  {1.25 * full64, 1.25e6, 11251, 64},
		"--port-weights 4,1 --unidirectional": {full64, 1e6, 9001, 64},
		"--port-weights 1,4 --dut pairs=2":    {2.5 * full64, 2.5e6, 22503, 64},
		"--port-weights 4,1 --config uneven.yaml": {5 * full1230, 1.25e6, 11251, 0.8*64 + 0.2*1230},
	} {
		s := mustLoad(t, "mlr --line-rate 10Gbps --max-pps 1M "+flags)
		r := s.PlannedRates(s.Generator.Traffic)
		for i, got := range []float64{r.LineRate, r.Cap, s.MinLoad.Value, r.FrameSize} {
			if math.Abs(got/want[i]-1) > 1e-12 {
				t.Errorf("%s: figure %d is %v, want %v", flags, i, got, want[i])
			}
		}
		readsBack(t, s)
	}
	refused(t, "mlr --port-weights 1,2,3", "one for each port")
	refused(t, "mlr --port-weights 9:1", "such as 9,1")
}
