package family

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tgsearch/tgsearch/search"
)

// A wandering capacity holds for this many seconds.
const shortestSpell, longestSpell = 0.3, 5

// Measurer performs trials on a Device in virtual time. It is not safe for concurrent use.
type Measurer struct {
	// CountsInFlight makes trials report InFlight, as the generator does and other testers may not.
	CountsInFlight bool

	device       Device
	dice         dice
	elapsed      time.Duration
	share, spell float64 // of the capacity that the device has now, and for how many more seconds
}

// New returns a Measurer whose results follow from d, seed and the trials asked of it.
func New(d Device, seed uint64) *Measurer {
	return &Measurer{device: d, dice: dice{rand.New(rand.NewPCG(seed, 2))}}
}

// Elapsed is the sum of the durations of all trials so far.
func (m *Measurer) Elapsed() time.Duration { return m.elapsed }

// Measure simulates one trial.
func (m *Measurer) Measure(_ context.Context, in search.Input) (search.Trial, error) {
	if err := in.Validate(); err != nil {
		return search.Trial{}, err
	}
	seconds, sent := in.Duration.Seconds(), in.Frames()
	overflow, queued := m.queue(in.Load, seconds)
	lost := overflow + m.bursts(m.device.randomLoss(in.Load)*seconds) + m.pauses(in.Load, seconds)
	m.elapsed += in.Duration

	t := search.Trial{Input: in, EffectiveDuration: in.Duration}
	t.Counts = search.Counts{Intended: sent, Sent: sent, Received: sent - min(sent, uint64(math.Ceil(lost)))}
	if m.CountsInFlight {
		t.InFlight = min(t.Received, uint64(queued))
	}
	return t, nil
}

// queue follows the buffer through a trial: the frames that found no room, and those left in it.
func (m *Measurer) queue(load, seconds float64) (overflow, queued float64) {
	d := m.device
	capacity := d.Capacity * max(1+d.Jitter*m.dice.NormFloat64(), 0.01)
	for seconds > 0 {
		if m.spell <= 0 {
			m.share = 1 - m.dice.between(0, d.Wander)
			m.spell = m.dice.scale(shortestSpell, longestSpell)
		}
		part, now := min(seconds, m.spell), capacity*m.share
		served := now
		if load > now {
			served = d.forwards(load, now)
		}
		queued = max(0, queued+(load-served)*part)
		overflow += max(0, queued-d.Buffer)
		queued = min(queued, d.Buffer)
		seconds -= part
		m.spell -= part
	}
	return overflow, queued
}

// pauses draws the frames lost to stalls and hiccups.
func (m *Measurer) pauses(load, seconds float64) (lost float64) {
	d := m.device
	for range int(m.poisson(d.Stalls * seconds)) {
		lost += max(0, m.dice.ExpFloat64()*d.Stall*load-d.Buffer)
	}
	for range int(m.poisson(d.Hiccups * seconds)) {
		lost += m.dice.between(0.5, 1.5) * d.Hiccup * load
	}
	return lost
}

// bursts draws a number of frames with the given mean, in bursts of exponential length.
func (m *Measurer) bursts(mean float64) float64 {
	length := max(1, m.device.Burst)
	n := m.poisson(mean / length)
	if n == 0 || length == 1 {
		return n
	}
	return max(1, math.Round(distuv.Gamma{Alpha: n, Beta: 1 / length, Src: m.dice}.Rand()))
}

func (m *Measurer) poisson(mean float64) float64 {
	if mean <= 0 {
		return 0
	}
	return distuv.Poisson{Lambda: mean, Src: m.dice}.Rand()
}
