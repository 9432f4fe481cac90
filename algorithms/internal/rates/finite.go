package rates

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// unbounded returns, under a cap, the states from which the adversary may get to a loop that earns or
// whose mean cost is at most f, with its moves. Elsewhere Player 1 prevents that by the second list.
// She does so almost surely once she does with some chance from every state that is left.
func unbounded(ctx context.Context, p *problem.Problem, f rational.Number, precision ladder.Precision) (*problem.Target, []arena.Move, error) {
	a, roles := p.Arena, slices.Clone(p.Roles)
	lost := rules.NewTarget(a.NumStates())
	for {
		hope, adversary, err := hopeful(ctx, p.With(roles), f, precision)
		if err != nil {
			return nil, nil, err
		}
		lured, grown := a.Attract(roles, arena.Adversary, func(s arena.State) bool { return !hope.In[s] }), false
		for _, s := range lured.Order {
			if hope.In[s] {
				adversary[s] = lured.Via[s]
			}
			if !lost.In[s] {
				lost.In[s], lost.Stay[s], grown = true, adversary[s], true
			}
		}
		if !grown {
			return lost, hope.Stay, nil
		}
		for m, s := range a.Reverse().Owner {
			if lost.In[s] || a.Enters(arena.Move(m), lost.In) {
				roles[m] = arena.Off
			}
		}
	}
}

// hopeful returns the states in which Player 1 has that chance, and the adversary's moves elsewhere. From
// the won states on, it adds those that may lead there, and the sets in which she can make it dear to earn nothing.
func hopeful(ctx context.Context, p *problem.Problem, f rational.Number, precision ladder.Precision) (*problem.Target, []arena.Move, error) {
	a := p.Arena
	hope := &problem.Target{In: a.Having(arena.Won), Stay: arena.Filled(a.NumStates(), arena.NoMove)}
	adopt := func(held *problem.Target) (grown bool) {
		for s, in := range held.In {
			if in && !hope.In[s] {
				if hope.In[s], grown = true, true; held.Stay[s] != arena.NoMove {
					hope.Stay[s] = held.Stay[s]
				}
			}
		}
		return grown
	}
	for ctx.Err() == nil {
		near := a.Attract(p.Roles, arena.Controller, hope.Has)
		adopt(&problem.Target{In: near.In, Stay: near.Via})
		roles, earning := earningNothing(p, hope)
		adversary, err := raiseMeans(ctx, p.With(roles), f, precision, adopt)
		for s := 0; s < len(adversary); s++ {
			if earning.In[s] {
				adversary[s] = earning.Stay[s]
			}
		}
		if adversary != nil || err != nil {
			return hope, adversary, err
		}
	}
	return nil, nil, context.Cause(ctx)
}

// earningNothing returns the moves that neither earn nor enter the hopeful states, but none where the
// adversary can earn instead, as the target says. Where Player 1 could enter, she notes the move, and loses all.
func earningNothing(p *problem.Problem, hope *problem.Target) (roles []arena.Role, earning *problem.Target) {
	a := p.Arena
	roles, earning = make([]arena.Role, a.NumMoves()), rules.NewTarget(a.NumStates())
	for s := range arena.State(a.NumStates()) {
		if hope.In[s] {
			continue
		}
		first, end := a.Moves(s)
		passes := a.Avoiding(p.Roles, arena.Controller, s, nil) != arena.NoMove
		for m := first; m < end; m++ {
			if p.Roles[m] == arena.Controller && a.Enters(m, hope.In) {
				hope.Stay[s], passes = m, false
			}
		}
		for m := first; m < end; m++ {
			switch role := p.Roles[m]; {
			case role == arena.Controller && !passes || a.Enters(m, hope.In):
			case !a.Earns(m):
				roles[m] = role
			case role == arena.Adversary:
				earning.In[s], earning.Stay[s] = true, m
			}
		}
		if earning.In[s] = earning.In[s] || passes && !slices.Contains(roles[first:end], arena.Controller); earning.In[s] {
			clear(roles[first:end])
		}
	}
	return roles, earning
}
