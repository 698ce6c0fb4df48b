package tg

import (
	"testing"
	"time"
)

func TestPatienceComesBackDown(t *testing.T) {
	const late = 60 * time.Millisecond
	var p patience
	vainTrials := func() (n int) {
		for ; p.wait > 0 && n < 1000; n++ {
			p.learn(0, time.Millisecond, true)
		}
		return n
	}
	p.learn(late, 0, true)
	for range 100 {
		p.learn(0, time.Millisecond, false) // nothing was waited for
	}
	for range 100 {
		p.learn(0, late, true) // the wait was needed
	}
	if p.wait != 90*time.Millisecond {
		t.Errorf("the wait is %v", p.wait)
	}
	if n := vainTrials(); n != 8 {
		t.Errorf("it lasted for %d waits in vain", n)
	}
	p.learn(late, 0, true)
	p.learn(late, 0, true)
	if n := vainTrials(); n != 16 {
		t.Errorf("after it proved wrong to drop it, it lasted for %d", n)
	}
}
