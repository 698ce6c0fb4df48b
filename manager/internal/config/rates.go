package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tgsearch/tgsearch/internal/frame"
	"github.com/tgsearch/tgsearch/internal/pacing"
	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/tg"
	"github.com/tgsearch/tgsearch/tg/profile"
)

// Rates is what the sending ports can carry. They share a load by their weights.
type Rates struct {
	Senders   int
	Shares    []float64 // of a load, by port; nil if the sending ports send alike
	FrameSize float64   // the mean, in bytes with FCS and tags
	LineRate  float64   // the load that fills the first port to fill; 0 if a port has no speed
	Cap       float64   // the load at which the fullest port sends --max-pps; infinite without one
	Virtual   bool      // the CPU limits the load, whatever the line rate
}

// Rates applies --port-weights, --line-rate and --max-pps to the ports.
func (s *Settings) Rates(ports []tg.PortInfo) Rates {
	weights, _ := s.portWeights(len(ports)) // resolve has checked them
	sum := weights.Sum()
	r := Rates{Senders: weights.Senders(), LineRate: math.Inf(1), Cap: math.Inf(1)}
	for i, p := range ports {
		r.Virtual = r.Virtual || p.Virtual
		if !weights.Even() {
			r.Shares = append(r.Shares, weights[i]/sum)
		}
		if weights[i] > 0 {
			r.FrameSize += weights[i] * p.MeanFrameSize
			full := cmp.Or(s.LineRate, p.Speed) / (8 * (p.MeanFrameSize + frame.Layer1Overhead))
			r.LineRate = min(r.LineRate, full/weights[i])
		}
	}
	r.FrameSize /= sum
	r.LineRate *= sum
	if s.MaxPPS > 0 {
		r.Cap = s.MaxPPS * sum
	}
	return r
}

// PlannedRates is what the settings alone tell, before any port is open.
func (s *Settings) PlannedRates(traffic profile.Profile) Rates {
	sizes := [2]float64{traffic.MeanFrameSize(false), traffic.MeanFrameSize(true)}
	ports := make([]tg.PortInfo, s.portCount())
	for i := range ports {
		ports[i].MeanFrameSize = sizes[i%2]
	}
	return s.Rates(ports)
}

func (s *Settings) portWeights(ports int) (pacing.Weights, error) {
	return pacing.NewWeights(s.Generator.PortWeights, ports, s.Generator.Traffic.Unidirectional)
}

// portWeight is a number or a percentage. Unlike a stream's weight, it may be a fraction or 0.
var portWeight = scalar(func(typed string) (float64, error) {
	weight, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(typed, "%")), 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a weight; give a number for each port, such as 9,1", typed)
	}
	return weight, nil
}, func(weight float64) any { return number(weight) })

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
