package profile

import (
	"fmt"
	"slices"
	"strings"
)

// Describe returns a line in words for each stream of a direction; none if the direction is
// not sent or is invalid. vlan is the sending port's tag, or 0.
func (p Profile) Describe(reverse bool, vlan uint16) []string {
	plan, err := p.plan(reverse, standIns(vlan))
	if err != nil || reverse && p.Unidirectional {
		return nil
	}
	var lines []string
	weights := plan.weights()
	for i, s := range plan.streams {
		line := s.describe()
		if len(weights) > 1 {
			line = fmt.Sprintf("%.4g%% %s", 100*float64(weights[i])/float64(sum(weights)), line)
		}
		if s.Name != "" {
			line = s.Name + ": " + line
		}
		lines = append(lines, line)
	}
	return lines
}

func (s plannedStream) describe() string {
	if c := s.Capture; c != nil {
		line := fmt.Sprintf("%s from %s, %s", plural(len(c.Frames), "frame"), c.Name, s.describeSizes())
		if c.KeepMACs {
			line += ", captured MACs"
		}
		return line
	}
	parts := []string{s.headers.describe(), s.describeSizes(), s.describeFlows()}
	if s.DSCP != 0 {
		parts = append(parts, fmt.Sprint("DSCP ", s.DSCP))
	}
	if s.ttl() != defaultTTL {
		parts = append(parts, fmt.Sprint("TTL ", s.TTL))
	}
	return strings.Join(parts, ", ")
}

func (s plannedStream) describeSizes() string {
	sizes := s.sizes()
	low, high := slices.Min(sizes), slices.Max(sizes)
	if low == high {
		return fmt.Sprintf("%d bytes", low)
	}
	var entries, raised []string
	bytes := 0
	for i, size := range sizes {
		bytes += size * s.weights[i]
		if s.Capture != nil {
			continue
		}
		entries = append(entries, fmt.Sprintf("%d x %d", max(s.Sizes[i].Weight, 1), size))
		if s.IMIX != "" && size != s.Sizes[i].Bytes {
			raised = append(raised, fmt.Sprintf("; %d raised to %d to fit the headers", s.Sizes[i].Bytes, size))
		}
	}
	text := strings.Join(entries, " + ")
	if len(entries) == 0 || len(entries) > 8 {
		text = fmt.Sprintf("%d to %d", low, high)
	}
	if s.IMIX != "" {
		text = "IMIX of " + text
	}
	return fmt.Sprintf("%s bytes (mean %.1f%s)", text, float64(bytes)/float64(sum(s.weights)), strings.Join(raised, ""))
}

func (s plannedStream) describeFlows() string {
	var varying []string
	for _, r := range s.headers.ranges() {
		if r.Count <= 1 {
			continue
		}
		text := fmt.Sprintf("%s: %d", r.name, r.Count)
		if r.first != "" {
			text += " from " + r.first
		}
		if r.Step > 1 {
			text += fmt.Sprint(" in steps of ", r.Step)
		}
		if r.Repeat > 1 {
			text += fmt.Sprintf(", each %d times", r.Repeat)
		}
		varying = append(varying, text)
	}
	text := plural(s.layouts[0].Flows, "flow")
	switch {
	case len(varying) > 0 && s.Vary == VaryRandom:
		text += fmt.Sprint(" in random order with seed ", s.Seed)
	case len(varying) > 1 && s.Vary == VaryTogether && s.Flows == 0:
		text += " from ranges that advance together"
	}
	if len(varying) > 0 {
		text += " (" + strings.Join(varying, "; ") + ")"
	}
	return text
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
