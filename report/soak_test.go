package report

import (
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/result"
	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/search/plr"
)

func TestSoakShowsWhatItAdjustedAndLeftOut(t *testing.T) {
	d := result.New("plr", "test")
	d.SetPLR(plr.Result{
		Estimate:  &search.Estimate{Load: 3e6, Lower: 2.9e6, Upper: 3.1e6},
		Plain:     &search.Estimate{Load: 3.25e6, Lower: 3.2e6, Upper: 3.3e6},
		Buffer:    4096,
		Bracketed: true,
		SetAside: []plr.SetAside{
			{Trial: 7, Load: 2.5e6, Missing: 987, Reason: plr.Freak},
			{Trial: 9, Load: 2.6e6, Missing: 654, Reason: plr.Spoiled},
		},
	})
	d.Finish(nil)
	var out strings.Builder
	if err := Text(&out, d); err != nil {
		t.Fatal(err)
	}
	text := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{"queue 4096 frames", "plain estimate is 3.25", "987", "654", "curves do not explain"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, out.String())
		}
	}
	if conditions := counting(d); !strings.Contains(conditions, "the load that it delivered") {
		t.Errorf("the conditions say %q", conditions)
	}
}
