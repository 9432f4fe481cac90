package monitor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Of returns the monitor that decides a run when a valid query has seen enough of it. For a reward
// it says Won at the goal or the horizon, and under a discount it never decides.
func Of(game *model.Game, query model.Query) (*Monitor, error) {
	atom := func(set model.StateSet) *model.Formula { return model.NewAtom("decided", set) }
	reach := func(p model.Path) *model.Formula { return model.Until.Of(model.Not.Of(atom(p.Lost)), atom(p.Won)) }
	switch reward := query.Reward; {
	case query.Formula != nil:
		return New(game, query.Formula)
	case reward == nil && query.Path.EndlessWins:
		return New(game, model.Not.Of(reach(query.Path.Complement())))
	case reward == nil:
		return New(game, reach(query.Path))
	case reward.Rewards != nil && !slices.Contains(game.Rewards(), reward.Rewards):
		return nil, errors.New("the reward structure is that of another game")
	case reward.Kind == model.UntilGoal:
		return New(game, reach(model.Path{Won: reward.Goal}))
	case reward.Kind == model.Discounted:
		return New(game, reach(model.Path{}))
	default:
		return New(game, model.Eventually.Of(model.And.Of()).Within(model.Bound{Limit: rational.Int(reward.Steps)}))
	}
}

// Name returns what a certificate calls a state of the game, with the monitor's state and a
// strategy's memory. A negative state stands for a coin that has fallen. The name does not depend on
// the order in which the modes were made.
func (m *Monitor) Name(q State, memory model.Memory, s model.State) string {
	switch {
	case s < 0 && q.Mode == Won:
		return "heads"
	case s < 0:
		return "tails"
	case q.Mode == Won:
		return "won;" + m.game.Name(s)
	case q.Mode == Lost:
		return "lost;" + m.game.Name(s)
	}
	mode := &m.modes[q.Mode]
	if mode.name == "" {
		mode.name = mode.residue.canonical()
	}
	return fmt.Sprintf("%s;%d;%d,%d,%d;%s", mode.name, q.Ticks, memory.Mode, memory.Spent, memory.Ticks, m.game.Name(s))
}

func (r residue) canonical() string {
	var clauses []string
	for _, c := range r {
		var obligations []string
		for _, o := range c {
			obligations = append(obligations, fmt.Sprint(o.node.number, o.left))
		}
		slices.Sort(obligations)
		clauses = append(clauses, strings.ReplaceAll(strings.Join(obligations, "&"), " [", "["))
	}
	slices.Sort(clauses)
	return strings.Join(clauses, "|")
}

// Deadline reports whether the formula is a path that has to be decided within some ticks of a clock,
// as F<=k, G<=k and U<=k of state formulas are. A run that is open after them counts as endless.
func (m *Monitor) Deadline() (path model.Path, clock *model.Clock, ticks int64, ok bool) {
	n := m.root
	if n.operator != model.Until || len(n.limits) != 1 || slices.ContainsFunc(n.operands, (*node).temporal) {
		return path, nil, 0, false
	}
	holds := make([][2]bool, len(m.examples))
	for letter, s := range m.examples {
		for i, operand := range n.operands {
			holds[letter][i] = len(m.reading(s, 0, nil).start(operand)) > 0 != n.dual
		}
	}
	path.Won = model.SetOf(len(m.letter), func(s model.State) bool { return holds[m.letter[s]][1] })
	path.Lost = model.SetOf(len(m.letter), func(s model.State) bool { return holds[m.letter[s]] == [2]bool{} })
	if n.dual {
		path = path.Complement()
	}
	l := n.limits[0]
	return path, l.clock.Clock, l.ticks, l.upper && l.ticks >= 0 && l.ticks <= MaxSteps
}

func (n *node) temporal() bool {
	return n.operator == model.Next || n.operator == model.Until || slices.ContainsFunc(n.operands, (*node).temporal)
}
