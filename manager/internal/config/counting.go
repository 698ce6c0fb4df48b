package config

import (
	"errors"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/search"
)

// countingFields leave their defaults unwritten, so that to spell one out changes no setting.
func (s *Settings) countingFields() []field {
	judge := oneOf(search.JudgeTotal, search.JudgeDirection, search.JudgeStream).field("judge", &s.Judge)
	judge.unset = func() bool { return s.Judge == "" || s.Judge == search.JudgeTotal }
	return []field{
		judge.idleIn("trial", "mrr", "calibrate", "serve").
			flag("WHOSE", "the loss ratio that a search uses: total (the default), or that of the worst direction or stream"),
		countsAll.field("counting", &s.Generator.CountAll).is(generatorOnly).
			flag("WHAT", "signed frames (the default), or all unicast frames for the port, if the device encrypts"),
		toggle.field("verify-payload", &s.Generator.VerifyPayload).is(generatorOnly).
			flag("", "fill payloads with a pattern, and count a frame as corrupt if that has changed"),
	}
}

var countsAll = codec[bool]{
	read: func(n *yaml.Node) (bool, error) {
		counting, err := oneOf("signed", "all").read(n)
		return counting == "all", err
	},
	write: func(bool) any { return "all" },
}

func (s *Settings) checkJudge() error {
	traffic := s.Generator.Traffic
	several := len(traffic.Forward) > 1 || len(traffic.Reverse) > 1 && !traffic.Unidirectional
	judges := s.Judge == search.JudgeStream && !s.ignores(find(s.shared(), "judge"))
	if judges && several && s.Generator.CountAll && s.Measurer == "" {
		return errors.New("--counting all cannot tell streams apart; give --judge direction, or measure one stream at a time")
	}
	return nil
}
