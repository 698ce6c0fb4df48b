package cores

import (
	"slices"
	"strings"
	"testing"

	"github.com/tgsearch/tgsearch/internal/host"
)

// server has two nodes of four cores; CPU n+8 is the sibling of CPU n.
func server(isolated ...int) (cpus []host.CPU) {
	for id := range 16 {
		apart := slices.Contains(isolated, id)
		cpus = append(cpus, host.CPU{ID: id, Node: id % 8 / 4, Siblings: []int{id ^ 8}, Allowed: !apart, Spare: apart, Isolated: apart})
	}
	return cpus
}

var small = []host.CPU{{ID: 0, Allowed: true}, {ID: 1, Allowed: true}}

func TestChoose(t *testing.T) {
	for name, c := range map[string]struct {
		cpus               []host.CPU
		taken, nodes, want []int
	}{
		"on each NIC's node":         {server(), nil, []int{0, 0, 1}, []int{11, 10, 15}},
		"isolated ones, on the node": {server(2, 5), nil, []int{0, 0}, []int{2, 11}},
		"clear of another instance":  {server(), []int{15}, []int{1}, []int{14}},
		"no two on one core":         {server(2, 10), nil, []int{0, 0}, []int{10, 11}},
		"one is left for Go":         {small, nil, []int{-1, -1}, []int{1}},
		"the last free one":          {small, []int{1}, []int{-1}, []int{0}},
	} {
		if got := Choose(c.cpus, c.taken, c.nodes, false); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestDivide(t *testing.T) {
	for name, c := range map[string]struct {
		cpus                   []host.CPU
		taken, workers, others []int
		crowded                bool
	}{
		"off siblings too":  {server(), nil, []int{1, 2, 3, 4, 5, 6, 7}, []int{0, 8}, false},
		"all are workers":   {small, nil, []int{1, 0}, []int{0, 1}, true},
		"two on one":        {small, nil, []int{1, 1}, []int{0}, true},
		"the other is busy": {small, []int{0}, []int{1}, []int{1}, true},
	} {
		if plan, _ := Divide(c.cpus, c.taken, c.workers); !slices.Equal(plan.Others, c.others) || plan.Crowded != c.crowded || plan.Contended != (name == "two on one") {
			t.Errorf("%s: got %+v", name, plan)
		}
	}
	if _, err := Divide(small, nil, []int{2}); err == nil || !strings.Contains(err.Error(), "0 to 1") {
		t.Errorf("a missing core gives %v", err)
	}
}

// No real run claims these.
var unreal = []host.CPU{{ID: 5000}, {ID: 5001}}

func firstFree(taken []int) []int { return []int{5000 + len(taken)} }

func TestClaimsEndWithTheirHandle(t *testing.T) {
	one, other := OpenClaims(), OpenClaims()
	defer other.Close()
	one.Claim(unreal, firstFree)
	if !slices.Equal(other.Taken(unreal), []int{5000}) || one.Taken(unreal) != nil {
		t.Error("want the claim to show for that CPU, to the other handle only")
	}
	if one.Close(); other.Taken(unreal) != nil {
		t.Error("the claim outlived its handle")
	}
}

func TestInstancesThatStartTogetherGetDifferentCores(t *testing.T) {
	one, other := OpenClaims(), OpenClaims()
	defer one.Close()
	defer other.Close()
	var first []int
	second, _ := other.Claim(unreal, func(taken []int) []int {
		if first == nil { // between this one's look and its claim
			first, _ = one.Claim(unreal, firstFree)
		}
		return firstFree(taken)
	})
	if first[0] != 5000 || second[0] != 5001 {
		t.Errorf("they took %v and %v", first, second)
	}
}
