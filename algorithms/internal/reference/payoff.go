package reference

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/rational"
)

// wholeGame returns the gadget game with every move.
func wholeGame(a *arena.Arena) *gadgetGame {
	return harmGame(a, nil, finishing(a, arena.Adversary, evaluation.NoExits))
}

// layerGame returns a layer of the unfolded game, which a disturbance ends with a known payoff.
func layerGame(a *arena.Arena, exit evaluation.Exits) *gadgetGame {
	return harmGame(a, exit, finishing(a, arena.Off, exit))
}

func finishing(a *arena.Arena, disturbance arena.Role, exit evaluation.Exits) *arena.Certainty {
	if a.Reward == nil {
		return nil
	}
	return evaluation.Finishing(a, a.Roles(disturbance), exit)
}

// harmGame returns the game in which Player 1 keeps the harm low. Disturbances are steps, unless there
// are exits. For a reward, finite tells where that is finite.
//
// A reward is scaled into the range of a probability, in which an endless run stands for infinity. The
// unit is more than twice any finite value: an optimal play is in each of the n states fewer than D
// times on average, for the determinant bound D, before it takes at most one exit.
func harmGame(a *arena.Arena, exit evaluation.Exits, finite *arena.Certainty) *gadgetGame {
	g := scaledGame(a, exit, finite, one)
	if finite == nil {
		return g
	}
	var greatest rational.Number // of the rewards of steps and of exits
	for _, v := range g.vertices {
		for _, o := range v.options {
			if x := o.payoff.Abs().Add(one); x.Cmp(greatest) > 0 {
				greatest = x
			}
		}
	}
	determinant, _ := g.denominators(zero, 0)
	bound := greatest.Mul(rational.Int(int64(a.NumStates() + 1))).Ceil()
	return scaledGame(a, exit, finite, rational.PowerOfTwo(1+bound.BitLen()+determinant.BitLen()))
}

func scaledGame(a *arena.Arena, exit evaluation.Exits, finite *arena.Certainty, unit rational.Number) *gadgetGame {
	g := &gadgetGame{arena: a, unit: unit, finite: finite}
	g.vertices = newGadgetGame(a, func(m arena.Move) (option, bool) {
		switch {
		case g.infinite(a.Reverse().Owner[m]):
			return option{}, false
		case exit != nil && !a.Free(m):
			h, affordable := exit(m)
			return end(g.worth(h)), affordable
		case finite != nil && !evaluation.Within(a, m, finite.In):
			return option{move: m, payoff: g.endless()}, true
		}
		o := step(a, m)
		o.payoff = evaluation.Step(a, m, -evaluation.Sign(a)).Div(unit)
		return o, true
	}, func(s arena.State) rational.Number {
		switch a.Outcome[s] {
		case arena.Won:
			return g.worth(harm{})
		case arena.Lost:
			return zero
		}
		return g.endless()
	}).vertices
	return g
}

func (g *gadgetGame) infinite(s arena.State) bool { return g.finite != nil && !g.finite.In[s] }

// worth returns what a harm is worth to Player 1.
func (g *gadgetGame) worth(h harm) rational.Number {
	switch {
	case h.Infinite != 0:
		return g.endless()
	case g.arena.Floor():
		return h.Number.Div(g.unit).Neg()
	}
	return one.Sub(h.Number.Div(g.unit))
}

// solution returns the harms that the values of the states stand for, and Player 1's moves.
func (g *gadgetGame) solution(values vector, chosen choices) solution {
	solved := solution{Harm: make([]harm, len(values)), Moves: g.controller(chosen)}
	for s := range arena.State(len(values)) {
		if !g.infinite(s) {
			solved.Harm[s].Number = g.worth(harm{}).Sub(values[s]).Mul(g.unit)
			continue
		}
		solved.Harm[s].Infinite = evaluation.Sign(g.arena)
		if g.arena.Controlled[s] {
			if solved.Moves[s] = g.finite.Spoil[s]; g.arena.Cap() || solved.Moves[s] == arena.NoMove {
				solved.Moves[s] = g.arena.FirstFree(s)
			}
		}
	}
	return solved
}
