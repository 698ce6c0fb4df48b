package pacing

import (
	"errors"
	"fmt"
	"slices"
)

// maxRatio leaves the lightest port about a frame a second beside a full 800 Gbit/s port.
const maxRatio = 1e9

// Weights say how the ports share a load. There is one for each port: 1 for the fullest, and 0 for
// one that sends nothing.
type Weights []float64

// NewWeights gives the weights of so many ports from those that a user gave: none for an even
// load, one for each port, or a short list. That has two weights for every pair to use, or with
// unidirectional one for the first port of each pair.
func NewWeights(given []float64, ports int, unidirectional bool) (Weights, error) {
	short, meaning := 2, "or two for every pair to use"
	if unidirectional {
		short, meaning = (ports+1)/2, "or one for each port that sends"
	}
	if n := len(given); n != 0 && n != ports && (n != short || n > ports) {
		return nil, fmt.Errorf("the number of port weights is %d and that of ports %d; give one for each port, %s", n, ports, meaning)
	}
	for _, weight := range given {
		if !(weight >= 0 && weight <= maxRatio) {
			return nil, fmt.Errorf("port weight %v is out of range; give 0 to %.0f", weight, maxRatio)
		}
	}
	w := make(Weights, ports)
	for i := range w {
		switch {
		case unidirectional && i%2 == 1:
		case len(given) == 0:
			w[i] = 1
		case unidirectional && len(given) < ports:
			w[i] = given[i/2]
		default:
			w[i] = given[i%len(given)]
		}
	}
	return w, w.normalize()
}

func (w Weights) normalize() error {
	if w.Senders() == 0 {
		return errors.New("the port weights leave no port that sends; give a weight above 0 to one, which with --unidirectional is the first of a pair")
	}
	fullest := slices.Max(w)
	for i := range w {
		if w[i] > 0 && w[i]*maxRatio < fullest {
			return fmt.Errorf("port weights %v and %v are too far apart; keep them within %.0f to 1, or give 0 to a port that is not to send", fullest, w[i], maxRatio)
		}
		w[i] /= fullest
	}
	return nil
}

// Senders is the number of ports that send.
func (w Weights) Senders() (count int) {
	for _, weight := range w {
		if weight > 0 {
			count++
		}
	}
	return count
}

// Sum is the whole load as a multiple of the fullest port's.
func (w Weights) Sum() (sum float64) {
	for _, weight := range w {
		sum += weight
	}
	return sum
}

// Even reports whether the ports that send do so alike.
func (w Weights) Even() bool { return w.Sum() == float64(w.Senders()) }

// A Part is what one port sends of a trial. Its times are in intervals of the whole load.
type Part struct {
	Frames          uint64
	First, Interval float64
}

// Split shares a trial's frames out into parts, one for each port. Each port sends at its own
// rate from the start, and the trial is the earliest of all those frames. So the parts add up
// exactly, none ends after the trial, and even the lightest port has a frame.
func (w Weights) Split(frames uint64, parts []Part) {
	sum, left := w.Sum(), frames
	// Up to this time, the frames cannot be too many.
	certain := float64(frames - min(frames, uint64(len(w))))
	for i, weight := range w {
		parts[i] = Part{Interval: 1}
		if weight > 0 {
			parts[i] = Part{Frames: uint64(certain * weight / sum), Interval: sum / weight}
			left -= parts[i].Frames
		}
	}
	for ; left > 0; left-- {
		parts[w.next(parts)].Frames++
	}
	// The ports take turns where there is room, which spaces an even load's frames evenly.
	turn := 0.0
	for i := range w {
		if p := &parts[i]; p.Frames > 0 {
			room := float64(frames-1) - float64(p.Frames-1)*p.Interval
			p.First = max(min(turn, room), 0)
			turn++
		}
	}
}

// next is the port whose next frame is due first.
func (w Weights) next(parts []Part) int {
	due := func(i int) float64 { return float64(parts[i].Frames) * parts[i].Interval }
	next := -1
	for i, weight := range w {
		if weight > 0 && (next < 0 || due(i) < due(next)) {
			next = i
		}
	}
	return next
}
