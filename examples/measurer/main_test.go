package main

import (
	"fmt"
	"os"
	"testing"

	"github.com/tgsearch/tgsearch/manager"
)

// TestMain lets the test binary stand in for the example.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "-capacity" {
		main()
		return
	}
	m.Run()
}

func TestSearchFindsTheCapacity(t *testing.T) {
	settings, err := manager.Load("mlr", "--measurer", fmt.Sprintf("%q -capacity 3e6", os.Args[0]), "--max-load", "10M", "--preset", "rfc2544")
	if err != nil {
		t.Fatal(err)
	}
	doc, err := manager.Run(t.Context(), settings, manager.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r := doc.Goals[0]; !r.Regular() || r.LowerBound > 3e6+1 || r.UpperBound < 3e6 {
		t.Errorf("%+v does not hold 3e6", r)
	}
}
