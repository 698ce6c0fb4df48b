package mlr

import (
	"math/big"
	"strconv"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// class is what the trials at one load make of it for one goal.
type class int

const (
	undecided class = iota
	lowerBound
	upperBound
)

// sums are the effective durations of the trials at one load, by their loss and their length.
type sums struct {
	lowFull, highFull, lowShort, highShort time.Duration
}

// outcome is what matters of one trial once its load and its length are known.
type outcome struct {
	lossRatio float64
	effective time.Duration
}

// classifier applies the appendices of RFC 9971 for one goal. Ties decide bounds (7 s of
// 10 s at an exceed ratio of 0.7), so it works in integers, and takes the exceed ratio as the
// decimal that a report prints. It is not safe for concurrent use.
type classifier struct {
	durationSum time.Duration
	// The exceed ratio is exceed/one, and inceed is one - exceed.
	exceed, inceed, one *big.Int
	// Kept between calls, so that none allocates.
	factor, low, high, whole, left, right big.Int
}

func newClassifier(goal search.Goal) *classifier {
	ratio, _ := new(big.Rat).SetString(strconv.FormatFloat(goal.ExceedRatio, 'g', -1, 64))
	exceed, one := ratio.Num(), ratio.Denom()
	return &classifier{durationSum: goal.DurationSum, exceed: exceed, inceed: new(big.Int).Sub(one, exceed), one: one}
}

// classify is Appendix A, with every sum multiplied by inceed to clear the division.
func (c *classifier) classify(s sums) class {
	excess := c.left.Sub(c.product(&c.left, c.inceed, s.highShort), c.product(&c.right, c.exceed, s.lowShort))
	high := c.product(&c.high, c.inceed, s.highFull)
	if excess.Sign() > 0 {
		high.Add(high, excess)
	}
	low := c.product(&c.low, c.inceed, s.lowFull)
	whole := c.whole.Add(low, high)
	if wanted := c.product(&c.left, c.inceed, c.durationSum); wanted.Cmp(whole) > 0 {
		whole.Set(wanted)
	}
	quantile := c.right.Mul(whole, c.exceed)
	optimistic := c.left.Mul(high, c.one).Cmp(quantile) <= 0
	pessimistic := c.left.Mul(whole.Sub(whole, low), c.one).Cmp(quantile) <= 0
	switch {
	case !optimistic:
		return upperBound
	case pessimistic:
		return lowerBound
	}
	return undecided
}

// quantile is the loss ratio of Appendix B, for trials sorted by loss ratio that are taken to
// last for whole. Time that they do not fill counts as total loss.
func (c *classifier) quantile(trials []outcome, whole time.Duration) float64 {
	remaining := whole - c.allowance(whole)
	for _, t := range trials {
		if remaining -= t.effective; remaining <= 0 {
			return t.lossRatio
		}
	}
	return 1
}

// allowance is the part of whole that may be high-loss, rounded down.
func (c *classifier) allowance(whole time.Duration) time.Duration {
	c.left.QuoRem(c.product(&c.whole, c.exceed, whole), c.one, &c.right)
	return time.Duration(c.left.Int64())
}

func (c *classifier) product(z, x *big.Int, d time.Duration) *big.Int {
	return z.Mul(x, c.factor.SetInt64(int64(d)))
}
