package visual

import (
	"math"
	"slices"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// pointText returns a breaking point as --to takes it.
func pointText(p model.BreakingPoint, number func(rational.Number) string) string {
	if p.Regime == model.Finite {
		return number(p.Value)
	} else if p.Regime == model.Omega && !p.Value.IsZero() {
		return "omega," + number(p.Value)
	}
	return p.Transient()
}

// levelText returns a breaking point in few characters.
func levelText(p model.BreakingPoint) string {
	return pointText(p, func(x rational.Number) string { return rough(x.Float64()) })
}

func performanceOf(level algorithms.Level) algorithms.Performance {
	return algorithms.Performance{Value: level.Value, Steps: level.Steps}
}

func (e *Explanation) levelTitle() string { return report.Figure{Name: e.LevelsOf.String()}.Title() }

// levelLines returns a table with a head, or nothing if the best undisturbed strategy is also the most resilient.
func (e *Explanation) levelLines() (lines [][]string) {
	if len(e.Levels) < 2 {
		return nil
	}
	last := e.Levels[len(e.Levels)-1]
	for i, level := range e.Levels {
		flag := "--to " + pointText(level.To, report.Decimal)
		if i == 0 {
			flag = "--to 0"
		} else if level.To.Cmp(last.To) == 0 && len(flag) > 20 {
			flag = "without --to"
		}
		lines = append(lines, append(e.Words.Performance(levelText(level.Point), performanceOf(level)), flag))
	}
	return report.Headed(lines, 0, e.levelTitle(), e.Words.ValueName(), "steps", "repair --measure "+e.LevelsOf.String())
}

func (e *Explanation) levelData() report.Fields {
	rows := []report.Fields{}
	for _, level := range e.Levels {
		row := report.Fields{"transient": level.Point.Transient(), "frequency": level.Point.Frequency(), "to": pointText(level.To, report.Decimal)}
		e.Words.AddPerformance(row, "", performanceOf(level))
		rows = append(rows, row)
	}
	return report.Fields{"measure": e.LevelsOf.String(), "found": rows}
}

func (e *Explanation) levelCharts() string {
	return e.levelChart("undisturbed "+e.Words.ValueName(), func(l algorithms.Level) float64 { return e.Words.UndisturbedValue(performanceOf(l)) }) +
		e.levelChart("undisturbed steps to a decision", func(l algorithms.Level) float64 { return l.Steps })
}

// levelChart spaces the levels evenly, since they may span the regimes. The given strategy gets its own place among them.
func (e *Explanation) levelChart(title string, of func(algorithms.Level) float64) string {
	var points []model.BreakingPoint
	least, most := math.Inf(1), math.Inf(-1)
	shown := slices.Clone(e.Levels)
	if e.Given != nil {
		shown = append(shown, *e.Given)
	}
	for _, level := range shown {
		if points = append(points, level.Point); !math.IsInf(of(level), 0) {
			least, most = min(least, of(level)), max(most, of(level))
		}
	}
	if least > most {
		return ""
	}
	slices.SortFunc(points, model.BreakingPoint.Cmp)
	points = slices.CompactFunc(points, func(p, q model.BreakingPoint) bool { return p.Cmp(q) == 0 })
	x := scale{least: -0.5, most: float64(len(points)) - 0.5, title: "breaking point (" + e.levelTitle() + "), at least"}
	for _, p := range points {
		x.categories = append(x.categories, levelText(p))
	}
	if room := 1e-3 * max(math.Abs(least), math.Abs(most)); most-least < room { // so that noise does not look like a price
		least = most - room
	}
	c := newChart(x, newScale(least, most, title, false), 0)
	at := func(level algorithms.Level) xy {
		place, _ := slices.BinarySearchFunc(points, level.Point, model.BreakingPoint.Cmp)
		return c.at(float64(place), min(of(level), c.y.most))
	}
	var line []xy
	for _, level := range e.Levels {
		line = append(line, at(level))
	}
	c.line(stroke(curveBlue, 1.5)+dashed, line...)
	for i, level := range e.Levels {
		c.titled("found for "+levelText(level.Point)+": "+rough(of(level)), func() { c.circle(line[i], 4, paper, stroke(curveBlue, 2)) })
		if math.IsInf(of(level), 0) {
			c.text(line[i].plus(xy{0, 14}), "middle", curveBlue, halo, report.Infinity)
		}
	}
	c.text(xy{plotRight, 9}, "end", curveBlue, "", "found by repair; not proved optimal")
	if e.Given != nil && !math.IsInf(of(*e.Given), 0) {
		c.mark(at(*e.Given), "given", 1)
	}
	return c.svg(xy{chartWidth, chartHeight}, "The "+title+" that was found for each level of resilience")
}
