package prism

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Scope gives meaning to the names in expressions and properties over one game, and over every
// configuration of it.
type Scope struct {
	game    *model.Game
	symbols symbols
}

// NewScope returns the scope of the variables and the labels of any game. A comparison is false in a
// state that leaves one of its variables unset.
func NewScope(game *model.Game) *Scope {
	scope := &Scope{game, symbols{}}
	for place, variable := range game.Variables() {
		kind := intType
		if variable.Boolean {
			kind = boolType
		}
		t := variableTerm(position{source: &source{name: variable.Name}}, kind, place)
		t.optional = variable.Optional
		scope.symbols[variable.Name] = &symbol{kind: variableSymbol, term: t}
	}
	return scope
}

// For returns a scope with the same names over a configuration of the same game; see
// [model.Game.Configure]. Only P=? tells the two apart, since a disturbance is not a choice.
func (s *Scope) For(configured *model.Game) *Scope { return &Scope{configured, s.symbols} }

// States returns the states that satisfy an expression, which may use labels in double quotes.
func (s *Scope) States(expression string) (set model.StateSet, err error) {
	err = catch(func() {
		set = s.newEvaluation(&Property{}).states(parseExpression(&source{name: "expression"}, expression))
	})
	return set, err
}

// Objective returns the objective that a property with a bound stands for. An upper bound on a path
// becomes a lower bound on its complement.
func (s *Scope) Objective(property *Property) (objective model.Objective, err error) {
	if property.IsQuery() {
		return objective, errors.New(`the property is a query, but an objective needs a bound, as in P>0.9 [F "goal"]`)
	}
	err = catch(func() {
		e := s.newEvaluation(property)
		objective.Bound = e.resolver.constant(property.bound, doubleType, "the bound").exact()(nil)
		if invalid := objective.Validate(); invalid != nil {
			fail(property.bound.at, "%w", invalid)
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
	err = catch(func() {
		if property.form == "=" {
			s.requireChain(property.at)
		}
		query = model.Query{Path: s.newEvaluation(property).path(property), Minimize: property.form == "min"}
	})
	return query, err
}

func (s *Scope) requireChain(at position) {
	for state := range model.State(s.game.NumStates()) {
		if s.game.NumActions(state) > 1 {
			fail(at, "P=? is for models without choices, but state %s has one; write Pmax=? or Pmin=?", s.game.Name(state))
		}
	}
}

// evaluation finds the states that satisfy expressions. Each label in use becomes one more variable.
type evaluation struct {
	game      *model.Game
	resolver  *resolver
	ownLabels symbols // those of the property
	variables int
	labels    []model.StateSet
}

func (s *Scope) newEvaluation(property *Property) *evaluation {
	table := s.symbols
	if len(property.definitions) > 0 {
		table = maps.Clone(table)
	}
	e := &evaluation{game: s.game, resolver: newResolver(table), ownLabels: symbols{}, variables: len(s.game.Variables())}
	e.resolver.label = e.label
	for _, shared := range property.definitions {
		definition := *shared
		if definition.kind == labelSymbol {
			if slices.Contains(s.game.Labels(), definition.name.text) {
				fail(definition.name.at, "the model already has a label %q", definition.name.text)
			}
			e.ownLabels.declare(&definition)
			continue
		}
		if text, ok := property.given[definition.name.text]; ok {
			definition.assign(text)
		}
		table.declare(&definition)
	}
	return e
}

func (e *evaluation) label(n *node) *term {
	if own := e.ownLabels[n.name]; own != nil {
		return e.resolver.expand(own, n.at)
	}
	set, err := e.game.Label(n.name)
	if err != nil && n.name != initLabel {
		fail(n.at, "%w", err)
	}
	if err != nil {
		initial := map[model.State]bool{}
		for _, start := range e.game.Initial() {
			initial[start.State] = true
		}
		set = model.SetOf(e.game.NumStates(), func(s model.State) bool { return initial[s] })
	}
	e.labels = append(e.labels, set)
	return variableTerm(n.at, boolType, e.variables+len(e.labels)-1)
}

func (e *evaluation) states(n *node) (set model.StateSet) {
	t := e.resolver.typed(n, boolType, "a condition on states")
	holds, places := t.word(), t.variables()
	values := make([]int64, e.variables+len(e.labels))
	var current model.State
	err := catch(func() {
		set = model.SetOf(e.game.NumStates(), func(s model.State) bool {
			current = s
			for _, place := range places {
				if place < e.variables {
					values[place] = e.game.Value(s, place)
				} else {
					values[place] = bit(e.labels[place-e.variables].Has(s))
				}
			}
			return holds(values) != 0
		})
	})
	if err != nil {
		panic(fault{inState(err, e.game.Name(current))})
	}
	return set
}

func inState(err error, name string) error { return fmt.Errorf("%w, in state %s", err, name) }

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

// The labels that every model has.
const (
	initLabel     = "init"
	deadlockLabel = "deadlock"
)
