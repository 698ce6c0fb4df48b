package report

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/internal/frame"
	"github.com/tgsearch/tgsearch/result"
)

// conditions are the statements that RFC 9971 requires of a test report.
func conditions(d *result.Document) section {
	s := section{Title: "Conditions"}
	goals := newTable("Goal", "Loss|ratio", "Exceed|ratio", "Final trial|duration", "Duration|sum", "Initial trial|duration", "Width")
	for _, g := range namedGoals(d) {
		initial := ""
		if g.InitialDuration > 0 {
			initial = format.Duration(g.InitialDuration)
		}
		goals.row(g.Name, format.Exact(g.LossRatio), format.Exact(g.ExceedRatio), format.Duration(g.FinalDuration),
			format.Duration(g.DurationSum), initial, format.Exact(g.Width))
	}
	s.table(goals)
	var bounds string
	if len(goals.Rows) > 0 {
		bounds = "A goal's result is its relevant lower bound.\nWidth is (upper - lower) / upper."
	}
	s.facts(
		fact{"Trials", trialSummary(d)},
		fact{"Ramp-up", rampUpSummary(d)},
		fact{"Turnaround", turnaround(d.Turnaround)},
		fact{"Device", cmp.Or(device(d), "not described")},
		fact{"Traffic", cmp.Or(d.Setup.Traffic, "as the Measurer was set up")},
		fact{"Tester", tester(d)},
		fact{"Limits", limits(d.Setup)},
		fact{"Units", unitStatement(d)},
		fact{"Bounds", bounds},
		fact{"Counting", counting(d)},
		fact{"Judged by", judgedBy(d)},
	)
	return s
}

// namedGoals includes the goal of rfc2544, which all its frame sizes share.
func namedGoals(d *result.Document) []result.Goal {
	if d.RFC2544 != nil && len(d.RFC2544.Sizes) > 0 && d.RFC2544.Sizes[0].Throughput != nil {
		goal := result.Goal{GoalResult: *d.RFC2544.Sizes[0].Throughput}
		goal.Name = "Throughput"
		return []result.Goal{goal}
	}
	return d.Goals
}

func trialSummary(d *result.Document) string {
	trials := d.Measured()
	var total, warmup, lateness, stalled time.Duration
	for _, t := range d.Trials {
		if t.RampUp {
			continue
		}
		if t.Warmup {
			warmup += t.Duration
		} else {
			total, lateness, stalled = total+t.EffectiveDuration, max(lateness, t.Lateness), stalled+t.Stalled
		}
	}
	text := fmt.Sprintf("%s, lasting %s", format.Count(len(trials)), format.Duration(total))
	if d.Run.Resumed > 0 {
		text += fmt.Sprintf(" (%s from before the run was resumed)", format.Count(d.Run.Resumed))
	}
	if warmup > 0 {
		text += ", after " + format.Duration(warmup) + " of warm-up"
	}
	if lateness > 0 {
		text += "; sending at most " + format.Duration(lateness) + " late"
	}
	if stalled > 0 {
		text += "; the generator was stalled for " + format.Duration(stalled)
	}
	return text
}

func turnaround(t *result.Turnaround) string {
	if t == nil {
		return ""
	}
	text := fmt.Sprintf("median %s, p99 %s, max %s from one trial to the next", format.Seconds(t.P50), format.Seconds(t.P99), format.Seconds(t.Max))
	if t.Own != nil && t.Emptying != nil {
		text += fmt.Sprintf("; at the median, the device empties its queue for %s and the tester adds %s", format.Seconds(t.Emptying.P50), format.Seconds(t.Own.P50))
	}
	return text
}

func device(d *result.Document) string {
	if builtIn := d.BuiltInDevice(); builtIn != "" {
		return join("\n", "built-in device: "+builtIn, d.Setup.Device)
	}
	return d.Setup.Device
}

func tester(d *result.Document) string {
	g := d.Setup.Generator
	if g == nil {
		return join(": ", "an external Measurer", d.Setup.Measurer)
	}
	memory := "without hugepages"
	if g.Hugepages {
		memory = "on hugepages"
	}
	lines := []string{fmt.Sprintf("DPDK %s %s, worker cores %s", strings.TrimPrefix(g.DPDK, "DPDK "), memory, strings.Trim(fmt.Sprint(g.Cores), "[]"))}
	for i, p := range g.Ports {
		if g.Device != "" && p.RxQueues < 2 {
			break
		}
		var speed, firmware string
		if p.Firmware != "" {
			firmware = "firmware " + p.Firmware
		}
		if p.Speed > 0 {
			speed = format.Short(p.Speed/1e9, 4) + " Gbit/s"
		}
		lines = append(lines, fmt.Sprintf("port %d: %s", i, join(", ", p.Name, p.Model, p.Driver, firmware, speed, byQueue(g, i))))
	}
	return join("\n", append(lines, g.Notes...)...)
}

