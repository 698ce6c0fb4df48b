package config

import "slices"

// A trait says where a setting does not count. One without any counts for every tester, is fixed
// on a resume, and is compared between runs.
type trait int

const (
	// freeOnResume is for what a user mends after a failure, and what leaves earlier trials true.
	freeOnResume trait = 1 << iota
	// uncompared is for what says nothing of how a run measured, or is measured itself.
	uncompared
	// generatorOnly is for what an external Measurer never learns of, and measurerOnly the reverse.
	generatorOnly
	measurerOnly
)

func (f field) is(t trait) field {
	f.traits |= t
	return f
}

// idleIn names the commands that have no use for a shared setting.
func (f field) idleIn(commands ...string) field {
	f.idle = commands
	return f
}

func (f field) has(t trait) bool { return f.traits&t != 0 }

// ignores reports whether a setting has no effect on this run.
func (s *Settings) ignores(f field) bool {
	otherTester := generatorOnly
	if s.Measurer == "" {
		otherTester = measurerOnly
	}
	return f.has(otherTester) || slices.Contains(f.idle, s.Command)
}

// FreeOnResume are the paths of the settings that Fixed leaves out.
func (s *Settings) FreeOnResume() []string { return s.paths(freeOnResume) }

// Uncompared are the paths of the settings that a comparison of two runs ignores.
func (s *Settings) Uncompared() []string { return s.paths(uncompared) }

// paths are those of the settings with a trait, such as "drain" and "mlr.timeout".
func (s *Settings) paths(t trait) (paths []string) {
	add := func(prefix string, fields []field) {
		for _, key := range keys(slices.DeleteFunc(fields, func(f field) bool { return !f.has(t) })) {
			paths = append(paths, prefix+key)
		}
	}
	add("", s.shared())
	add(s.Command+".", s.section(s.Command))
	return paths
}
