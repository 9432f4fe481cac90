package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The frame of a chart, and the plot inside it.
const (
	chartWidth, chartHeight = 420, 290
	plotLeft, plotRight     = 58, 404
	plotTop, plotBottom     = 22, 240

	mostMarkers = 30
)

// chart is a canvas with two axes that start at zero.
type chart struct {
	canvas
	most xy
}

func newChart(most xy, xTitle, yTitle string, wholeX bool) *chart {
	xStep, yStep := tickStep(most.x), tickStep(most.y)
	if wholeX {
		xStep = max(1, xStep)
	}
	c := &chart{most: xy{roundUp(most.x, xStep), roundUp(most.y, yStep)}}
	tick := func(value float64) string { return strconv.FormatFloat(value, 'g', 4, 64) }
	for i := 0.0; i*yStep <= c.most.y*1.001; i++ {
		at := c.at(0, i*yStep)
		c.line(stroke(hairline, 1), at, xy{plotRight, at.y})
		c.text(at.minus(xy{6, 0}), "end", faint, "", tick(i*yStep))
	}
	for i := 0.0; i*xStep <= c.most.x*1.001; i++ {
		at := c.at(i*xStep, 0)
		c.line(stroke(faint, 1), at, at.plus(xy{0, 4}))
		c.text(at.plus(xy{0, 15}), "middle", faint, "", tick(i*xStep))
	}
	c.line(stroke(faint, 1), c.at(0, 0), xy{plotRight, plotBottom})
	c.text(xy{(plotLeft + plotRight) / 2, chartHeight - 12}, "middle", ink, "", xTitle)
	c.text(xy{-(plotTop + plotBottom) / 2, 10}, "middle", ink, ` transform="rotate(-90)"`, yTitle)
	return c
}

// tickStep returns 1, 2 or 5 times a power of ten, such that at most six steps cover the range.
func tickStep(most float64) float64 {
	if most < 1e-300 {
		most = 1
	}
	power := math.Pow(10, math.Floor(math.Log10(most/6)))
	for _, factor := range []float64{1, 2, 5} {
		if 6*factor*power >= most {
			return factor * power
		}
	}
	return 10 * power
}

func roundUp(x, step float64) float64 { return max(1, math.Ceil(x/step-1e-6)) * step }

func (c *chart) at(x, y float64) xy {
	return xy{plotLeft + x/c.most.x*(plotRight-plotLeft), plotBottom - y/c.most.y*(plotBottom-plotTop)}
}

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

func (e *Explanation) budgetChart() string {
	theta, last := e.threshold(), e.Gains[len(e.Gains)-1]
	end := float64(last.Budget + 1)
	if len(e.Gains) == 1 {
		end = 5 // no budget changes anything
	}
	c := newChart(xy{end, max(theta, e.Unlimited)},
		"budget ("+e.unit()+" per run)", "probability of violation", true)
	level := func(y float64, colour, attributes string) xy {
		c.line(stroke(colour, 1.2)+attributes, c.at(0, y), c.at(c.most.x, y))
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
	return c.svg(xy{chartWidth, chartHeight}, "Probability of violation against the budget")
}

func (e *Explanation) priceChart() string {
	theta, dearest := e.threshold(), e.Prices[len(e.Prices)-1]
	c := newChart(xy{max(theta, dearest.Violation), dearest.Price}, "probability of violation", "expected "+e.unit()+" "+e.span(), false)
	top := c.at(theta, c.most.y)
	c.line(stroke(attackRed, 1.2)+dashed, c.at(theta, 0), top)
	label := "threshold " + rough(theta)
	c.text(xy{min(top.x, chartWidth-textWidth(label)/2), top.y - 11}, "middle", attackRed, halo, label)
	points := []xy{c.at(0, 0)}
	for _, p := range e.Prices {
		points = append(points, c.at(p.Violation, p.Price))
	}
	c.line(stroke(curveBlue, 2), points...)
	for i := 0; i < len(e.Prices) && len(e.Prices) <= mostMarkers/3; i++ {
		c.titled(rough(e.Prices[i].Violation)+" costs "+rough(e.Prices[i].Price), func() { c.circle(points[i+1], 3.5, curveBlue, "") })
	}
	if p := e.Subject.Expected; p != nil && p.Regime != model.Unbreakable {
		price := p.Value.Float64()
		c.mark(c.at(theta, min(price, c.most.y)), "breaks at "+rough(price), -1)
	}
	return c.svg(xy{chartWidth, chartHeight}, "Least expected price against the probability of violation")
}
