package visual

import (
	"fmt"
	"slices"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/report/visual/layout"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// A larger game is not drawn as a graph.
const mostGraphStates, mostGraphBranches = 20, 64

const (
	graphPadding = 24.0
	graphWidth   = 340.0 // at least, for the legend
	longestLabel = 28
)

// graphPicture draws a sketch: a layer of states, a layer of their moves, and so on.
type graphPicture struct {
	canvas
	graph  layout.Graph
	game   *model.Game
	states map[model.State]*layout.Node
	moves  map[model.Move]*layout.Node
	edges  []edge
}

type edge struct {
	chain []*layout.Node
	role  role
	label string
	head  bool
}

func centreOf(n *layout.Node) xy { return xy{n.X, n.Y} }

func probabilityLabel(p rational.Number) string {
	if p.IsOne() {
		return ""
	}
	if text := p.Short(); len(text) <= report.ShownDigits {
		return text
	}
	return p.Decimal(3)
}

// drawGraph returns "" for a game that is too large.
func (e *Explanation) drawGraph() string {
	k := e.sketch(mostGraphStates, mostGraphBranches)
	if k == nil {
		return ""
	}
	p := &graphPicture{game: e.Game, states: map[model.State]*layout.Node{}, moves: map[model.Move]*layout.Node{}}
	p.addStates(k)
	for _, s := range k.states {
		for _, m := range s.moves {
			p.addMove(s.state, m)
		}
	}
	drawn, height := p.graph.Arrange()
	width := max(graphWidth, drawn+2*graphPadding)
	p.printf(`<g transform="translate(%s)">`, xy{(width - drawn) / 2, graphPadding / 2})
	for _, edge := range p.edges {
		p.drawEdge(edge)
	}
	p.drawLabels(k)
	p.printf("</g>")
	bottom := p.drawLegend(xy{8, height + graphPadding/2}, width, k.colours.legend())
	bottom = p.drawLegend(xy{8, bottom}, width, p.roleLegend())
	return p.svg(xy{width, bottom + 4}, "The game as a graph, with disturbances dashed")
}

// addStates puts each state below the moves that first reach it, and those without moves last.
func (p *graphPicture) addStates(k *sketch) {
	last := 0
	for _, s := range k.states {
		if len(s.moves) > 0 {
			last = s.depth + 1
		}
	}
	for _, s := range k.states {
		if len(s.moves) == 0 {
			s.depth = last
		}
		p.states[s.state] = p.graph.Add(2*s.depth, max(44, textWidth(clip(p.game.Name(s.state), longestLabel))+20), 30)
	}
}

func (p *graphPicture) addMove(s model.State, m sketchMove) {
	from := p.states[s]
	n := p.graph.Add(from.Layer+1, max(44, textWidth(clip(m.label, longestLabel))+8), 20)
	p.moves[m.move] = n
	p.edges = append(p.edges, edge{chain: p.graph.Connect(from, n), role: m.role})
	for b, end := p.game.Branches(m.move); b < end; b++ {
		p.edges = append(p.edges, edge{p.graph.Connect(n, p.states[p.game.Target(b)]), m.role, probabilityLabel(p.game.Probability(b)), true})
	}
}

// points returns where an edge starts, bends and ends. Edges that go up keep to the right of a
// node, so that they do not cover those that come down.
func (e edge) points() []xy {
	first, last := e.chain[0], e.chain[len(e.chain)-1]
	side, shift := 1.0, 0.0
	if last.Layer < first.Layer {
		side, shift = -1, 12
	}
	border := func(n, towards *layout.Node, side float64) xy {
		reach := n.Width/2 - 10
		return centreOf(n).plus(xy{max(-reach, min(reach, shift+(towards.X-n.X)/6)), side * n.Height / 2})
	}
	points := []xy{border(first, e.chain[1], side)}
	for _, n := range e.chain[1 : len(e.chain)-1] {
		points = append(points, centreOf(n))
	}
	return append(points, border(last, e.chain[len(e.chain)-2], -side))
}

func (r role) attributes() string {
	style := roleStyles[r]
	if style.dashed {
		return stroke(style.colour, style.width) + dashed
	}
	return stroke(style.colour, style.width)
}

// drawEdge rounds each bend, between the middles of its two segments.
func (p *graphPicture) drawEdge(e edge) {
	points := e.points()
	last := len(points) - 1
	data, end := "M"+points[0].String(), points[last]
	for i := 1; i < last; i++ {
		data += fmt.Sprintf(" L%s Q%s %s", points[i-1].plus(points[i]).times(0.5), points[i], points[i].plus(points[i+1]).times(0.5))
	}
	if e.head {
		direction := end.minus(points[last-1]).unit()
		p.arrowhead(end, direction, 8, roleStyles[e.role].colour)
		end = end.minus(direction.times(6))
	}
	p.path(data+" L"+end.String(), e.role.attributes())
}

func (p *graphPicture) drawLabels(k *sketch) {
	for _, e := range p.edges {
		if points := e.points(); e.label != "" {
			p.text(points[0].plus(points[1]).times(0.5), "middle", ink, halo+` font-size="11"`, e.label)
		}
	}
	for _, s := range k.states {
		n, corners := p.states[s.state], ` rx="15"`
		if !p.game.Controlled(s.state) {
			corners = ""
		}
		p.titled(p.game.Name(s.state)+": "+marginText(s.margin), func() {
			p.rect(xy{n.X - n.Width/2, n.Y - n.Height/2}, xy{n.Width, n.Height}, k.colours.colour(s.margin), corners+stroke(ink, 1))
			p.text(centreOf(n), "middle", textColourOn(s.margin), "", clip(p.game.Name(s.state), longestLabel))
		})
		for _, m := range s.moves {
			p.text(centreOf(p.moves[m.move]), "middle", roleStyles[m.role].colour, halo+` font-weight="600"`, clip(m.label, longestLabel))
		}
	}
	for _, start := range p.game.Initial() {
		tip := centreOf(p.states[start.State]).minus(xy{0, 15})
		p.line(stroke(ink, 1.5), tip.minus(xy{0, 20}), tip.minus(xy{0, 6}))
		p.arrowhead(tip, xy{0, 1}, 8, ink)
		p.text(tip.plus(xy{7, -15}), "start", ink, ` font-size="11"`, probabilityLabel(start.Probability))
	}
}

func (p *graphPicture) roleLegend() (entries []legendEntry) {
	for r := range role(len(roleStyles)) {
		if slices.ContainsFunc(p.edges, func(e edge) bool { return e.role == r }) {
			entries = append(entries, lineEntry(roleStyles[r].name, r.attributes()))
		}
	}
	return entries
}
