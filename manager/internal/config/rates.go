package config

import (
	"cmp"
	"errors"
	"math"

	"github.com/tgsearch/tgsearch/internal/frame"
	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/tg"
	"github.com/tgsearch/tgsearch/tg/profile"
)

// Rates is what the sending ports can carry. They share a load evenly.
type Rates struct {
	Senders   int
	FrameSize float64 // the mean, in bytes with FCS and tags
	LineRate  float64 // the load that fills the first port to fill; 0 if a port has no speed
	Cap       float64 // the load at which each port sends --max-pps; infinite without one
	Virtual   bool    // the CPU limits the load, whatever the line rate
}

// Rates applies --line-rate and --max-pps to the ports.
func (s *Settings) Rates(ports []tg.PortInfo) Rates {
	r := Rates{LineRate: math.Inf(1), Cap: math.Inf(1)}
	for _, p := range ports {
		r.Virtual = r.Virtual || p.Virtual
		if p.Sends {
			r.Senders++
			r.FrameSize += p.MeanFrameSize
			r.LineRate = min(r.LineRate, cmp.Or(s.LineRate, p.Speed)/(8*(p.MeanFrameSize+frame.Layer1Overhead)))
		}
	}
	r.FrameSize /= float64(r.Senders)
	r.LineRate *= float64(r.Senders)
	if s.MaxPPS > 0 {
		r.Cap = s.MaxPPS * float64(r.Senders)
	}
	return r
}

// PlannedRates is what the settings alone tell, before any port is open.
func (s *Settings) PlannedRates(traffic profile.Profile) Rates {
	ports := make([]tg.PortInfo, s.portCount())
	for i := range ports {
		reverse := i%2 == 1
		ports[i] = tg.PortInfo{Sends: !reverse || !traffic.Unidirectional, MeanFrameSize: traffic.MeanFrameSize(reverse)}
	}
	return s.Rates(ports)
}

var errNoLineRate = errors.New("a load in percent needs a line rate, and these ports have none; give --line-rate, such as 10Gbps")

// Resolve turns a load into frames per second. No load gives 0.
func (r Rates) Resolve(load units.Load) (float64, error) {
	switch load.Unit {
	case units.BitsPerSecond:
		return load.Value / (8 * (r.FrameSize + frame.Layer1Overhead)), nil
	case units.OfLineRate:
		if r.LineRate == 0 {
			return 0, errNoLineRate
		}
		return load.Value * r.LineRate, nil
	}
	return load.Value, nil
}
