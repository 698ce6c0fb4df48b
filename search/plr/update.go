package plr

import "time"

const (
	// headStart lets the next trial begin before the update competes with it for a CPU.
	headStart = 2 * time.Millisecond

	// An update is collected after trials that last this long, plus so much for each trial that
	// it takes in: several times what it needs. A clock would make the loads depend on the machine.
	baseAllowance  = 20 * time.Millisecond
	trialAllowance = 500 * time.Microsecond
)

// update is a computation of the estimator that runs beside the trials.
type update struct {
	estimator *estimator
	records   []record
	allowance time.Duration // what is left of it
	timer     *time.Timer
	done      chan struct{}

	result Result
	plan   plan
}

// startUpdate hands the estimator over until wait returns. The caller may append to records.
func startUpdate(e *estimator, records []record) *update {
	u := &update{estimator: e, records: records, done: make(chan struct{})}
	u.allowance = baseAllowance + trialAllowance*time.Duration(len(records))
	u.timer = time.AfterFunc(headStart, u.run)
	return u
}

func (u *update) run() {
	u.result, u.plan = u.estimator.update(u.records, runningRounds)
	close(u.done)
}

// due accounts for one more trial, and reports whether the update has had its time.
func (u *update) due(trial time.Duration) bool {
	u.allowance -= trial
	return u.allowance <= 0
}

func (u *update) wait() (Result, plan) {
	if u.timer.Stop() { // a simulated trial took no time
		u.run()
	}
	<-u.done
	return u.result, u.plan
}
