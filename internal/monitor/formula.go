package monitor

import (
	"fmt"
	"slices"

	"github.com/brink/brink/model"
)

// node is a formula in negation normal form. Its operator is Atom, And, Next or Until, and dual
// turns those into a negated atom, Or, Next and Release.
type node struct {
	operator model.Operator
	dual     bool
	number   int // of a Next or an Until, among those in the order of the formula
	operands []*node
	limits   []limit
	scope    scope
	source   *model.Formula // for its name and an atom's states; the node is its negation if negated
	negated  bool
}

// limit is a bound in ticks, with the end included.
type limit struct {
	clock *clock
	ticks int64
	upper bool
	// shared says that the monitor's own clock measures it, so that no mode has to.
	shared bool
}

type clock struct {
	*model.Clock
	advances bool // with every step
}

// scope says which unbounded operator a node stands under or is, and so what becomes of an obligation that never ends.
type scope uint8

const (
	finite scope = iota // none: the obligation ends
	coSafe              // an Until: a run that puts it off for ever fails it
	safe                // a Release: such a run meets it
)

// compiler turns a formula into nodes.
type compiler struct {
	game     *model.Game
	clocks   map[*model.Rewards]*clock
	known    map[occurrence]*node
	nodes    []*node
	leading  []*node // the Until nodes that start to look at the start of the run
	temporal int
	has      [safe + 1]bool
	err      error
}

type occurrence struct {
	formula          *model.Formula
	negated, leading bool
	scope            scope
}

func (c *compiler) compile(at occurrence) *node {
	if n, ok := c.known[at]; ok {
		return n
	}
	f := at.formula
	if f.Operator == model.Not {
		return c.compile(occurrence{f.Operands[0], !at.negated, at.leading, at.scope})
	}
	n := &node{scope: at.scope, source: f, negated: at.negated}
	operator, dual, operands := basic(f)
	n.operator, n.dual = operator, dual != at.negated
	c.known[at], c.nodes = n, append(c.nodes, n)
	if operator == model.Next || operator == model.Until {
		n.number = c.temporal
		c.temporal++
	}
	if operator == model.Until {
		if c.limit(n); at.leading {
			c.leading = append(c.leading, n)
		}
	}
	for _, operand := range operands {
		n.operands = append(n.operands, c.compile(occurrence{operand, at.negated, at.leading && operator == model.And, n.scope}))
	}
	return n
}

// basic rewrites the outermost operator, which is not Not, as one that nodes have.
func basic(f *model.Formula) (operator model.Operator, dual bool, operands []*model.Formula) {
	switch f.Operator {
	case model.Or:
		return model.And, true, f.Operands
	case model.Eventually:
		return model.Until, false, []*model.Formula{model.And.Of(), f.Operands[0]}
	case model.Always:
		return model.Until, true, []*model.Formula{model.Or.Of(), f.Operands[0]}
	case model.Release:
		return model.Until, true, f.Operands
	case model.WeakUntil:
		a, b := f.Operands[0], f.Operands[1]
		released := b
		if slices.ContainsFunc(f.Bounds, func(bound model.Bound) bool { return !bound.Upper }) {
			released = model.Or.Of(model.Not.Of(a), b) // a may fail before the interval
		}
		return model.Until, true, []*model.Formula{released, model.Or.Of(a, b)}
	}
	return f.Operator, false, f.Operands
}

// limit sets the limits of an Until node, and its scope if it may go on for ever.
func (c *compiler) limit(n *node) {
	ends := false
	for _, bound := range n.source.Bounds {
		l, err := c.inTicks(bound)
		if err != nil {
			c.err = err
			return
		}
		n.limits, ends = append(n.limits, l), ends || l.upper && l.clock.advances
	}
	if ends {
		return
	}
	own := coSafe
	if n.dual {
		own = safe
	}
	if n.scope != finite && n.scope != own && c.err == nil {
		c.err = alternation(n)
	}
	n.scope, c.has[own] = own, true
}

// alternation names an operator that no finite run decides, as it was written.
func alternation(n *node) error {
	name, nearest := "G F (again and again)", `G (F<=100 "a")`
	if n.dual != n.negated {
		name, nearest = "F G (from some time on)", `F (G<=100 "a")`
	}
	why := "has no upper bound"
	if slices.ContainsFunc(n.limits, func(l limit) bool { return l.upper }) {
		why = "is bounded only by a reward that some steps do not earn"
	}
	return fmt.Errorf("%w: a formula of the kind %s: the inner part, %s, %s, so no finite run decides the whole; "+
		"bound its steps, as in %s", model.ErrUnsupported, name, n.source, why, nearest)
}

func (c *compiler) inTicks(bound model.Bound) (limit, error) {
	if c.clocks[bound.Rewards] == nil {
		counted, err := model.NewClock(c.game, bound.Rewards)
		if err != nil {
			return limit{}, err
		}
		c.clocks[bound.Rewards] = &clock{counted, advances(c.game, counted)}
	}
	l := limit{clock: c.clocks[bound.Rewards], upper: bound.Upper}
	ticks, err := l.clock.Reach(bound.Limit)
	if bound.Upper != bound.Strict && l.clock.Reading(ticks).Equal(bound.Limit) {
		ticks++ // for <= and >, the first reading beyond the limit
	}
	if l.ticks = ticks; l.upper {
		l.ticks--
	}
	if bound.Rewards == nil && l.ticks > MaxSteps {
		err = fmt.Errorf("%w: a bound is at most %d steps, and %s is more", model.ErrLimit, MaxSteps, bound.Limit.Short())
	}
	return l, err
}

func advances(game *model.Game, c *model.Clock) bool {
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			if c.Ticks(s, m) == 0 {
				return false
			}
		}
	}
	return true
}

// share picks the clock with the longest limit that counts from the start of the run. It returns
// that clock, if there is one, and the readings at which some limit on it starts to act otherwise.
func (c *compiler) share() (shared *clock, turns []int64) {
	longest := int64(-2)
	for _, n := range c.leading {
		for _, l := range n.limits {
			if l.ticks > longest {
				shared, longest = l.clock, l.ticks
			}
		}
	}
	turns = []int64{0}
	for _, n := range c.leading {
		for i := range n.limits {
			l := &n.limits[i]
			if l.shared = l.clock == shared; l.shared && l.upper {
				turns = append(turns, l.ticks+1)
			}
			if l.shared && (!l.upper || l.clock.advances) {
				turns = append(turns, max(l.ticks, 0))
			}
		}
	}
	slices.Sort(turns)
	return shared, slices.Compact(turns)
}

// letters groups the states in which the same atoms hold. It returns each state's group, and one state of each group.
func (c *compiler) letters() (letter []int32, examples []model.State) {
	letter, examples = make([]int32, c.game.NumStates()), []model.State{0}
	for _, n := range c.nodes {
		if n.operator != model.Atom {
			continue
		}
		atom, split := n.source.States, make([]int32, len(examples))
		for s, old := range letter {
			if atom.Has(model.State(s)) == atom.Has(examples[old]) {
				continue
			}
			if split[old] == 0 {
				split[old], examples = int32(len(examples)), append(examples, model.State(s))
			}
			letter[s] = split[old]
		}
	}
	return letter, examples
}
