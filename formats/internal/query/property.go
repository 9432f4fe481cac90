// Package query gives a property its meaning over a game, whatever its syntax.
package query

import (
	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Property is a bound on a number, or a query for it.
type Property struct {
	At          expr.Position
	Definitions []*expr.Symbol // its own constants, formulas and labels

	Operator  string           // "P" for a probability, "R" for a reward, "T" for a number of steps
	Structure *expr.Node       // of R: a label node for its name, a number from 1, or nil for the first
	Kind      model.RewardKind // of R and T
	Form      string           // a relation such as ">=", or "min", "max" or "=" for a query
	Bound     *expr.Node       // nil for a query
	Operand   *expr.Node       // the path formula; of a reward, the goal, the steps or the discount
}

// Scope gives meaning to names over one game.
type Scope struct {
	Game    *model.Game
	Symbols expr.Symbols
	// Rewards lists the structures as they were declared, of which the game has those without an error.
	Rewards []*network.Rewards
	Notice  func(string) // may be nil
}

// NewScope returns the scope of the variables, the labels and the rewards of any game.
func NewScope(game *model.Game) *Scope {
	s := &Scope{Game: game, Symbols: expr.Symbols{}}
	for place, variable := range game.Variables() {
		kind := expr.Int
		if variable.Boolean {
			kind = expr.Bool
		}
		t := expr.Variable(expr.Position{Source: &expr.Source{Name: variable.Name}}, kind, place, variable.Optional)
		s.Symbols[variable.Name] = &expr.Symbol{Kind: expr.VariableSymbol, Term: t}
	}
	for _, r := range game.Rewards() {
		s.Rewards = append(s.Rewards, &network.Rewards{Name: r.Name()})
	}
	return s
}

// States returns the states that satisfy an expression. Like the other methods, it may raise a fault.
func (s Scope) States(condition *expr.Node) model.StateSet {
	return s.newEvaluation(nil).states(condition)
}

// Number returns the value of a constant expression in a property.
func (s Scope) Number(p *Property, n *expr.Node) rational.Number {
	return s.newEvaluation(p.Definitions).number(n, "the bound")
}

// Objective returns what a property with a bound stands for. An upper bound on a path becomes a lower
// bound on its complement.
func (s Scope) Objective(p *Property) model.Objective {
	if p.Bound == nil {
		source.Failf(`the property is a query, but an objective needs a bound, as in P>0.9 [F "goal"]; brink prob answers a query`)
	}
	e := s.newEvaluation(p.Definitions)
	q := e.query(p)
	o := model.Objective{Path: q.Path, Formula: q.Formula, Reward: q.Reward, Bound: e.number(p.Bound, "the bound"), Strict: len(p.Form) == 1}
	if err := o.Validate(); err != nil {
		expr.Fail(p.Bound.At, "%w", err)
	}
	switch {
	case p.Form[0] == '>':
	case o.Reward != nil:
		o.Cap = true
	case o.Formula != nil:
		o.Formula, o.Bound = model.Not.Of(o.Formula), o.Threshold()
	default:
		o.Path, o.Bound = o.Path.Complement(), o.Threshold()
	}
	return o
}

// Query returns what a property without a bound stands for. One without min or max needs a game
// without choices, apart from those of Player 1 if a strategy makes them.
func (s Scope) Query(p *Property, underStrategy bool) model.Query {
	if p.Bound != nil {
		source.Failf(`the property has a bound, but a query is needed, as in Pmax=? [F "goal"]; brink eval and brink synth take a bound`)
	}
	for state := model.State(0); p.Form == "=" && int(state) < s.Game.NumStates(); state++ {
		if s.Game.NumActions(state) > 1 && (!underStrategy || !s.Game.Controlled(state)) {
			expr.Fail(p.At, "%s=? is for models without choices, but state %s has one; write %[1]smax=? or %[1]smin=?", p.Operator, s.Game.Name(state))
		}
	}
	return s.newEvaluation(p.Definitions).query(p)
}

func (e *evaluation) query(p *Property) model.Query {
	q := model.Query{Minimize: p.Form == "min"}
	if p.Operator != "P" {
		q.Reward = e.reward(p)
	} else if f := e.formula(p.Operand, 0); f == nil {
		e.states(p.Operand) // its own fault says more
		expr.Fail(p.Operand.At, "expected a path such as F goal, G safe or safe U goal, found a condition on states")
	} else if path, plain := e.plainPath(f); plain {
		q.Path = path
	} else {
		q.Formula = f
	}
	return q
}
