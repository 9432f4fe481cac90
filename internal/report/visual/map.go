package visual

import (
	"math"
	"slices"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
)

const (
	mapSide     = 392.0
	mapLeft     = 42.0
	mapTop      = 30.0
	mapWidth    = mapLeft + mapSide + 8
	largestCell = 56.0
	arrowsFrom  = 11.0 // the least side of a cell that has room for an arrow
)

// mapPicture draws one strategy on the grid.
type mapPicture struct {
	canvas
	of      *Explanation
	profile *algorithms.Profile
	side    float64 // of a cell
	legend  []legendEntry
}

func (g *Grid) cellSide() float64 {
	return min(largestCell, mapSide/float64(max(g.x.cells(), g.y.cells())))
}

func (e *Explanation) shownMargins(profile *algorithms.Profile) (margins []algorithms.Margin) {
	if profile != nil {
		states, _ := e.Grid.shown(profile.Margins)
		for _, s := range states {
			margins = append(margins, profile.Margins[s])
		}
	}
	return margins
}

// drawMap draws the subject with the attack on it, or the rival. Both show where they differ.
func (e *Explanation) drawMap(profile *algorithms.Profile, title string) string {
	p := &mapPicture{of: e, profile: profile, side: e.Grid.cellSide()}
	colours := newPalette(slices.Concat(e.shownMargins(&e.Subject), e.shownMargins(e.Rival))) // the same for both maps
	states, _ := e.Grid.shown(profile.Margins)
	p.text(xy{mapLeft, 13}, "start", ink, ` font-weight="600"`, clip(title, 52))
	for _, s := range states {
		p.drawCell(s, colours)
	}
	if profile != e.Rival {
		p.drawRun()
	}
	p.drawDifferences()
	p.drawMoves(states)
	p.drawStarts()
	bottom := p.drawAxes()
	bottom = p.drawLegend(xy{mapLeft, bottom}, mapWidth, colours.legend())
	bottom = p.drawLegend(xy{mapLeft, bottom}, mapWidth, p.legend)
	return p.svg(xy{mapWidth, bottom + 10}, title+": a map coloured by the breaking point of each cell")
}

func (p *mapPicture) centreOf(at cell) xy {
	return xy{mapLeft + (float64(at.column)+0.5)*p.side, mapTop + (float64(p.of.Grid.y.cells()-at.row)-0.5)*p.side}
}

func (p *mapPicture) centre(s model.State) (xy, bool) {
	at, ok := p.of.Grid.place(s)
	return p.centreOf(at), ok
}

func (p *mapPicture) drawCell(s model.State, colours palette) {
	margin := p.profile.Margins[s]
	centre, _ := p.centre(s)
	if p.side < arrowsFrom {
		p.square(centre, p.side+0.3, colours.colour(margin), "")
		return
	}
	title := p.of.Game.Name(s) + ": " + marginText(margin)
	if undecided(margin) {
		title += "; plays " + planText(p.profile, s)
	}
	if p.profile != p.of.Rival && slices.Contains(p.of.Differences, s) {
		title += "; its repair plays " + planText(p.of.Rival, s)
	}
	p.titled(title, func() { p.square(centre, p.side-1, colours.colour(margin), "") })
}

// drawMoves draws the arrows, and the signs of decided cells.
func (p *mapPicture) drawMoves(states []model.State) {
	if p.side < arrowsFrom {
		return
	}
	p.printf(`<g pointer-events="none">`)
	r := p.side * 0.2
	for _, s := range states {
		centre, _ := p.centre(s)
		switch margin := p.profile.Margins[s]; {
		case margin.Kind == algorithms.Lost:
			p.line(stroke(paper, 1.6), centre.plus(xy{-r, -r}), centre.plus(xy{r, r}))
			p.line(stroke(paper, 1.6), centre.plus(xy{-r, r}), centre.plus(xy{r, -r}))
		case margin.Kind == algorithms.Won:
			p.line(stroke(paper, 2), centre.plus(xy{-r, 0}), centre.plus(xy{-r / 4, r}), centre.plus(xy{r, -r}))
		case undecided(margin):
			for _, share := range played(p.profile.Strategy, margin.Memory, s) {
				p.drawArrow(centre, p.of.Grid.heading(s, share.Move))
			}
		}
	}
	p.printf("</g>")
}

