package format

import (
	"testing"
	"time"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Mpps(14880952), "14.881"},
		{Mpps(9999999), "10.000"},
		{Mpps(18002), "0.018002"},
		{Mpps(0), None},
		{Percent(0), "0%"},
		{Percent(0.005), "0.5%"},
		{Percent(1e-9), "0.0000001%"},
		{Percent(0.9999999), "99.99999%"},
		{Percent(1), "100%"},
		{Exact(0.012345), "1.2345%"},
		{Width(99, 100), "1%"},
		{Width(99, 0), None},
		{Count(999), "999"},
		{Count(-123456), "-123,456"},
		{Plural(1, "frame"), "1 frame"},
		{Plural(1000, "frame"), "1,000 frames"},
		{Duration(2100 * time.Millisecond), "2.1s"},
		{Duration(61234 * time.Nanosecond), "61.23us"},
		{Duration(30*time.Minute + time.Millisecond), "30m"},
		{Micros(200400 * time.Nanosecond), "200"},
		{Printable("a\x1b[2J\tb\r\nü\u202e"), "a\ufffd[2J b \nü\ufffd"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
