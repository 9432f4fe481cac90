package visual

import (
	"fmt"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

const mostDOTStates, mostDOTBranches = 10_000, 1_000_000

// DOT returns the graph of the game for Graphviz.
func (e *Explanation) DOT() (string, error) {
	k := e.sketch(mostDOTStates, mostDOTBranches)
	if k == nil {
		return "", fmt.Errorf("%w: a graph in DOT holds at most %d states and %d transitions", model.ErrLimit, mostDOTStates, mostDOTBranches)
	}
	var text strings.Builder
	text.WriteString("digraph game {\n  node [style=filled];\n  start [shape=point];\n")
	for _, start := range e.Game.Initial() {
		fmt.Fprintf(&text, "  start -> s%d [label=%s];\n", start.State, quoteDOT(probabilityLabel(start.Probability)))
	}
	for _, s := range k.states {
		shape := "ellipse"
		if !e.Game.Controlled(s.state) {
			shape = "box"
		}
		fmt.Fprintf(&text, "  s%d [label=%s, tooltip=%q, shape=%s, fillcolor=%q, fontcolor=%q];\n",
			s.state, quoteDOT(e.Game.Name(s.state)), marginText(s.margin), shape, k.colours.colour(s.margin), textColourOn(s.margin))
		for _, m := range s.moves {
			e.writeDOTMove(&text, s.state, m)
		}
	}
	return text.String() + "}\n", nil
}

func (e *Explanation) writeDOTMove(text *strings.Builder, s model.State, m sketchMove) {
	style := roleStyles[m.role]
	attributes := fmt.Sprintf("color=%q, penwidth=%g", style.colour, style.width)
	if style.dashed {
		attributes += ", style=dashed"
	}
	b, end := e.Game.Branches(m.move)
	if end == b+1 {
		fmt.Fprintf(text, "  s%d -> s%d [label=%s, %s];\n", s, e.Game.Target(b), quoteDOT(m.label), attributes)
		return
	}
	fmt.Fprintf(text, "  m%d [shape=point];\n  s%d -> m%[1]d [label=%[3]s, arrowhead=none, %s];\n", m.move, s, quoteDOT(m.label), attributes)
	for ; b < end; b++ {
		fmt.Fprintf(text, "  m%d -> s%d [label=%s, %s];\n", m.move, e.Game.Target(b), quoteDOT(probabilityLabel(e.Game.Probability(b))), attributes)
	}
}

// dotEscapes also covers what Graphviz expands inside a label: \N and the like, and entities.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func quoteDOT(text string) string { return `"` + dotEscapes.Replace(report.Printable(text)) + `"` }