// byQueue shows how evenly RSS has spread the frames.
func byQueue(g *result.GeneratorInfo, port int) string {
	if port >= len(g.FramesByQueue) || len(g.FramesByQueue[port]) < 2 {
		return ""
	}
	var counts []string
	for _, frames := range g.FramesByQueue[port] {
		counts = append(counts, format.Count(frames))
	}
	return "frames by receive queue " + strings.Join(counts, " / ")
}

func limits(s result.Setup) string {
	if s.MaxLoad == 0 {
		return ""
	}
	source := map[result.LoadSource]string{result.FromLineRate: " (line rate)", result.FromCeiling: " (the generator's ceiling)"}[s.MaxLoadSource]
	text := fmt.Sprintf("%s to %s Mpps%s", format.Short(s.MinLoad/1e6, 5), format.Short(s.MaxLoad/1e6, 5), source)
	if s.LineRate > 0 && s.MaxLoadSource != result.FromLineRate {
		text += "; line rate is " + format.Load(s.LineRate)
	}
	return text
}

func unitStatement(d *result.Document) string {
	text := "Mpps is millions of frames per second, summed over all sending ports."
	switch n := d.Setup.Senders; {
	case n == 1:
		text = "Mpps is millions of frames per second, from the one sending port."
	case d.Setup.PortShares != nil:
		text = shareStatement(d.Setup)
	case n > 1:
		text = fmt.Sprintf("Mpps is millions of frames per second, summed over %d sending ports; per port, divide by %[1]d.", n)
	}
	if d.Setup.FrameSize > 0 || d.RFC2544 != nil {
		text += " Gbit/s is at layer 1: each frame with its FCS, plus " + fmt.Sprint(frame.Layer1Overhead) + " bytes."
	}
	return text
}

func counting(d *result.Document) string {
	generatorLoss := "Unsent frames and the generator's own receive drops count as lost."
	if d.PLR != nil {
		generatorLoss = soakCounting
	}
	if d.Setup.Generator == nil {
		return "Effective durations and counts are the Measurer's, as is the treatment of duplicates and reordering. " +
			"Where it gives no effective duration, that is the intended one. " + generatorLoss
	}
	if d.CountsAll() {
		return "Effective duration is the intended duration. Every unicast frame for the receiving port counts as received, up to the number sent. " +
			"Duplicates, order, latency, damage and each of several streams are unknown, and a duplicate or a unicast frame of the device's own can offset a loss. " +
			generatorLoss
	}
	damage := "of the wrong length"
	if d.Setup.Generator.VerifyPayload {
		damage += " or with a changed payload"
	}
	return "Effective duration is the intended duration. Each intact frame is received once, in any order; duplicates never offset loss. " +
		"Frames " + damage + " count as lost. " + generatorLoss
}

func judgedBy(d *result.Document) string {
	trials := d.Measured()
	if len(trials) == 0 || trials[0].Judge == "" {
		return ""
	}
	return fmt.Sprintf("the loss ratio of each trial's worst %s, not the total's; loads are still totals", trials[0].Judge)
}

// record says how to repeat the run.
func record(d *result.Document) section {
	s := section{Title: "Record"}
	r := d.Run
	if r.Started.IsZero() {
		return s
	}
	words := make([]string, len(r.CommandLine))
	for i, word := range r.CommandLine {
		words[i] = shellQuote(word)
	}
	s.facts(
		fact{"Command", strings.Join(words, " ")},
		fact{"Started", r.Started.Format(timeLayout) + ", took " + format.Seconds(r.Elapsed)},
		fact{"Versions", join(", ", "tgsearch "+r.Version, r.Go)},
		fact{"Host", join(", ", r.Host.Name, r.Host.OS, "Linux "+r.Host.Kernel, r.Host.CPU, format.Plural(r.Host.CPUs, "CPU"))},
	)
	return s
}

func shellQuote(word string) string {
	if plain, _ := regexp.MatchString(`^[\w@%+=:,./-]+$`, word); plain {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
