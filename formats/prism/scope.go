package prism

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Scope gives meaning to the names in expressions and properties over one game, and over every
// configuration of it.
type Scope struct {
	game    *model.Game
	symbols expr.Symbols
}

// NewScope returns the scope of the variables and the labels of any game. A comparison is false in a
// state that leaves one of its variables unset.
func NewScope(game *model.Game) *Scope {
	scope := &Scope{game, expr.Symbols{}}
	for place, variable := range game.Variables() {
		kind := expr.Int
		if variable.Boolean {
			kind = expr.Bool
		}
		t := expr.Variable(expr.Position{Source: &expr.Source{Name: variable.Name}}, kind, place, variable.Optional)
		scope.symbols[variable.Name] = &expr.Symbol{Kind: expr.VariableSymbol, Term: t}
	}
	return scope
}

// For returns a scope with the same names over a configuration of the same game; see
// [model.Game.Configure]. Only P=? tells the two apart, since a disturbance is not a choice.
func (s *Scope) For(configured *model.Game) *Scope { return &Scope{configured, s.symbols} }

// States returns the states that satisfy an expression, which may use labels in double quotes.
func (s *Scope) States(expression string) (set model.StateSet, err error) {
	err = expr.Catch(func() {
		set = s.newEvaluation(&Property{}).states(parseExpression(&expr.Source{Name: "expression"}, expression))
	})
	return set, err
}

// Objective returns the objective that a property with a bound stands for. An upper bound on a path
// becomes a lower bound on its complement.
func (s *Scope) Objective(property *Property) (objective model.Objective, err error) {
	if property.IsQuery() {
		return objective, errors.New(`the property is a query, but an objective needs a bound, as in P>0.9 [F "goal"]`)
	}
	err = expr.Catch(func() {
		e := s.newEvaluation(property)
		objective.Bound = e.resolver.Constant(property.bound, expr.Double, "the bound").Exact()(nil)
		if invalid := objective.Validate(); invalid != nil {
			expr.Fail(property.bound.At, "%w", invalid)
		}
		objective.Path, objective.Strict = e.path(property), len(property.form) == 1
		if property.form[0] == '<' {
			objective.Path, objective.Bound = objective.Path.Complement(), rational.One().Sub(objective.Bound)
		}
	})
	return objective, err
}

// Query returns the query that Pmax=?, Pmin=? or P=? stands for. The last is only for games without choices.
func (s *Scope) Query(property *Property) (query model.Query, err error) {
	if !property.IsQuery() {
		return query, errors.New(`the property has a bound, but a query is needed, as in Pmax=? [F "goal"]`)
	}
	err = expr.Catch(func() {
		if property.form == "=" {
			s.requireChain(property.at)
		}
		query = model.Query{Path: s.newEvaluation(property).path(property), Minimize: property.form == "min"}
	})
	return query, err
}

func (s *Scope) requireChain(at expr.Position) {
	for state := range model.State(s.game.NumStates()) {
		if s.game.NumActions(state) > 1 {
			expr.Fail(at, "P=? is for models without choices, but state %s has one; write Pmax=? or Pmin=?", s.game.Name(state))
		}
	}
}

// evaluation finds the states that satisfy expressions. Each label in use becomes one more variable.
type evaluation struct {
	game      *model.Game
	resolver  *expr.Resolver
	ownLabels expr.Symbols // those of the property
	variables int
	labels    []model.StateSet
}

func (s *Scope) newEvaluation(property *Property) *evaluation {
	table := s.symbols
	if len(property.definitions) > 0 {
		table = maps.Clone(table)
	}
	e := &evaluation{game: s.game, resolver: expr.NewResolver(table), ownLabels: expr.Symbols{}, variables: len(s.game.Variables())}
	e.resolver.Label = e.label
	for _, shared := range property.definitions {
		definition := *shared
		if definition.Kind == expr.LabelSymbol {
			if slices.Contains(s.game.Labels(), definition.Name) {
				expr.Fail(definition.At, "the model already has a label %q", definition.Name)
			}
			e.ownLabels.Declare(&definition)
			continue
		}
		if text, ok := property.given[definition.Name]; ok {
			definition.Body = parseConstant(definition.Name, text)
		}
		table.Declare(&definition)
	}
	return e
}

func (e *evaluation) label(n *expr.Node) *expr.Term {
	if own := e.ownLabels[n.Name]; own != nil {
		return e.resolver.Expand(own, n.At)
	}
	set, err := e.game.Label(n.Name)
	if err != nil && n.Name != network.InitLabel {
		expr.Fail(n.At, "%w", err)
	}
	if err != nil {
		initial := map[model.State]bool{}
		for _, start := range e.game.Initial() {
			initial[start.State] = true
		}
		set = model.SetOf(e.game.NumStates(), func(s model.State) bool { return initial[s] })
	}
	e.labels = append(e.labels, set)
	return expr.Variable(n.At, expr.Bool, e.variables+len(e.labels)-1, false)
}

func (e *evaluation) states(n *expr.Node) (set model.StateSet) {
	t := e.resolver.Typed(n, expr.Bool, "a condition on states")
	holds, places := t.Word(), t.Variables()
	values := make([]int64, e.variables+len(e.labels))
	var current model.State
	err := expr.Catch(func() {
		set = model.SetOf(e.game.NumStates(), func(s model.State) bool {
			current = s
			for _, place := range places {
				if place < e.variables {
					values[place] = e.game.Value(s, place)
				} else {
					values[place] = expr.Bit(e.labels[place-e.variables].Has(s))
				}
			}
			return holds(values) != 0
		})
	})
	if err != nil {
		expr.Raise(fmt.Errorf("%w, in state %s", err, e.game.Name(current)))
	}
	return set
}

func (e *evaluation) path(property *Property) model.Path {
	var left model.StateSet
	if property.left != nil {
		left = e.states(property.left)
	}
	right := e.states(property.right)
	where := func(member func(model.State) bool) model.StateSet { return model.SetOf(e.game.NumStates(), member) }
	switch property.temporal {
	case "F":
		return model.Path{Won: right}
	case "U", "W":
		neither := where(func(s model.State) bool { return !left.Has(s) && !right.Has(s) })
		return model.Path{Won: right, Lost: neither, EndlessWins: property.temporal == "W"}
	}
	// G b is false R b: b holds until a state of both releases it.
	return model.Path{
		Won:         where(func(s model.State) bool { return left.Has(s) && right.Has(s) }),
		Lost:        where(func(s model.State) bool { return !right.Has(s) }),
		EndlessWins: true,
	}
}
