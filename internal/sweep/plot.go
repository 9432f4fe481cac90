package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/report/visual"
)

// across returns the axis along which a plot runs: the budget, or else the longest range, or else the
// properties. It is -1 if there is no axis.
func (p *Plan) across() int {
	rank := func(a Axis) int {
		switch {
		case a.size() == 1:
			return 0
		case a.Kind == Property:
			return 1
		case a.Kind == Budget:
			return MaxPoints + 1
		}
		return a.size()
	}
	best := -1
	for i, a := range p.axes {
		if best < 0 || rank(a) >= rank(p.axes[best]) {
			best = i
		}
	}
	return best
}

// CheckPlot says before the work whether its results will fit a plot.
func (p *Plan) CheckPlot() error {
	curves, across := 1, p.across()
	for i, a := range p.axes {
		if i != across && a.Kind != Property {
			curves *= a.size()
		}
	}
	if curves > visual.MostCurves {
		return fmt.Errorf("--plot tells at most %d curves apart, and this sweep has %d; shorten a range, or use --csv", visual.MostCurves, curves)
	}
	return nil
}

// Plot returns a picture with a panel for each property and figure, which has a curve for each setting of the
// other axes. The titles are those of the properties.
func (r *Results) Plot(titles []string) string {
	var panels []visual.Panel
	across, names := r.plan.across(), r.figureNames()
	byProperty := slices.IndexFunc(r.plan.axes, func(a Axis) bool { return a.Kind == Property })
	if byProperty == across && len(titles) > 1 {
		titles, byProperty = []string{""}, -1
	}
	for property, title := range titles {
		for _, name := range names {
			panel := r.panel(name, across, func(at point) bool { return byProperty < 0 || at[byProperty] == property })
			if panel.Title = title; len(panel.Curves) > 0 {
				panels = append(panels, panel)
			}
		}
	}
	return visual.Plot(panels)
}

func (r *Results) panel(figure string, across int, belongs func(point) bool) visual.Panel {
	panel := visual.Panel{Figure: figure}
	var axis Axis
	if across >= 0 {
		axis = r.plan.axes[across]
		panel.Across, panel.Categories = axis.Name, axis.Names
	}
	drawn := false
	for n, at := range r.plan.points {
		if !belongs(at) {
			continue
		}
		var others []string
		for i, a := range r.plan.axes {
			if i != across && a.Kind != Property && a.size() > 1 {
				others = append(others, a.Name+"="+a.text(at[i]))
			}
		}
		name := strings.Join(others, ", ")
		curve := slices.IndexFunc(panel.Curves, func(c visual.Curve) bool { return c.Name == name })
		if curve < 0 {
			curve, panel.Curves = len(panel.Curves), append(panel.Curves, visual.Curve{Name: name})
		}
		sample := visual.Sample{Label: r.plan.label(at)}
		if axis.Values != nil {
			sample.X = axis.Values[at[across]].Float64()
		} else if across >= 0 {
			sample.X = float64(at[across])
		}
		if f, ok := report.Named(r.results[n].Figures, figure); ok {
			sample.Y, sample.Label, drawn = &f.Point, sample.Label+": "+r.results[n].Words.Cell(f), true
		}
		panel.Curves[curve].Samples = append(panel.Curves[curve].Samples, sample)
	}
	if !drawn {
		panel.Curves = nil
	}
	return panel
}
