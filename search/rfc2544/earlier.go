package rfc2544

import (
	"context"
	"errors"
	"slices"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/mlr"
)

// earlier deals out Config.Earlier to the benchmarks, as they begin.
//
// The first release labelled no trial, but ran the same benchmarks in the same order. So its trials
// are told apart by walking along them in step with the run. At the first that does not fit, the
// rest is given up: measuring again costs only time.
type earlier struct {
	cfg        Config
	labelled   map[string][]search.Trial
	unlabelled []search.Trial // those that are still ahead
	current    []search.Trial // those of the running benchmark that it has not used
}

func newEarlier(cfg Config) *earlier {
	e := &earlier{cfg: cfg, labelled: map[string][]search.Trial{}}
	for _, t := range cfg.Earlier {
		if t.Label != "" {
			e.labelled[t.Label] = append(e.labelled[t.Label], t)
		} else if len(e.labelled) == 0 { // where a later one belongs, no order tells
			e.unlabelled = append(e.unlabelled, t)
		}
	}
	return e
}

// begin makes the trials of one benchmark current.
func (e *earlier) begin(p Progress, limits search.Limits) {
	var claimed []search.Trial
	switch p.Benchmark {
	case BenchmarkThroughput:
		claimed = e.claimThroughput(limits)
	case BenchmarkBackToBack:
		claimed = e.claimBursts()
	}
	e.current = slices.Concat(claimed, e.labelled[p.String()])
}

func (e *earlier) claim(n int) (claimed []search.Trial) {
	claimed, e.unlabelled = e.unlabelled[:n], e.unlabelled[n:]
	return claimed
}

// reuse gives a trial of the running benchmark that had this input, each one once.
func (e *earlier) reuse(in search.Input) (search.Trial, bool) {
	i := slices.IndexFunc(e.current, func(t search.Trial) bool { return t.Input == in })
	if i < 0 {
		return search.Trial{}, false
	}
	t := e.current[i]
	e.current = slices.Delete(e.current, i, i+1)
	return t, true
}

// expect claims the next unlabelled trial, for a benchmark whose inputs are the same in every version.
func (e *earlier) expect(in search.Input) {
	if len(e.unlabelled) > 0 && e.unlabelled[0].Input == in {
		e.current = slices.Concat(e.claim(1), e.current)
	} else {
		e.unlabelled = nil
	}
}

// claimThroughput goes by how the first release searched: it opened at max load, kept between
// the goal's two durations, and stopped as soon as the goal had its result.
func (e *earlier) claimThroughput(limits search.Limits) []search.Trial {
	goal := e.cfg.Throughput
	opening := search.Input{Load: limits.MaxLoad, Duration: goal.InitialDuration}
	n := 0
	for _, t := range e.unlabelled {
		if n == 0 && t.Input != opening || t.Duration < goal.InitialDuration || t.Duration > goal.FinalDuration {
			break
		}
		n++
		if settles(e.unlabelled[:n], limits, goal) {
			return e.claim(n)
		}
	}
	claimed := e.claim(n)
	e.unlabelled = nil
	return claimed
}

// settles reports whether a search that is given these trials asks for no other.
func settles(trials []search.Trial, limits search.Limits, goal search.Goal) bool {
	refuse := search.MeasurerFunc(func(context.Context, search.Input) (search.Trial, error) {
		return search.Trial{}, errors.New("a trial is needed")
	})
	_, err := mlr.Search(context.Background(), refuse, mlr.Config{Limits: limits, Goals: []search.Goal{goal}, Earlier: trials})
	return err == nil
}

// claimBursts takes what comes before the next frame size's opening trial. A burst that happens to
// last as long as such a trial counts for neither size.
func (e *earlier) claimBursts() (bursts []search.Trial) {
	for len(e.unlabelled) > 0 && !e.atOpening() {
		if t := e.claim(1)[0]; t.Duration != e.cfg.Throughput.InitialDuration {
			bursts = append(bursts, t)
		}
	}
	return bursts
}

// atOpening reports whether the bursts are over. Those of the first release were no longer than a
// frame loss trial and shorter than a full-length one, and a change of load began with a short burst.
func (e *earlier) atOpening() bool {
	goal, t := e.cfg.Throughput, e.unlabelled[0]
	if t.Duration > e.cfg.LossDuration || t.Duration >= goal.FinalDuration {
		return true
	}
	if t.Duration != goal.InitialDuration || len(e.unlabelled) == 1 {
		return false
	}
	next := e.unlabelled[1]
	return next.Duration == goal.FinalDuration || next.Duration == goal.InitialDuration && next.Load != t.Load
}
