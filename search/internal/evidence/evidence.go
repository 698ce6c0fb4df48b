// Package evidence picks, from trials that were made before a search began, those that it may use.
package evidence

import (
	"fmt"

	"github.com/tgsearch/tgsearch/search"
)

// Within leaves out warm-ups and the trials outside the limits. An impossible trial is an error.
func Within(limits search.Limits, earlier []search.Trial) ([]search.Trial, error) {
	var usable []search.Trial
	for i, t := range earlier {
		if err := t.Validate(); err != nil {
			return nil, fmt.Errorf("earlier trial %d is impossible: %w", i+1, err)
		}
		if !t.Warmup && t.Load >= limits.MinLoad && t.Load <= limits.MaxLoad {
			usable = append(usable, t)
		}
	}
	return usable, nil
}
