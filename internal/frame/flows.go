package frame

import "cmp"

// Repeats gives for each field of a layout for how many flows in a row it keeps a value.
func Repeats(l Layout) []int {
	repeats := make([]int, len(l.Fields))
	before := 1
	for i, field := range l.Fields {
		repeats[i] = cmp.Or(field.Repeat, before)
		before = min(before*field.Count, l.Flows)
	}
	return repeats
}

// FramesForAllFlows returns how many frames one sender takes, from the start of a trial, until it
// has sent every flow of every stream. A port takes that for each of its senders.
func (f *Frames) FramesForAllFlows() int {
	return max(framesFor(f, func(l Layout) int { return l.Flows }), framesForAllCaptured(f))
}

func framesForAllCaptured(f *Frames) (frames int) {
	sent := make([]bool, len(f.Templates))
	for slot, template := range f.Schedule {
		if !sent[template] && f.Layouts[f.Templates[template].Layout].Captured {
			sent[template] = true
			frames = slot + 1
		}
	}
	return frames
}

// FramesForAllSources is like FramesForAllFlows, until every source MAC address has been used in
// each of its VLANs.
func FramesForAllSources(f *Frames) int { return framesFor(f, flowsForAllSources) }

func flowsForAllSources(l Layout) int {
	const sourceOffset, tagsEnd = 6, TagsOffset + 2*TagSize
	flows := 1
	for i, repeat := range Repeats(l) {
		// A first MPLS label lies there too, which only costs more frames.
		if field := l.Fields[i]; field.Offset >= sourceOffset && field.Offset < tagsEnd {
			if l.Random {
				return l.Flows
			}
			flows = min(LCM(flows, repeat*field.Count), l.Flows)
		}
	}
	return flows
}

// framesFor gives the length of the schedule's shortest run in which each layout has so many turns.
func framesFor(f *Frames, wanted func(Layout) int) (frames int) {
	turns := make([]int, len(f.Layouts))
	for _, template := range f.Schedule {
		turns[f.Templates[template].Layout]++
	}
	seen := make([]int, len(f.Layouts))
	last := make([]int, len(f.Layouts))
	for i, layout := range f.Layouts {
		last[i] = wanted(layout) - 1
	}
	for slot, template := range f.Schedule {
		i := f.Templates[template].Layout
		if seen[i] == last[i]%turns[i] {
			frames = max(frames, last[i]/turns[i]*len(f.Schedule)+slot+1)
		}
		seen[i]++
	}
	return frames
}

// GCD is the greatest common divisor.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// LCM is the least common multiple of two numbers above 0.
func LCM(a, b int) int { return a / GCD(a, b) * b }
