package query

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func (e *evaluation) reward(p *Property) *model.Reward {
	r := &model.Reward{Kind: p.Kind}
	if p.Operator == "R" {
		r.Rewards = e.structure(p.At, p.Structure)
	}
	switch p.Kind {
	case model.UntilGoal:
		r.Goal = e.states(p.Operand)
	case model.Discounted:
		r.Discount = e.number(p.Operand, "the discount")
	default:
		r.Steps = e.steps(p.Operand)
	}
	if err := r.Validate(); err != nil {
		expr.Fail(p.Operand.At, "%w", err)
	}
	return r
}

// MayMean reports whether a [Property.Structure] can stand for the structure of a name and a place.
func MayMean(structure *expr.Node, name string, place int) bool {
	switch {
	case structure == nil:
		return place == 0
	case structure.Op == expr.OpLabel:
		return structure.Name == name
	}
	return structure.Op != expr.OpLiteral || structure.Value.Equal(rational.Int(int64(place+1)))
}

// structure returns the rewards that a [Property.Structure] stands for.
func (e *evaluation) structure(at expr.Position, n *expr.Node) *model.Rewards {
	place := 0
	switch {
	case len(e.Rewards) == 0:
		expr.Fail(at, "the model has no rewards; T in place of R counts steps, and so does a bound such as F<=10")
	case n == nil:
		if len(e.Rewards) > 1 && e.Notice != nil {
			e.Notice(fmt.Sprintf("the property names none of the %d reward structures, so the first is taken%s", len(e.Rewards), e.structureNames("")))
		}
	case n.Op == expr.OpLabel:
		if place = slices.IndexFunc(e.Rewards, func(r *network.Rewards) bool { return r.Name == n.Name }); place < 0 {
			expr.Fail(n.At, "unknown reward structure %q%s", n.Name, e.structureNames(n.Name))
		}
	default:
		number := e.resolver.Constant(n, expr.Int, "the number of a reward structure").Word()(nil)
		if number < 1 || number > int64(len(e.Rewards)) {
			expr.Fail(n.At, "the reward structures of the model have the numbers from 1 to %d", len(e.Rewards))
		}
		place = int(number - 1)
	}
	source.Raise(e.Rewards[place].Err)
	built := slices.DeleteFunc(slices.Clone(e.Rewards[:place]), func(r *network.Rewards) bool { return r.Err != nil })
	return e.Game.Rewards()[len(built)]
}

// structureNames lists the structures, by their numbers where they have no names.
func (e *evaluation) structureNames(wanted string) string {
	var names []string
	for i, r := range e.Rewards {
		names = append(names, cmp.Or(r.Name, fmt.Sprintf("{%d}", i+1)))
	}
	return suggest.Among(wanted, "reward structures", names)
}
