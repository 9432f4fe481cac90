package visual

import (
	"math"
	"strconv"
)

// The frame of a chart, and the plot inside it.
const (
	chartWidth, chartHeight = 420, 290
	plotLeft, plotRight     = 58, 404
	plotTop, plotBottom     = 22, 240

	mostMarkers = 30
)

// scale is an axis of a chart. It has a tick at each multiple of its step, or else at each category.
type scale struct {
	least, most, step float64
	title             string
	categories        []string
}

// newScale widens a range to whole steps, of 1, 2 or 5 times a power of ten, of which about six cover it.
func newScale(least, most float64, title string, whole bool) scale {
	width := most - least
	if width < max(1e-300, 1e-12*math.Abs(most)) {
		width = max(1, math.Abs(most))
	}
	power := math.Pow(10, math.Floor(math.Log10(width/6)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if 6*factor*power >= width {
			step = factor * power
		}
	}
	if whole {
		step = max(1, step)
	}
	first := math.Floor(least/step + 1e-6)
	return scale{least: first * step, most: max(first+1, math.Ceil(most/step-1e-6)) * step, step: step, title: title}
}

// scaleOver returns a scale that holds the first value, and the others that are finite.
func scaleOver(title string, first float64, values ...float64) scale {
	least, most := first, first
	for _, value := range values {
		if !math.IsInf(value, 0) {
			least, most = min(least, value), max(most, value)
		}
	}
	return newScale(least, most, title, false)
}

// share returns how far along the scale a value lies. One that is beyond it, as infinity is, lies at its end.
func (s scale) share(value float64) float64 { return min(1, (value-s.least)/(s.most-s.least)) }

func (s scale) ticks(yield func(float64, string) bool) {
	if s.categories != nil {
		const mostNamed = 12
		every := (len(s.categories)-1)/mostNamed + 1
		room := int((plotRight - plotLeft) / charWidth * float64(every) / float64(len(s.categories)))
		for i := 0; i < len(s.categories); i += every {
			if !yield(float64(i), clip(s.categories[i], max(3, room))) {
				return
			}
		}
		return
	}
	digits := max(4, 2+int(math.Log10(max(-s.least, s.most)/s.step)))
	for i := math.Round(s.least / s.step); i*s.step <= s.most+s.step/2; i++ {
		if !yield(i*s.step, strconv.FormatFloat(i*s.step+0, 'g', digits, 64)) { // adding 0 takes the sign from -0
			return
		}
	}
}

// chart is a canvas with two axes.
type chart struct {
	canvas
	x, y scale
	top  float64 // where the vertical axis ends
}

// newChart leaves the headroom free above the plot.
func newChart(x, y scale, headroom float64) *chart {
	c := &chart{x: x, y: y, top: plotTop + headroom}
	for value, label := range y.ticks {
		at := c.at(x.least, value)
		c.line(stroke(hairline, 1), at, xy{plotRight, at.y})
		c.text(at.minus(xy{6, 0}), "end", faint, "", label)
	}
	for value, label := range x.ticks {
		at := c.at(value, y.least)
		c.line(stroke(faint, 1), at, at.plus(xy{0, 4}))
		c.text(at.plus(xy{0, 15}), "middle", faint, "", label)
	}
	c.line(stroke(faint, 1), xy{plotLeft, plotBottom}, xy{plotRight, plotBottom})
	c.text(xy{(plotLeft + plotRight) / 2, chartHeight - 12}, "middle", ink, "", x.title)
	c.text(xy{-(plotTop + plotBottom) / 2, 10}, "middle", ink, ` transform="rotate(-90)"`, y.title)
	return c
}

func (c *chart) at(x, y float64) xy {
	return xy{plotLeft + c.x.share(x)*(plotRight-plotLeft), plotBottom - c.y.share(y)*(plotBottom-c.top)}
}
