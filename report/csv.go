package report

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/tgsearch/tgsearch/internal/format"
	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
)

// CSV writes a row for each trial, and then for each latency trial, in the units of the document.
func CSV(w io.Writer, d *result.Document) error {
	out := csv.NewWriter(w)
	heading := []string{"trial", "load", "duration", "effective_duration", "warmup", "spoiled", "latency_share"}
	for _, c := range counters {
		heading = append(heading, c.name)
	}
	out.Write(append(heading, "loss_ratio", "turnaround", "lateness",
		"latency_min", "latency_mean", "latency_p50", "latency_p99", "latency_max", "device"))
	device := asText(device(d))
	for i, t := range d.Trials {
		out.Write(append(csvRow(i+1, t, ""), device))
	}
	for i, l := range d.Latency {
		out.Write(append(csvRow(len(d.Trials)+i+1, l.Trial, decimal(l.Share)), device))
	}
	out.Flush()
	return out.Error() // the first of any Write
}

func csvRow(number int, t search.Trial, share string) []string {
	row := []string{strconv.Itoa(number), decimal(t.Load), seconds(t.Duration), seconds(t.EffectiveDuration),
		strconv.FormatBool(t.Warmup), strconv.FormatBool(t.Spoiled), share}
	for _, c := range counters {
		row = append(row, strconv.FormatUint(c.of(t.Counts), 10))
	}
	row = append(row, decimal(t.LossRatio()), seconds(t.Turnaround), seconds(t.Lateness))
	l := overall(t.Directions)
	if len(l.Buckets) == 0 {
		return append(row, "", "", "", "", "")
	}
	return append(row, seconds(l.Min), seconds(l.Mean), seconds(l.Percentile(50)), seconds(l.Percentile(99)), seconds(l.Max))
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func seconds(d time.Duration) string { return decimal(float64(d) / 1e9) }

// asText keeps a spreadsheet from running text as a formula, also one that splits cells at
// semicolons. It leaves one line, so that every row is one.
func asText(text string) string {
	parts := strings.Split(strings.Join(strings.Fields(format.Printable(text)), " "), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
