package prism

import (
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Scope gives meaning to the names in expressions and properties over one game, and over every
// configuration of it.
type Scope struct{ names *query.Scope }

// NewScope returns the scope of the variables, the labels and the rewards of any game. A comparison is
// false in a state that leaves one of its variables unset.
func NewScope(game *model.Game) *Scope { return &Scope{query.NewScope(game)} }

// For returns a scope with the same names over a configuration of the same game; see
// [model.Game.Configure]. Only P=? tells the two apart, since a disturbance is not a choice.
func (s *Scope) For(configured *model.Game) *Scope {
	names := *s.names
	names.Game = configured
	return &Scope{&names}
}

// WithNotices returns a scope that passes on remarks, such as that no reachable state has a label.
func (s *Scope) WithNotices(notice func(string)) *Scope {
	names := *s.names
	names.Notice = notice
	return &Scope{&names}
}

// States returns the states that satisfy an expression, which may use labels in double quotes.
func (s *Scope) States(expression string) (model.StateSet, error) {
	return source.Try(func() model.StateSet {
		return s.names.States(parseExpression(&expr.Source{Name: "expression"}, expression))
	})
}

// Objective returns the objective that a property with a bound stands for. An upper bound on a path
// becomes a lower bound on its complement.
func (s *Scope) Objective(property *Property) (model.Objective, error) {
	return source.Try(func() model.Objective { return s.names.Objective(s.tree(property)) })
}

// Query returns the query that a property such as Pmax=? or Rmin=? stands for. P=? and R=? are only for
// games without choices.
func (s *Scope) Query(property *Property) (model.Query, error) {
	return source.Try(func() model.Query { return s.names.Query(s.tree(property), false) })
}

// QueryUnderStrategy is [Scope.Query] where a strategy makes the choices of Player 1.
func (s *Scope) QueryUnderStrategy(property *Property) (model.Query, error) {
	return source.Try(func() model.Query { return s.names.Query(s.tree(property), true) })
}

// Headline returns the name and the text of a property on one line, with the values of its bounds.
func (s *Scope) Headline(property *Property) string {
	var edits []edit
	for _, n := range property.numbers {
		_ = source.Catch(func() { // the objective reports a fault
			value := s.names.Number(s.tree(property), n.node)
			shown := value.Decimal(12)
			if strings.Contains(shown, "…") {
				shown = value.String()
			}
			edits = append(edits, edit{n.extent, shown})
		})
	}
	line := oneLine(property.edited(edits...))
	if property.name != "" {
		return `"` + property.name + `": ` + line
	}
	return line
}

// tree returns a property with the values that were bound to its constants.
func (s *Scope) tree(p *Property) *query.Property {
	source.Raise(p.err)
	if p.Players != nil && len(p.Players) == 0 && len(s.names.Game.Controllers()) > 0 {
		expr.Fail(p.tree.At, "the property has <<>>, but the game is configured with players for Player 1")
	}
	tree := p.tree
	tree.Definitions = slices.Clone(p.definitions.symbols)
	for i, definition := range tree.Definitions {
		if text, ok := p.given[definition.Name]; ok && definition.IsOpen() {
			given := *definition
			given.Body, tree.Definitions[i] = parseConstant(given.Name, text), &given
		}
	}
	return &tree
}
