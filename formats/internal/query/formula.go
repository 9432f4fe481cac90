package query

import (
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// A path formula is a tree of nodes. A temporal operator is an [expr.OpPath] whose name is its letter.
// Its arguments are its operands and then its bounds.

// OpBound is a bound of a temporal operator. Its name is the relation. Its arguments are the limit and,
// unless it counts steps, the reward structure as in [Property].
const OpBound expr.Op = "bound"

const maxEquivalences = 10 // each doubles a formula

var temporalOperators = map[string]model.Operator{
	"X": model.Next, "F": model.Eventually, "G": model.Always, "U": model.Until, "W": model.WeakUntil, "R": model.Release,
}

// formula returns the formula of a node, or nil if it is a mere condition on states.
func (e *evaluation) formula(n *expr.Node, depth int) *model.Formula {
	if depth > expr.MaxNesting {
		expr.FailNesting(n.At)
	}
	switch n.Op {
	case expr.OpPath:
		f := temporalOperators[n.Name].Of()
		for _, arg := range n.Args {
			if arg.Op == OpBound {
				f.Bounds = append(f.Bounds, e.bound(arg))
			} else {
				f.Operands = append(f.Operands, e.orAtom(e.formula(arg, depth+1), arg))
			}
		}
		return f
	case expr.OpNot, expr.OpAnd, expr.OpOr, expr.OpImplies, expr.OpIff:
		parts := make([]*model.Formula, len(n.Args))
		for i, arg := range n.Args {
			parts[i] = e.formula(arg, depth+1)
		}
		if slices.ContainsFunc(parts, func(f *model.Formula) bool { return f != nil }) {
			return e.connect(n, parts)
		}
	}
	return nil
}

func (e *evaluation) orAtom(f *model.Formula, n *expr.Node) *model.Formula {
	if f == nil {
		return model.NewAtom(n.Text, e.states(n))
	}
	return f
}

// connect applies the connective of n to the formulas of its arguments, of which some may be nil.
func (e *evaluation) connect(n *expr.Node, parts []*model.Formula) *model.Formula {
	if n.Op == expr.OpAnd || n.Op == expr.OpOr {
		return e.chain(n, parts)
	}
	a := e.orAtom(parts[0], n.Args[0])
	if n.Op == expr.OpNot {
		return model.Not.Of(a)
	}
	b := e.orAtom(parts[1], n.Args[1])
	if e.resolver.Remark(n); n.Op == expr.OpImplies {
		return model.Or.Of(model.Not.Of(a), b)
	}
	if e.equivalences++; e.equivalences > maxEquivalences {
		expr.FailLimit(n.At, "a property has at most %d <=> between path formulas", maxEquivalences)
	}
	return model.Or.Of(model.And.Of(a, b), model.And.Of(model.Not.Of(a), model.Not.Of(b)))
}

// chain makes one atom of the conditions in a chain of & or |, since one may protect the next.
func (e *evaluation) chain(n *expr.Node, parts []*model.Formula) *model.Formula {
	f, condition := model.And.Of(), &expr.Node{Op: n.Op, At: n.At}
	if n.Op == expr.OpOr {
		f = model.Or.Of()
	}
	var texts []string
	for i, part := range parts {
		if part != nil {
			f.Operands = append(f.Operands, part)
			continue
		}
		text := n.Args[i].Text
		if len(parts) > 2 && slices.Contains([]expr.Op{expr.OpOr, expr.OpImplies, expr.OpIff, expr.OpIf}, n.Args[i].Op) {
			text = "(" + text + ")"
		}
		condition.Args, texts = append(condition.Args, n.Args[i]), append(texts, text)
	}
	if len(texts) > 0 {
		f.Operands = slices.Insert(f.Operands, 0, model.NewAtom(strings.Join(texts, " "+string(n.Op)+" "), e.states(condition)))
	}
	return f
}

func (e *evaluation) bound(n *expr.Node) model.Bound {
	b := model.Bound{Upper: n.Name[0] == '<', Strict: len(n.Name) == 1}
	if len(n.Args) == 1 {
		b.Limit = rational.Int(e.steps(n.Args[0]))
	} else {
		b.Limit, b.Rewards = e.number(n.Args[0], "the bound"), e.structure(n.At, n.Args[1])
	}
	return b
}

func (e *evaluation) steps(n *expr.Node) int64 {
	value := e.number(n, "a number of steps")
	steps, fits := value.Int64()
	if !value.IsInt() || value.Sign() < 0 {
		expr.Fail(n.At, "a number of steps must be whole and not negative, but is %s", value.Short())
	} else if !fits {
		expr.FailLimit(n.At, "the number of steps does not fit in 64 bits")
	}
	return steps
}

// plainPath returns the path of one unbounded operator on states, or of its negation.
func (e *evaluation) plainPath(f *model.Formula) (path model.Path, plain bool) {
	if f.Operator == model.Not {
		path, plain = e.plainPath(f.Operands[0])
		return path.Complement(), plain
	}
	if f.Operator < model.Eventually || len(f.Bounds) > 0 ||
		slices.ContainsFunc(f.Operands, func(operand *model.Formula) bool { return operand.Operator != model.Atom }) {
		return path, false
	}
	left, right := f.Operands[0].States, f.Operands[len(f.Operands)-1].States
	switch f.Operator {
	case model.Eventually:
		return model.Path{Won: right}, true
	case model.Until, model.WeakUntil:
		neither := e.where(func(s model.State) bool { return !left.Has(s) && !right.Has(s) })
		return model.Path{Won: right, Lost: neither, EndlessWins: f.Operator == model.WeakUntil}, true
	}
	// G b is false R b: b holds until a state of both releases it.
	return model.Path{
		Won:         e.where(func(s model.State) bool { return f.Operator == model.Release && left.Has(s) && right.Has(s) }),
		Lost:        e.where(func(s model.State) bool { return !right.Has(s) }),
		EndlessWins: true,
	}, true
}
