package result

import "github.com/tgsearch/tgsearch/search"

// A command is what sets the runs of one command apart, where the document's fields do not.
// The zero value is a search on a device, and stands for any command that is not listed.
type command struct {
	noDevice  bool // it measures the generator, and overloads it on purpose
	noProbe   bool // no learning frames go out before its trials
	followRFC bool // its RFC requires the report to describe the device
	// warn judges the sum of its trials, if it has neither goals nor a soak.
	warn func(*Document, search.Counts)
	// check judges its one figure, if it has no goals.
	check func(*Document, requirement) Check
}

var commands = map[string]command{
	"mlr":       {followRFC: true},
	"rfc2544":   {followRFC: true},
	"plr":       {check: (*Document).checkSoak},
	"mrr":       {warn: (*Document).warnOfMRR, check: (*Document).checkMRR},
	"trial":     {noProbe: true, warn: (*Document).markOwnLoss, check: (*Document).checkTrials},
	"calibrate": {noDevice: true, check: (*Document).checkCeiling},
}

func (d *Document) markOwnLoss(sum search.Counts) { d.GeneratorLimited = sum.GeneratorLoss() > 0 }
