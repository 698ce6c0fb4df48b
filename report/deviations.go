package report

import (
	"fmt"
	"math"
	"time"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
)

// What RFC 2544 asks of a trial, in sections 23 and 24.
const (
	rfcDuration = time.Minute
	rfcDrain    = 2.0 // seconds
	rfcSettle   = 5.0
)

func deviations(d *result.Document) section {
	s := section{Title: "Deviations from RFC 2544 (by its sections)"}
	switch {
	case d.Command == "calibrate": // no device is tested
	case d.RFC2544 != nil:
		s.list(d.RFC2544.Deviations)
	default:
		s.list(append(goalDeviations(d), trialDeviations(d)...))
	}
	return s
}

func goalDeviations(d *result.Document) (list []string) {
	var shortest time.Duration
	var lossy, exceeding []string
	shorten := func(duration time.Duration) {
		if shortest == 0 || duration < shortest {
			shortest = duration
		}
	}
	for _, g := range d.Goals {
		shorten(g.FinalDuration)
		if g.LossRatio > 0 {
			lossy = append(lossy, g.Name)
		}
		if g.ExceedRatio > 0 {
			exceeding = append(exceeding, g.Name)
		}
	}
	if len(d.Goals) == 0 {
		list = append(list, "This is none of the RFC's benchmarks (26).")
		for _, t := range d.Measured() {
			shorten(t.Duration)
		}
	}
	if lossy != nil {
		list = append(list, "Some loss is tolerated by "+join(", ", lossy...)+" (26.1).")
	}
	if exceeding != nil {
		list = append(list, "Some high-loss trials are tolerated by "+join(", ", exceeding...)+" (26.1).")
	}
	if shortest > 0 && shortest < rfcDuration {
		list = append(list, fmt.Sprintf("Trials of %s count, where the RFC asks for 60s (24).", format.Duration(shortest)))
	}
	return list
}

func trialDeviations(d *result.Document) (list []string) {
	if d.Setup.Generator == nil {
		return []string{"The Measurer's frames, learning frames and waits (8, 9, 23) are not known here."}
	}
	list = waitDeviations(d.Setup.Waits)
	learning := "Learning frames go out once, not before each trial; no routing updates (23)."
	if d.Command == "trial" {
		learning = "No learning frames and no routing updates are sent (23)."
	}
	list = append(list, learning, "One traffic profile, not each frame size (9), and no modifiers (11).",
		"Frames carry a signature (8); latency is of many frames, not of one (26.2).")
	if len(d.Discarded) > 0 {
		list = append(list, "Trials that the generator spoiled were discarded and repeated (23).")
	}
	if d.Setup.Senders < len(d.Setup.Generator.Ports) {
		list = append(list, "Traffic runs in one direction (14).")
	}
	if d.Setup.LineRate == 0 {
		list = append(list, "The ports have no line rate to test up to (20).")
	} else if d.Command != "trial" && d.Setup.MaxLoad < math.Floor(d.Setup.LineRate) {
		list = append(list, "Max load is below line rate (20).")
	}
	return list
}

func waitDeviations(w *result.Waits) (list []string) {
	if w == nil {
		return nil
	}
	if !w.FixedDrain {
		list = append(list, fmt.Sprintf("The wait after a trial is not 2s (23): it ends when all frames are back, or when marker frames are back and the path is quiet, at most after %s.", format.Seconds(w.Drain)))
	} else if w.Drain != rfcDrain {
		list = append(list, fmt.Sprintf("The wait after a trial is %s, not 2s (23).", format.Seconds(w.Drain)))
	}
	if w.Settle == 0 {
		list = append(list, "The next trial follows at once, not after 5s (23).")
	} else if w.Settle < rfcSettle {
		list = append(list, fmt.Sprintf("The next trial follows after %s, not 5s (23).", format.Seconds(w.Settle)))
	}
	return list
}
