package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/result"
)

func TestPerPortFiguresAreOfTheFullestPort(t *testing.T) {
	ports := []result.PortInfo{{MeanFrameSize: 105}, {MeanFrameSize: 1230}}
	setup := result.Setup{Senders: 2, FrameSize: 330, LineRate: 5e6, PortShares: []float64{0.8, 0.2}, Generator: &result.GeneratorInfo{Ports: ports}}
	if got, want := ratesOf(setup).cells(nil, 5e6), []string{"5.0000", "14.00", "100.0%", "1.0000", "10.00"}; !slices.Equal(got, want) {
		t.Errorf("cells are %q, want %q", got, want)
	}
	if got := unitStatement(&result.Document{Setup: setup}); !strings.Contains(got, "port 0 sends 80%, port 1 sends 20%") {
		t.Errorf("units are %q", got)
	}
}
