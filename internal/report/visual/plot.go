package visual

import (
	"math"
	"slices"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// curveColours stay apart without red-green vision. Later curves repeat them, dashed.
var curveColours = [...]string{curveBlue, "#d55e00", "#009e73", "#8e5ea2", "#c9a100", "#56b4e9", "#cc79a7", ink}

// MostCurves is how many curves a panel tells apart.
const MostCurves = 2 * len(curveColours)

// Panel shows one figure against one axis of a sweep.
type Panel struct {
	Title, Figure, Across string
	Categories            []string // if set, X is a place among these, and samples are not joined
	Curves                []Curve
}

// Curve is a named series of samples.
type Curve struct {
	Name    string
	Samples []Sample
}

// Sample is one point of a sweep. Without Y it failed, and leaves a gap.
type Sample struct {
	X     float64
	Y     *model.BreakingPoint
	Label string
}

// Plot returns an SVG picture of the panels, two in a row, with one legend.
func Plot(panels []Panel) string {
	const titleHeight, margin = 24, 8
	var c canvas
	var legend []legendEntry
	var names []string // a curve has the same style in every panel, although a shard's panels may lack some
	for _, panel := range panels {
		for _, curve := range panel.Curves {
			if !slices.Contains(names, curve.Name) {
				legend = append(legend, lineEntry(clip(curve.Name, 48)+"  ", curveStroke(len(names))))
				names = append(names, curve.Name)
			}
		}
	}
	across := min(2, max(1, len(panels)))
	width := float64(across * (chartWidth + margin))
	bottom := 2.0 * titleHeight
	for i, panel := range panels {
		corner := xy{float64(i%across*(chartWidth+margin) + margin/2), float64(i / across * (chartHeight + titleHeight))}
		c.text(corner.plus(xy{chartWidth / 2, titleHeight - margin}), "middle", ink, ` font-weight="600"`, clip(panel.Title, 54))
		c.printf(`<g transform="translate(%s)">`+"\n%s</g>", corner.plus(xy{0, titleHeight}), panel.draw(names))
		bottom = corner.y + titleHeight + chartHeight
	}
	if len(panels) == 0 {
		c.text(xy{width / 2, titleHeight}, "middle", ink, "", "No point has an answer.")
	} else if names[0] != "" {
		bottom = c.drawLegend(xy{plotLeft, bottom}, width, legend)
	}
	return c.svg(xy{width, bottom + margin}, "The results of a sweep")
}

func curveColour(i int) string { return curveColours[i%len(curveColours)] }

func curveStroke(i int) string {
	if i < len(curveColours) {
		return stroke(curveColour(i), 2)
	}
	return stroke(curveColour(i), 2) + dashed
}

// extent returns the regime whose numbers the panel plots, which is the least that occurs, and their range.
// Greater regimes stand in bands above the numbers.
func (p Panel) extent() (plotted model.Regime, bands []model.Regime, least, most xy) {
	least.x, most.x = math.Inf(1), math.Inf(-1)
	var points []model.BreakingPoint
	for _, curve := range p.Curves {
		for _, s := range curve.Samples {
			if least.x, most.x = min(least.x, s.X), max(most.x, s.X); s.Y != nil {
				points = append(points, *s.Y)
			}
		}
	}
	if slices.SortFunc(points, model.BreakingPoint.Cmp); points[0].Regime == model.Omega {
		plotted = model.Omega
	}
	for _, y := range points {
		if y.Regime == plotted {
			least.y, most.y = min(least.y, drawable(y)), max(most.y, drawable(y))
		} else if !slices.Contains(bands, y.Regime) {
			bands = append(bands, y.Regime)
		}
	}
	return plotted, bands, least, most
}

func drawable(p model.BreakingPoint) float64 { return max(-1e300, min(1e300, p.Value.Float64())) }

func (p Panel) draw(names []string) string {
	const bandHeight = 22
	plotted, bands, least, most := p.extent()
	x := newScale(least.x, most.x, p.Across, p.whole(func(s Sample) bool { return s.X == math.Trunc(s.X) }))
	if p.Categories != nil {
		x = scale{least: -0.5, most: float64(len(p.Categories)) - 0.5, title: "property", categories: p.Categories}
	}
	title := strings.ReplaceAll(report.Figure{Name: p.Figure}.Title(), " ", "-")
	if p.Figure != report.Value {
		title += map[model.Regime]string{model.Finite: " breaking point", model.Omega: " frequency"}[plotted]
	}
	whole := p.whole(func(s Sample) bool { return s.Y == nil || s.Y.Regime != plotted || s.Y.Value.IsInt() })
	c := newChart(x, newScale(least.y, most.y, title, whole), float64(len(bands)*bandHeight))
	height := func(band model.Regime) float64 { return c.top - float64((1+slices.Index(bands, band))*bandHeight) }
	for _, band := range bands {
		c.line(stroke(faint, 1)+` stroke-dasharray="2 3"`, xy{plotLeft, height(band)}, xy{plotRight, height(band)})
		c.text(xy{plotLeft + 8, height(band) - 10}, "start", faint, ` font-size="11"`, p.bandName(band))
	}
	for _, curve := range p.Curves {
		i := slices.Index(names, curve.Name)
		var stretch []xy
		for k, s := range curve.Samples {
			if s.Y == nil {
				continue
			}
			at := c.at(s.X, drawable(*s.Y))
			if s.Y.Regime != plotted {
				at.y = height(s.Y.Regime)
			}
			stretch = append(stretch, at)
			if next := k + 1; next < len(curve.Samples) && p.Categories == nil && curve.Samples[next].Y != nil && curve.Samples[next].Y.Regime == s.Y.Regime {
				if len(curve.Samples) > 2*mostMarkers {
					continue
				}
			} else {
				c.line(curveStroke(i), stretch...)
				stretch = nil
			}
			c.titled(s.Label, func() { c.circle(at, 3.5, curveColour(i), "") })
		}
	}
	return c.body.String()
}

func (p Panel) whole(is func(Sample) bool) bool {
	return !slices.ContainsFunc(p.Curves, func(c Curve) bool {
		return slices.ContainsFunc(c.Samples, func(s Sample) bool { return !is(s) })
	})
}

func (p Panel) bandName(band model.Regime) string {
	if p.Figure == report.Value {
		return report.Infinity
	}
	return model.BreakingPoint{Regime: band}.Transient()
}
