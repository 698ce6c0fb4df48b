package report

import (
	"slices"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/internal/frame"
	"github.com/tgsearch/tgsearch/result"
)

// rates says a load in every unit that the set-up allows.
type rates struct {
	frameSize float64 // bytes; 0 if unknown
	lineRate  float64 // 0 if there is none
	senders   int
}

func ratesOf(s result.Setup) rates { return rates{s.FrameSize, s.LineRate, s.Senders} }

// rateTable has the columns of rates.cells between those before and after.
func rateTable(before []string, after ...string) *table {
	return newTable(slices.Concat(before,
		[]string{"Total|Mpps", "Total|Gbit/s", "Of line|rate", "Per port|Mpps", "Per port|Gbit/s"}, after)...)
}

// cells are empty for a unit that does not apply.
func (r rates) cells(before []string, load float64, after ...string) []string {
	var perPort, perPortBits string
	if r.senders > 1 {
		share := load / float64(r.senders)
		perPort, perPortBits = format.Mpps(share), r.gbps(share)
	}
	return slices.Concat(before, []string{format.Mpps(load), r.gbps(load), r.ofLine(load), perPort, perPortBits}, after)
}

func (r rates) gbps(load float64) string {
	switch {
	case r.frameSize == 0:
		return ""
	case load == 0:
		return format.None
	}
	return format.Digits(load*(r.frameSize+frame.Layer1Overhead)*8/1e9, 4)
}

func (r rates) ofLine(load float64) string {
	switch {
	case r.lineRate == 0:
		return ""
	case load == 0:
		return format.None
	}
	return format.Digits(100*load/r.lineRate, 4) + "%"
}

func (r rates) figure(name string, load float64, note string) figure {
	if load == 0 {
		return figure{Name: name, Value: "none", Note: note}
	}
	if share := r.ofLine(load); share != "" {
		note = join(", ", share+" of line rate", note)
	}
	if bits := r.gbps(load); bits != "" {
		note = join(", ", bits+" Gbit/s", note)
	}
	return figure{name, format.Mpps(load), "Mpps", note}
}
