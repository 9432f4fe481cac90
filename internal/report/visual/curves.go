package visual

import (
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// mark draws a point, with a label that stays inside the plot. A side of -1 is left, 1 right.
func (c *chart) mark(at xy, label string, side float64) {
	c.circle(at, 5.5, attackRed, stroke(paper, 1.5))
	if end := at.x + side*(10+textWidth(label)); end < plotLeft || end > chartWidth {
		side = -side
	}
	offset, anchor := xy{10, 15}, "start"
	if side < 0 {
		offset, anchor = xy{-10, -11}, "end"
	}
	if at.y+offset.y > plotBottom-8 {
		offset.y = -12
	}
	c.text(at.plus(offset), anchor, attackRed, halo+` font-weight="600"`, label)
}

// breakingGain returns the place of the worst-case breaking point among the gains, or -1.
func (e *Explanation) breakingGain() int {
	p := e.Subject.Worst
	return slices.IndexFunc(e.Gains, func(gain algorithms.Gain) bool {
		return p != nil && p.Regime == model.Finite && p.Value.Equal(rational.Int(gain.Budget))
	})
}

// quantityScale holds the threshold and the values. That of a probability starts from zero.
func (e *Explanation) quantityScale(values ...float64) scale {
	if !e.Words.Reward {
		values = append(values, 0)
	}
	return scaleOver(e.quantity(), e.threshold(), values...)
}

func (e *Explanation) budgetChart() string {
	theta, last := e.threshold(), e.Gains[len(e.Gains)-1]
	end := float64(last.Budget + 1)
	if len(e.Gains) == 1 {
		end = 5 // no budget changes anything
	}
	c := newChart(newScale(0, end, "budget ("+e.unit()+" per run)", true), e.quantityScale(e.Unlimited, e.Gains[0].Violation), 0)
	level := func(y float64, colour, attributes string) xy {
		c.line(stroke(colour, 1.2)+attributes, c.at(0, y), c.at(c.x.most, y))
		return c.at(0, y)
	}
	limit, threshold := level(e.Unlimited, faint, ` stroke-dasharray="2 3"`), level(theta, attackRed, dashed)
	var points []xy
	for i, gain := range e.Gains {
		if i > 0 {
			points = append(points, c.at(float64(gain.Budget), e.Gains[i-1].Violation))
		}
		points = append(points, c.at(float64(gain.Budget), gain.Violation))
	}
	c.line(stroke(curveBlue, 2), append(points, c.at(end, last.Violation))...)
	for i := 0; i < len(e.Gains) && len(e.Gains) <= mostMarkers; i++ {
		c.titled(fmt.Sprintf("budget %d: %s", e.Gains[i].Budget, rough(e.Gains[i].Violation)), func() { c.circle(points[2*i], 3.5, curveBlue, "") })
	}
	c.text(xy{plotRight, limit.y - 12}, "end", faint, halo, "no limit: "+rough(e.Unlimited))
	c.text(threshold.plus(xy{6, -9}), "start", attackRed, halo, "threshold "+rough(theta))
	if i := e.breakingGain(); i >= 0 {
		c.mark(points[2*i], fmt.Sprint("breaks at ", e.Gains[i].Budget), 1)
	}
	return c.svg(xy{chartWidth, chartHeight}, "The "+e.quantity()+" against the budget")
}

func (e *Explanation) priceChart() string {
	theta, corners := e.threshold(), e.Prices
	for e.Words.Reward && len(corners) > 1 && corners[1].Price == 0 {
		corners = corners[1:] // the curve starts at the undisturbed reward
	}
	var reached, prices []float64
	for _, p := range corners {
		reached, prices = append(reached, p.Violation), append(prices, p.Price)
	}
	c := newChart(e.quantityScale(reached...), scaleOver("expected "+e.unit()+" "+e.span(), 0, prices...), 0)
	top := c.at(theta, c.y.most)
	c.line(stroke(attackRed, 1.2)+dashed, c.at(theta, c.y.least), top)
	label := "threshold " + rough(theta)
	c.text(xy{min(top.x, chartWidth-textWidth(label)/2), top.y - 11}, "middle", attackRed, halo, label)
	var points []xy
	for _, p := range corners {
		points = append(points, c.at(p.Violation, p.Price))
	}
	c.line(stroke(curveBlue, 2), points...)
	for i := 0; i < len(corners) && len(corners) <= mostMarkers/3; i++ {
		c.titled(rough(corners[i].Violation)+" costs "+rough(corners[i].Price), func() { c.circle(points[i], 3.5, curveBlue, "") })
	}
	if p := e.Subject.Expected; p != nil && p.Regime != model.Unbreakable {
		price := p.Value.Float64()
		c.mark(c.at(theta, min(price, c.y.most)), "breaks at "+rough(price), -1)
	}
	return c.svg(xy{chartWidth, chartHeight}, "The least expected price against the "+e.quantity())
}
