// Package config resolves the settings of a measuring command from its defaults, TRex's port
// file, a YAML file and flags, in rising order of precedence. One table of fields serves the
// flags, the YAML file and --dry-run, so they share their names and their syntax.
package config

import (
	"time"

	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/manager/internal/protocol"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/binary"
	"github.com/tgsearch/tgsearch/search/mdr"
	"github.com/tgsearch/tgsearch/search/mrr"
	"github.com/tgsearch/tgsearch/search/plr"
	"github.com/tgsearch/tgsearch/tg"
	"github.com/tgsearch/tgsearch/tg/profile"
)

// Settings is all that one command was told. The Controllers' limits are left zero, because
// they may depend on the ports.
type Settings struct {
	Command string

	// Generator measures unless Measurer is set. Its traffic also turns bit rates into loads.
	Generator       tg.Config
	Measurer        string
	MeasurerTimeout time.Duration

	MinLoad, MaxLoad, Require units.Load
	LineRate                  float64 // bits per second of each port; 0 asks the port
	MaxPPS                    float64 // frames per second of each port; 0 is no cap
	Warmup                    time.Duration

	DUTDescription              string
	Out                         string
	Resume, JSON, Quiet, DryRun bool

	MLR struct {
		Goals   []search.Goal
		Timeout time.Duration
		Latency bool
		preset  preset
	}
	PLR    plr.Config
	MDR    mdr.Config
	Binary struct {
		binary.Config
		Start [2]units.Load
	}
	MRR, Calibrate Repetition
	Trial          struct {
		Repetition
		Load units.Load
	}
	RFC2544 struct {
		FrameSizes []int
		MaxLoads   []units.Load // one for each frame size, in place of MaxLoad
		Quick      bool
	}

	// Notes tell the user of input that was understood but has no effect.
	Notes []string

	dir       string         // of the file being read, which its paths start from
	tester    string         // the key by which the input being read has chosen what measures
	port      tg.Port        // what a port starts as
	stream    profile.Stream // what a stream starts as
	hasFamily bool           // the IP version was stated
	plain     bool           // no streams were listed, so the traffic is that one stream
	lists     map[string]int // the length of each list that needs one value per port
}

// Repetition is so many trials of one duration.
type Repetition struct {
	Duration time.Duration
	Count    int
}

// defaultDevice is measured when nothing else is named.
var defaultDevice = tg.Device{Rate: 2e6, Buffer: 4096, Delay: 10 * time.Microsecond}

func defaults(command string) *Settings {
	s := &Settings{
		Command:         command,
		Generator:       tg.Config{Drain: tg.DefaultDrain, LinkWait: tg.DefaultLinkWait},
		MeasurerTimeout: protocol.DefaultGrace,
		Warmup:          200 * time.Millisecond,
		PLR: plr.Config{Target: plr.DefaultTarget, Time: plr.DefaultTime, FirstDuration: plr.DefaultFirstDuration,
			DurationStep: plr.DefaultDurationStep, Likelihood: plr.DefaultLikelihood},
		MDR:       mdr.DefaultConfig(),
		MRR:       Repetition{mrr.DefaultDuration, mrr.DefaultCount},
		Calibrate: Repetition{time.Second, 3},
		lists:     map[string]int{},
	}
	s.MLR.preset = presets[0]
	s.MDR.InitialDuration = 0 // it follows the final duration
	s.Binary.Config = binary.DefaultConfig()
	s.Trial.Repetition = Repetition{time.Second, 1}
	return s
}
