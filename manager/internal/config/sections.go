package config

import (
	"errors"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/internal/units"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/binary"
	"github.com/tgsearch/tgsearch/search/mdr"
	"github.com/tgsearch/tgsearch/search/mrr"
	"github.com/tgsearch/tgsearch/search/plr"
)

// sections are the commands that have settings of their own. A file holds those under the
// command's name.
var sections = []string{"mlr", "plr", "mdr", "binary", "mrr", "trial", "rfc2544", "calibrate"}

// own are the settings of the sections.
type own struct {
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
		Start    [2]units.Load
		Absolute units.Load // the width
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
		// These three are 0 where the suite's own default holds.
		BurstLimit       time.Duration
		BurstStep        uint64
		BurstRepetitions int
	}
}

// Repetition is so many trials of one duration.
type Repetition struct {
	Duration time.Duration
	Count    int
}

func ownDefaults() own {
	o := own{
		PLR: plr.Config{Target: plr.DefaultTarget, Time: plr.DefaultTime, FirstDuration: plr.DefaultFirstDuration,
			DurationStep: plr.DefaultDurationStep, Likelihood: plr.DefaultLikelihood},
		MDR:       mdr.DefaultConfig(),
		MRR:       Repetition{Duration: mrr.DefaultDuration, Count: mrr.DefaultCount},
		Calibrate: Repetition{Duration: time.Second, Count: 3},
	}
	o.MLR.preset = presets[0]
	o.MDR.InitialDuration = 0 // it follows the final duration
	o.Binary.Config = binary.DefaultConfig()
	o.Trial.Repetition = Repetition{Duration: time.Second, Count: 1}
	return o
}

// maxCount keeps the list of trials within memory.
const maxCount = 1_000_000

// maxBurstStep, in frames, is seconds of traffic on the fastest ports.
const maxBurstStep = 1_000_000_000

func (s *Settings) section(command string) []field {
	length := nonZero(duration)
	const widthHelp = "largest (upper - lower) / upper that ends the search"
	switch command {
	case "mlr":
		return append(s.goalFields(),
			duration.field("timeout", &s.MLR.Timeout).is(freeOnResume).flag("TIME", "stop with status 3 after so much trial time (default none)"),
			toggle.field("latency", &s.MLR.Latency).is(freeOnResume).flag("", "go on to measure latency at 90, 50 and 10% of PDR"))
	case "plr":
		c := &s.PLR
		return []field{
			nonZero(ratio).field("target", &c.Target).flag("RATIO", "average loss ratio at the critical load"),
			length.field("time", &c.Time).flag("TIME", "trial time after which the search ends"),
			ratio.field("precision", &c.Precision).flag("RATIO", "end sooner, once the 95% interval is within this share of the estimate"),
			length.field("first-duration", &c.FirstDuration).flag("TIME", "length of the first trial"),
			duration.field("duration-step", &c.DurationStep).always().flag("TIME", "how much longer each trial is than the last"),
			oneOf(plr.Bursty, plr.Poisson, plr.Geometric).field("likelihood", &c.Likelihood).
				flag("NAME", "model of loss counts: bursty, poisson or geometric"),
			unsigned[uint64](count).field("seed", &c.Seed).always().flag("N", "seed of the Monte Carlo integration"),
		}
	case "mdr":
		c := &s.MDR
		return []field{
			ratio.field("loss", &c.LossRatio).always().flag("RATIO", "loss that PDR tolerates"),
			ratio.field("width", &c.Width).flag("RATIO", widthHelp),
			length.field("duration", &c.FinalDuration).flag("TIME", "length of the final phase's trials"),
			length.field("initial-duration", &c.InitialDuration).flag("TIME", "length of the first trials (default 1s, at most --duration)"),
			count.field("phases", &c.Phases).always().flag("N", "intermediate phases"),
		}
	case "binary":
		c := &s.Binary
		return []field{
			ratio.field("loss", &c.LossRatio).always().flag("RATIO", "loss to tolerate"),
			ratio.field("width", &c.Width).flag("RATIO", widthHelp),
			load.field("absolute-width", &c.Absolute).flag("LOAD", "largest upper - lower that ends the search, in place of --width"),
			length.field("duration", &c.Duration).flag("TIME", "length of each trial"),
			interval.field("start", &c.Start).flag("LOW,HIGH", "loads to start from (default min and max load)"),
			oneOf(binary.Internal, binary.External, binary.ExternalInternal).field("mode", &c.Mode).
				flag("NAME", "internal, external or external-internal"),
		}
	case "mrr":
		return s.MRR.fields("trials to run")
	case "trial":
		return append([]field{load.field("load", &s.Trial.Load).flag("LOAD", "load to offer, summed over the sending ports")},
			s.Trial.fields("trials to run")...)
	case "rfc2544":
		return []field{
			commaListOf(frameBytes).field("frame-sizes", &s.RFC2544.FrameSizes).flag("LIST", "frame sizes in bytes (default 64,128,256,512,1024,1280,1518)"),
			commaListOf(load).field("max-loads", &s.RFC2544.MaxLoads).is(uncompared),
			toggle.field("quick", &s.RFC2544.Quick).flag("", "shorten every benchmark; the report lists the deviations"),
			length.field("burst-limit", &s.RFC2544.BurstLimit).flag("TIME", "upper limit of the back-to-back search, doubled while a search ends near it (default the time of 1024 frames)"),
			unsigned[uint64](countIn(1, maxBurstStep)).field("burst-step", &s.RFC2544.BurstStep).flag("N", "gap in frames that ends a back-to-back search (default 0.5% of the burst)"),
			countIn(1, maxCount).field("burst-repetitions", &s.RFC2544.BurstRepetitions).flag("N", "back-to-back searches to average (default 50, or 5 with --quick)"),
		}
	case "calibrate":
		return s.Calibrate.fields("lossless trials that confirm a load")
	}
	return nil
}

func (r *Repetition) fields(countHelp string) []field {
	return []field{
		nonZero(duration).field("duration", &r.Duration).flag("TIME", "length of each trial"),
		countIn(1, maxCount).field("count", &r.Count).flag("N", countHelp),
	}
}

// unsigned holds a count in an unsigned type, which the count's range has to fit.
func unsigned[T uint16 | uint32 | uint64](c codec[int]) codec[T] {
	return codec[T]{write: same[T], read: func(n *yaml.Node) (T, error) {
		value, err := c.read(n)
		return T(value), err
	}}
}

var interval = codec[[2]units.Load]{
	read: func(n *yaml.Node) ([2]units.Load, error) {
		loads, err := commaListOf(load).read(n)
		switch {
		case err != nil:
			return [2]units.Load{}, err
		case len(loads) != 2:
			return [2]units.Load{}, errors.New("give two loads, such as 1M,2M, with no comma inside either")
		}
		return [2]units.Load(loads), nil
	},
	write: func(loads [2]units.Load) any { return listOf(load).write(loads[:]) },
}
