package modules

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/rational"
)

// addRewards declares every structure, and compiles those that are wanted. A fault stays with its structure.
func (p *compiler) addRewards(leftOut func(name string, place int) error) {
	actions := p.actions()
	actions[""] = true
	for place, syntax := range p.syntax.Rewards {
		r := &network.Rewards{Name: syntax.Name, ByAction: map[string][]*expr.Term{}, Err: leftOut(syntax.Name, place)}
		if p.Rewards = append(p.Rewards, r); r.Err == nil {
			r.Err = source.Catch(func() { p.compileRewards(r, syntax, actions) })
		}
	}
}

func (p *compiler) compileRewards(r *network.Rewards, syntax Rewards, actions map[string]bool) {
	namesake := func(other Rewards) bool { return other.Name == r.Name && other.At != syntax.At }
	if r.Name != "" && slices.ContainsFunc(p.syntax.Rewards, namesake) {
		expr.Fail(syntax.At, "two reward structures are named %q", r.Name)
	}
	for _, item := range syntax.Items {
		if !actions[item.Action.Text] {
			lex.FailUnknown(item.Action, "action", actions)
		}
		guard, value := p.resolver.Typed(item.Guard, expr.Bool, "a guard"), p.resolver.Typed(item.Value, expr.Double, "a reward")
		earned := expr.Apply(value.At, expr.OpIf, guard, value, expr.Literal(value.At, expr.Int, rational.Number{}))
		if item.OfMove {
			r.ByAction[item.Action.Text] = append(r.ByAction[item.Action.Text], earned)
		} else {
			r.States = append(r.States, earned)
		}
	}
}
