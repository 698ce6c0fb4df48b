package plr

import (
	"cmp"
	"slices"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// record is what the estimator keeps of a trial.
type record struct {
	search.Counts
	load, duration float64
	end            float64 // seconds since the search began
	overtime       float64 // seconds
	queued         float64 // frames that the device had yet to forward at the deadline
	backlog        float64 // the most frames that the tester had to catch up on after a stall
	spoiled        bool
}

func newRecord(t search.Trial, end time.Duration) record {
	return record{
		Counts:   t.Judged(),
		load:     t.Load,
		duration: t.Duration.Seconds(),
		end:      end.Seconds(),
		overtime: max(0, t.Overtime.Seconds()),
		queued:   t.Queued(),
		backlog:  t.Load * t.Lateness.Seconds(),
		spoiled:  t.Spoiled,
	}
}

// delivered is the load that the tester really offered and was able to count.
func (r record) delivered() float64 {
	return r.load * (1 - float64(r.GeneratorLoss())/float64(r.Intended))
}

// reached is the load that the trial shows the tester to be capable of. A brief stall costs frames
// at any load, and does not make the tester too slow for this one.
func (r record) reached() float64 {
	if r.spoiled && r.delivered() >= nearCeiling*r.load {
		return r.load
	}
	return r.delivered()
}

// observation is a trial as the likelihood sees it.
type observation struct {
	trial           int // index of the record
	load, duration  float64
	age             float64 // seconds from the trial's middle to the end of the latest trial
	lost            float64 // frames
	queued, backlog float64 // as in the record

	// typical is lost, or less if the trials at the next higher loads show that to be a burst.
	typical float64

	distance float64 // above the working rate, in e-folds of loss rate
	misfit   float64 // the relative variance by which a fitting function may miss its mean
	crowd    float64 // how many observations share that error
	mean     float64 // the loss that the latest surveyed curve expects
	weight   float64 // of its log-likelihood
}

func (o observation) rate() float64 { return o.lost / o.duration }

// sustained is the load without the part that only filled a queue.
func (o *observation) sustained() float64 { return o.load - o.queued/o.duration }

// evidence is the trials, parted into what is held against the device and what is not.
type evidence struct {
	observations []observation  // by ascending load
	reasons      []Reason       // for each record, why it is set aside, if it is
	ceiling      float64        // the highest load that the tester delivered
	overCeiling  []search.Trial // those that asked for more
	bursts       []float64      // scratch space
}

// A trial that is spoiled although every frame was sent has caught up after a stall, and so offered
// more than its load for a while. maxSpoiledRun is how many of those in a row are left out. Further
// ones have to serve, or the search would learn nothing on a host that always stalls.
const maxSpoiledRun = 2

// gather sorts out the tester's faults and the freak trials. It decides afresh each time, since
// later trials can clear or convict an earlier one.
func (e *evidence) gather(records []record) {
	e.observations, e.reasons = e.observations[:0], e.reasons[:0]
	e.ceiling, e.overCeiling = 0, e.overCeiling[:0]
	for _, r := range records {
		e.ceiling = max(e.ceiling, r.reached())
	}
	now, spoiledRun := records[len(records)-1].end, 0
	for i, r := range records {
		o := observation{trial: i, load: r.load, duration: r.duration, age: now - r.end + r.duration/2, lost: float64(r.Missing()), queued: r.queued, backlog: r.backlog}
		e.reasons = append(e.reasons, "")
		caughtUp := r.spoiled && r.GeneratorLoss() == 0
		spoiledRun++
		if !caughtUp {
			spoiledRun = 0
		}
		switch {
		case r.load > e.ceiling:
			// The tester has never managed this load. Its losses count, or the search would climb for ever.
			e.overCeiling = append(e.overCeiling, search.Trial{Counts: r.Counts, EffectiveDuration: time.Duration(r.duration * 1e9)})
		case caughtUp && spoiledRun <= maxSpoiledRun, r.GeneratorLoss() == r.Intended:
			e.reasons[i] = Spoiled
			continue
		case r.GeneratorLoss() > 0:
			o.lost = float64(r.DeviceLoss())
			// The tester may have paused or slowed down. Take the reading that claims less.
			if o.lost > 0 {
				o.duration *= r.delivered() / r.load
			} else {
				o.load = r.delivered()
			}
		}
		if o.lost == 0 { // a trial that ran over has passed at its average load only
			o.load *= r.duration / (r.duration + r.overtime)
		}
		e.observations = append(e.observations, o)
	}
	slices.SortFunc(e.observations, func(a, b observation) int {
		return cmp.Or(cmp.Compare(a.load, b.load), cmp.Compare(a.trial, b.trial))
	})
	e.dropFreaks()
}

func (e *evidence) setAside(records []record) (list []SetAside) {
	for i, r := range records {
		if e.reasons[i] != "" {
			list = append(list, SetAside{Trial: i + 1, Load: r.load, Missing: r.Missing(), LossRatio: r.LossRatio(), Reason: e.reasons[i]})
		}
	}
	return list
}
