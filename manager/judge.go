package manager

import "github.com/tgsearch/tgsearch/result"

// firstMiss says why a run that ended well is still ErrMissed, if it is.
func firstMiss(doc *result.Document) error {
	for _, check := range doc.Checks() {
		if check.Miss != "" {
			return missedf("%s", check.Miss)
		}
	}
	return nil
}