func (p *mapPicture) drawArrow(centre, heading xy) {
	if heading == (xy{}) {
		p.circle(centre, p.side*0.06, ink, "")
		return
	}
	reach := heading.times(p.side * 0.26)
	p.line(stroke(ink, min(1.6, p.side/22)), centre.minus(reach), centre.plus(reach.times(0.4)))
	p.arrowhead(centre.plus(reach), heading, p.side*0.2, ink)
}

func (p *mapPicture) drawRun() {
	if p.of.Run == nil || len(p.of.Run.Steps) == 0 {
		return
	}
	width := max(2, p.side*0.3)
	calm, forced := stroke(paper, width)+` stroke-linecap="round"`, stroke(attackRed, max(2, width/2))
	for _, disturbed := range []bool{false, true} {
		for i, step := range p.of.Run.Steps {
			from, hasFrom := p.centre(step.State)
			to, hasTo := p.centre(p.of.after(i))
			if by, _ := p.of.mover(step); !hasFrom || !hasTo || from == to || disturbed != (by == byDisturbance) {
				continue
			}
			if disturbed {
				p.line(forced+` stroke-dasharray="4 2"`, from, to)
			} else {
				p.line(calm, from, to)
			}
		}
	}
	p.legend = append(p.legend, legendEntry{"a breaking run", func(c *canvas, centre xy) {
		c.square(centre, 16, ramp[len(ramp)-1], ` rx="2"`)
		c.line(stroke(paper, 6), centre.minus(xy{8, 0}), centre.plus(xy{8, 0}))
	}}, lineEntry("its disturbances", stroke(attackRed, 3)+` stroke-dasharray="4 2"`))
}

// drawDifferences folds a corner of each cell that holds a changed state.
func (p *mapPicture) drawDifferences() {
	if len(p.of.Differences) == 0 {
		return
	}
	fold := func(c *canvas, corner xy, size float64) {
		c.printf(`<path d="M%s h%[2]s l-%[2]s,%[2]sZ" fill="%s" stroke="%s" stroke-width="%s"/>`, corner, short(size), attackRed, paper, short(size/12))
	}
	folded := map[xy]bool{}
	for _, s := range p.of.Differences {
		if centre, ok := p.centre(s); ok && !folded[centre] {
			folded[centre] = true
			fold(&p.canvas, centre.minus(xy{p.side - 1, p.side - 1}.times(0.5)), max(min(p.side, 5), p.side*0.36))
		}
	}
	p.legend = append(p.legend, legendEntry{"changed by repair", func(c *canvas, centre xy) {
		c.square(centre, 16, hairline, "")
		fold(c, centre.minus(xy{8, 8}), 8)
	}})
}

func (p *mapPicture) drawStarts() {
	for _, start := range p.of.Game.Initial() {
		if centre, ok := p.centre(start.State); ok {
			p.circle(centre, max(4, p.side*0.42), "none", stroke(ink, 1.8))
		}
	}
	p.legend = append(p.legend, legendEntry{"start", func(c *canvas, centre xy) { c.circle(centre, 7, "none", stroke(ink, 1.8)) }})
}

// drawAxes returns the lower edge of what it drew.
func (p *mapPicture) drawAxes() float64 {
	x, y := p.of.Grid.x, p.of.Grid.y
	bottom := mapTop + float64(y.cells())*p.side
	every := int(math.Ceil(max(26, textWidth(x.label(x.cells()-1))+10) / p.side))
	for i := 0; i < x.cells(); i += every {
		p.text(xy{p.centreOf(cell{i, 0}).x, bottom + 10}, "middle", faint, ` font-size="11"`, x.label(i))
	}
	for j := 0; j < y.cells(); j += every {
		p.text(xy{mapLeft - 4, p.centreOf(cell{0, j}).y}, "end", faint, ` font-size="11"`, y.label(j))
	}
	p.text(xy{mapLeft + float64(x.cells())*p.side/2, bottom + 25}, "middle", ink, "", clip(x.name, 30))
	p.text(xy{-(mapTop + bottom) / 2, 8}, "middle", ink, ` transform="rotate(-90)"`, clip(y.name, 30))
	return bottom + 36
}
