package family

import (
	"math"
	"math/rand/v2"
)

// Kind names the trait that marks a device.
type Kind string

// The kinds of device.
const (
	Hard     Kind = "hard"     // a sharp limit, which overload may lower
	Knee     Kind = "knee"     // loss fades exponentially below capacity
	Plateau  Kind = "plateau"  // a low loss ratio over a wide range of loads
	Steps    Kind = "steps"    // several plateaus
	Kink     Kind = "kink"     // loss grows in a straight line from a load below capacity
	Stalls   Kind = "stalls"   // rare pauses that overflow a ring
	Buffer   Kind = "buffer"   // short trials pass above capacity
	Jitter   Kind = "jitter"   // capacity differs from trial to trial
	Combined Kind = "combined" // two to four of the traits above
	NoisyVM  Kind = "noisy-vm" // a software data plane whose host has other work
)

// Kinds are all kinds.
var Kinds = []Kind{Hard, Knee, Plateau, Steps, Kink, Stalls, Buffer, Jitter, Combined, NoisyVM}

// Every capacity lies in this range, in frames per second.
const (
	MinCapacity = 5e5
	MaxCapacity = 2e7
)

// Draw returns a device of a kind.
func Draw(kind Kind, seed uint64) Device {
	r := dice{rand.New(rand.NewPCG(seed, 1))}
	d := Device{Capacity: r.scale(MinCapacity, MaxCapacity)}
	if r.IntN(3) == 0 {
		d.Collapse = r.between(0, 1)
	}
	if r.IntN(3) == 0 {
		d.Burst = r.scale(2, 64)
	}
	d.add(kind, r)
	return d
}

// add gives d a trait. Its ranges are wide on purpose: they reach from hardly felt to dominant.
func (d *Device) add(kind Kind, r dice) {
	switch kind {
	case Knee:
		d.Knee = r.scale(0.002, 0.03)
	case Plateau:
		d.Rises = append(d.Rises, Rise{From: d.Capacity * r.between(0.2, 0.95), Ratio: r.scale(2e-6, 3e-3)})
	case Steps:
		from, ratio := 0.2, r.scale(1e-6, 1e-4)
		for range 2 + r.IntN(2) {
			from = r.between(from, (1+from)/2)
			d.Rises = append(d.Rises, Rise{From: d.Capacity * from, Ratio: ratio})
			ratio *= r.scale(3, 20)
		}
	case Kink:
		d.Rises = append(d.Rises, Rise{From: d.Capacity * r.between(0.4, 0.97), Slope: r.scale(1e-4, 0.2)})
	case Stalls:
		d.Buffer = max(d.Buffer, r.scale(256, 4096))
		d.Stalls = r.scale(0.01, 1)
		d.Stall = r.scale(0.1, 1) * min(d.Buffer, 4096) / d.Capacity
	case Buffer:
		d.Buffer = d.Capacity * r.scale(0.002, 0.3)
	case Jitter:
		d.Jitter = r.scale(0.001, 0.04)
	case Combined:
		traits := []Kind{Knee, Plateau, Steps, Kink, Stalls, Buffer, Jitter}
		for _, i := range r.Perm(len(traits))[:2+r.IntN(3)] {
			d.add(traits[i], r)
		}
	case NoisyVM:
		// As Open vSwitch behaves on a shared host: a third of all 100 ms trials lose about 1%.
		d.Wander = r.between(0.1, 0.5)
		d.Hiccups = r.between(3, 5)
		d.Hiccup = 0.001
	}
}

type dice struct{ *rand.Rand }

func (r dice) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

// scale draws evenly in the logarithm.
func (r dice) scale(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }
