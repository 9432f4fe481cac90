package problem

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The gain of a run is its reward under a cap, and minus its reward under a floor, so that the
// adversary always wants it high. An endless run gains plus or minus infinity.

// ThresholdOf returns the threshold of an objective on a path, or on a reward until a goal.
func ThresholdOf(o model.Objective) Threshold {
	switch {
	case o.Reward == nil:
		return Threshold{o.Threshold(), o.Strict}
	case o.Cap:
		return Threshold{o.Bound, o.Strict}
	}
	return Threshold{o.Bound.Neg(), o.Strict}
}

// rewardPayoff lets the side lead that wants the reward low, and so must reach the goal.
func (s *Setting) rewardPayoff() rules.Payoff {
	const resolution = 1e-6 // of the least reward; a state that is worth less need not be accurate
	a := s.Arena
	payoff := rules.Payoff{Leader: arena.Controller, Goal: a.Having(arena.Won), Infinity: 1}
	gains := slices.Clone(a.Rewards)
	if len(gains) > 1 {
		payoff.Scale = slices.MinFunc(gains[1:], rational.Number.Cmp).Float64() * resolution
	}
	if a.Floor() {
		payoff.Leader, payoff.Infinity = arena.Adversary, -1
		for i, reward := range gains {
			gains[i] = reward.Neg()
		}
	}
	payoff.Earnings = &rules.Earnings{Of: a.Reward, Table: linear.NewTable(gains)}
	return payoff
}

// Earning returns the payoff under a cap of an adversary that alone has moves, and may give up. It is
// infinite if that can reach the doomed states, which must hold every loop that is worth staying in.
func (s *Setting) Earning(doomed *Target) rules.Payoff {
	payoff := s.Violation()
	payoff.Leader, payoff.Goal, payoff.Doomed = arena.Adversary, make([]bool, s.Arena.NumStates()), doomed
	return payoff
}

// withEarningLoops adds to a target the end components that have a reward. Finitely many disturbances
// earn as much there as they like.
func (p *Problem) withEarningLoops(t *Target) *Target {
	ends := p.EndComponents()
	for m, s := range p.Arena.Reverse().Owner {
		t.In[s] = t.In[s] || ends.Inside[m] && p.Arena.Earns(arena.Move(m))
	}
	return t
}

// FreeLoops returns, under a cap, the states from which finitely many disturbances make the reward
// infinite, with the adversary's moves. Elsewhere Player 1 prevents that by the second list.
// Each round adds a state, so the loop ends.
func (p *Problem) FreeLoops() (t *Target, controller []arena.Move) {
	a, calm := p.Arena, p.CalmRoles()
	t = rules.NewTarget(a.NumStates())
	for {
		sure, grown := a.AlmostSure(calm, arena.Controller, a.IsWon), false
		add := func(s arena.State, move arena.Move) {
			if first, end := a.Moves(s); !t.In[s] {
				clear(calm[first:end])
				t.In[s], t.Stay[s], grown = true, move, true
			}
		}
		for s := range arena.State(a.NumStates()) {
			if !sure.In[s] {
				add(s, sure.Spoil[s])
			}
		}
		if !grown {
			return t, p.Completed(sure.Via)
		}
		lured := a.Attract(p.Roles, arena.Adversary, t.Has)
		for _, s := range lured.Order {
			add(s, lured.Via[s])
		}
	}
}

// Infinitely is the proof that an adversary of frequency 0 makes the reward infinite in the free loops.
func (p *Problem) Infinitely(loops *Target) *Witness {
	bound := &solve.Bound{
		Direction: solve.Below, Moves: slices.Clone(loops.Stay), Price: rational.One(), Exact: make([]linear.Value, len(loops.In)),
		Infinite: loops.In, Infinity: 1, Boundless: true,
	}
	for s := range arena.State(len(loops.In)) {
		if bound.Moves[s] == arena.NoMove {
			bound.Moves[s] = p.Arena.Idle(p.Roles, s)
		}
	}
	return &Witness{Bound: bound, Terms: Capped}
}

// Completed gives Player 1 her first move wherever the list has none.
func (p *Problem) Completed(controller []arena.Move) []arena.Move {
	for s, m := range controller {
		if m == arena.NoMove {
			controller[s] = p.Arena.Avoiding(p.Roles, arena.Controller, arena.State(s), nil)
		}
	}
	return controller
}

// beyondBudgets returns, under a floor, the states from which no finite budget gets to the goal almost
// surely, with the moves by which Player 1 sees to that. Each round but the last removes a state.
func (p *Problem) beyondBudgets() *Target {
	a, calm := p.Arena, p.CalmRoles()
	t, within := &Target{In: arena.Filled(a.NumStates(), true)}, 0
	for {
		sure := a.AlmostSure(calm, arena.Adversary, func(s arena.State) bool {
			for m, end := a.Moves(s); m < end; m++ {
				if p.Roles[m] != arena.Off && !a.Free(m) && !a.Enters(m, t.In) {
					return true
				}
			}
			return a.IsWon(s) || !t.In[s]
		})
		for _, s := range sure.Order {
			t.In[s] = false
		}
		if len(sure.Order) == within || len(sure.Order) == a.NumStates() {
			t.Stay = sure.Spoil
			return t
		}
		within = len(sure.Order)
	}
}

// LoopsMayCost reports whether some end component has a disturbance.
func (p *Problem) LoopsMayCost() bool {
	for m, inside := range p.EndComponents().Inside {
		if inside && !p.Arena.Free(arena.Move(m)) {
			return true
		}
	}
	return false
}

// Reachable returns the problem without the states that no run visits, and those states.
func (p *Problem) Reachable() (*Problem, *Target) {
	a, roles := p.Arena, make([]arena.Role, len(p.Roles))
	unvisited := &Target{In: arena.Filled(a.NumStates(), true), Stay: arena.Filled(a.NumStates(), arena.NoMove)}
	var pending []arena.State
	for _, start := range a.Initial {
		pending = append(pending, start.State)
	}
	for len(pending) > 0 {
		s := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !unvisited.In[s] {
			continue
		}
		unvisited.In[s] = false
		for m, end := a.Moves(s); m < end; m++ {
			if roles[m] = p.Roles[m]; roles[m] != arena.Off {
				pending = append(pending, a.Targets(m)...)
			}
		}
	}
	return p.With(roles), unvisited
}
