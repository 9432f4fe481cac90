package prism

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/rational"
)

type rewardsSyntax struct {
	at    expr.Position
	name  string
	items []rewardSyntax
}

type rewardSyntax struct {
	ofMove       bool
	action       token
	guard, value *expr.Node
}

func (p *parser) rewards() rewardsSyntax {
	r := rewardsSyntax{at: p.previous.at}
	if p.token.kind == quotedToken {
		r.name = p.advance().text
	}
	for !p.accept("endrewards") {
		item := rewardSyntax{ofMove: p.sees("["), action: token{at: p.token.at}}
		if item.ofMove {
			item.action.text = p.action()
		}
		item.guard = p.expression()
		p.expect(":")
		item.value = p.expression()
		p.expect(";")
		r.items = append(r.items, item)
	}
	return r
}

// addRewards declares every structure, and compiles those that are wanted. A fault stays with its structure.
func (p *compiler) addRewards(leftOut func(name string, place int) error) {
	actions := map[string]bool{"": true}
	for _, m := range p.modules {
		for action := range m.slots {
			actions[action] = true
		}
	}
	for _, sync := range p.Syncs {
		actions[sync.Action] = true
	}
	for place, syntax := range p.syntax.rewards {
		r := &network.Rewards{Name: syntax.name, ByAction: map[string][]*expr.Term{}, Err: leftOut(syntax.name, place)}
		if p.Rewards = append(p.Rewards, r); r.Err == nil {
			r.Err = expr.Catch(func() { p.compileRewards(r, syntax, actions) })
		}
	}
}

func (p *compiler) compileRewards(r *network.Rewards, syntax rewardsSyntax, actions map[string]bool) {
	namesake := func(other rewardsSyntax) bool { return other.name == r.Name && other.at != syntax.at }
	if r.Name != "" && slices.ContainsFunc(p.syntax.rewards, namesake) {
		expr.Fail(syntax.at, "two reward structures are named %q", r.Name)
	}
	for _, item := range syntax.items {
		if !actions[item.action.text] {
			failUnknown(item.action, "action", actions)
		}
		guard, value := p.resolver.Typed(item.guard, expr.Bool, "a guard"), p.resolver.Typed(item.value, expr.Double, "a reward")
		earned := expr.Apply(value.At, expr.OpIf, guard, value, expr.Literal(value.At, expr.Int, rational.Number{}))
		if item.ofMove {
			r.ByAction[item.action.text] = append(r.ByAction[item.action.text], earned)
		} else {
			r.States = append(r.States, earned)
		}
	}
}
