package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/internal/frame"
	"github.com/tgsearch/tgsearch/result"
)

// rates says a load in every unit that the set-up allows.
type rates struct {
	frameSize float64 // bytes; 0 if unknown
	lineRate  float64 // 0 if there is none
	senders   int
	fullest   *portShare // nil if the sending ports send alike
}

// portShare is what one port sends of a load.
type portShare struct {
	port      int
	share     float64
	frameSize float64 // bytes; 0 if it is that of the whole load
}

func ratesOf(s result.Setup) rates {
	return rates{frameSize: s.FrameSize, lineRate: s.LineRate, senders: s.Senders, fullest: fullestPort(s)}
}

// fullestPort is the one that sends the most bits, if the ports have unequal weights.
func fullestPort(s result.Setup) (fullest *portShare) {
	bytes := func(p *portShare) float64 { return p.share * (p.frameSize + frame.Layer1Overhead) }
	for i, share := range s.PortShares {
		p := &portShare{port: i, share: share}
		if s.Generator != nil && i < len(s.Generator.Ports) && s.FrameSize > 0 {
			p.frameSize = s.Generator.Ports[i].MeanFrameSize
		}
		if fullest == nil || bytes(p) > bytes(fullest) {
			fullest = p
		}
	}
	return fullest
}

// table has the columns of cells between those before and after.
func (r rates) table(before []string, after ...string) *table {
	port := "Per port"
	if r.fullest != nil {
		port = fmt.Sprint("Port ", r.fullest.port)
	}
	return newTable(slices.Concat(before,
		[]string{"Total|Mpps", "Total|Gbit/s", "Of line|rate", port + "|Mpps", port + "|Gbit/s"}, after)...)
}

// cells are empty for a unit that does not apply.
func (r rates) cells(before []string, load float64, after ...string) []string {
	var perPort, perPortBits string
	if r.senders > 1 {
		port, share := r, load/float64(r.senders)
		if r.fullest != nil {
			port.frameSize, share = cmp.Or(r.fullest.frameSize, r.frameSize), load*r.fullest.share
		}
		perPort, perPortBits = format.Mpps(share), port.gbps(share)
	}
	return slices.Concat(before, []string{format.Mpps(load), r.gbps(load), r.ofLine(load), perPort, perPortBits}, after)
}

// shareStatement says how ports of unequal weights share a load.
func shareStatement(s result.Setup) string {
	var shares []string
	for i, share := range s.PortShares {
		if share > 0 {
			shares = append(shares, fmt.Sprintf("port %d sends %s%%", i, format.Short(100*share, 6)))
		}
	}
	return fmt.Sprintf("Mpps is millions of frames per second, summed over %d sending ports: %s. A share of line rate is that of the fullest port.",
		s.Senders, strings.Join(shares, ", "))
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
