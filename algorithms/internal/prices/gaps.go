package prices

import (
	"math"

	"github.com/brink/brink/rational"
)

// nextGap returns the last gap, since better strategies tend to show there, or its part beyond the peak.
func (c *cover) nextGap() span {
	gap := c.gaps[len(c.gaps)-1]
	if gap.contains(c.peak) {
		gap.from = c.peak
	}
	return gap
}

// startsAt reports whether to try a gap's left end itself. An adversary holds far better above its multiplier
// than below, where it pays too readily. Only bounds have the room for that, and a gap gets one such try.
func (c *cover) startsAt(gap span) bool {
	return c.precision.Gap > 0 && c.game != nil && gap.from.Sign() > 0 && !gap.from.Equal(c.started) && (gap.endless || !gap.to.Equal(c.peak))
}

// pick returns a short number inside the gap. Beside the peak, only a near one can cover up to it.
func (c *cover) pick(gap span) rational.Number {
	switch {
	case gap.endless && gap.from.Equal(c.peak) && c.peak.Sign() > 0:
		return between(gap.from, gap.from.Add(gap.from), 1, 2)
	case gap.endless:
		return farBeyond(gap.from)
	case gap.from.Equal(c.peak) && c.peak.Sign() > 0:
		return between(gap.from, gap.to, 1, 2)
	case gap.to.Equal(c.peak):
		if near := c.peak.Mul(rational.FromFloat(1 - 4*math.Sqrt(c.precision.Gap))); gap.contains(near) { // a smooth hull is flat up to there
			gap.from = near
		}
		return between(gap.to, gap.from, 1, 2)
	case c.precision.Gap > 0:
		return between(gap.from, gap.to, 2, 4)
	}
	return between(gap.from, gap.to, 24, 40)
}

// remove takes a closed interval out of the gaps, which are open.
func (c *cover) remove(s span) {
	var gaps []span
	for _, gap := range c.gaps {
		if !gap.endless && gap.to.Cmp(s.from) <= 0 || !s.endless && s.to.Cmp(gap.from) <= 0 {
			gaps = append(gaps, gap)
			continue
		}
		if gap.from.Cmp(s.from) < 0 {
			gaps = append(gaps, span{from: gap.from, to: s.from})
		}
		if !s.endless && (gap.endless || s.to.Cmp(gap.to) < 0) {
			gaps = append(gaps, span{from: s.to, to: gap.to, endless: gap.endless})
		}
	}
	c.gaps = gaps
}
