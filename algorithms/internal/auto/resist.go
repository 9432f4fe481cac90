package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// resistance is Player 1's answer to the adversaries whose frequency is capped.
type resistance struct {
	controller []arena.Move
	solution   *solve.Solution // against those moves
	order      int
	attack     Guarantee // if the value breaks: it has that value against all moves, within the cap
}

// mostFloatRounds ends a search in floats that rounding errors keep alive.
const mostFloatRounds = 1000

// resistCap improves Player 1 in the game "never win, at a frequency of at most f", until she is
// optimal or its value no longer breaks. No round raises a value, and of two rounds one lowers some.
func (p *Problem) resistCap(f rational.Number, controller []arena.Move) (*resistance, error) {
	r := &resistance{controller: slices.Clone(controller)}
	for round := 0; p.exact() || round < mostFloatRounds; round++ {
		fixed := p.Against(r.controller)
		q, _, err := fixed.capped(f)
		if err != nil {
			return nil, err
		}
		if r.solution, err = fixed.solved(q); err != nil {
			return nil, err
		}
		if r.order, err = p.orderOf(guardOf(r.solution)); err != nil || !p.breaks(r.order) {
			return r, err
		}
		if p.switchToLower(r) {
			continue
		}
		adversary, err := p.conserving(r.solution).raiseMeans(r.controller, f)
		if err != nil {
			return nil, err
		}
		if adversary != nil {
			for s := range arena.State(p.arena.NumStates()) {
				if r.solution.Nothing(s) {
					adversary[s] = p.idle(s)
				}
			}
			r.attack = valuesOf(r.solution, adversary)
			return r, nil
		}
	}
	return nil, errImprecise
}

func (p *Problem) switchToLower(r *resistance) (switched bool) {
	compare, owner := r.solution.Compare(), p.arena.Reverse().Owner
	for m := range arena.Move(p.arena.NumMoves()) {
		if s := owner[m]; p.roles[m] == arena.Controller && m != r.controller[s] && compare(s, m, r.controller[s]) < 0 {
			r.controller[s], switched = m, true
		}
	}
	return switched
}

// raiseMeans plays for mean cost, among conserving moves. Either the adversary keeps it within f
// everywhere, and its moves are returned; or Player 1 can force it above f in some closed set, and
// adopts the moves that do. Policies that are optimal for a small enough discount show which.
func (p *Problem) raiseMeans(controller []arena.Move, f rational.Number) (adversary []arena.Move, err error) {
	if f.IsZero() {
		return p.forceDisturbances(controller), nil
	}
	games := p.newDiscounts(make([]bool, p.arena.NumStates()))
	for rung := 0; ; rung++ {
		policy, err := games.propose(rational.Number{}, rung)
		if err != nil {
			return nil, err
		}
		if within, err := p.keepsWithin(policy.Adversary, f); err != nil || within {
			return policy.Adversary, err
		}
		if adopted, err := p.Against(policy.Controller).adoptDear(controller, policy.Controller, f); err != nil || adopted {
			return nil, err
		}
	}
}

// conserving keeps the moves under which the value does not drift, where it is positive. Player 1's
// go too if one of them drifts down, since the adversary will not pass there.
func (p *Problem) conserving(sol *solve.Solution) *Problem {
	drift, roles := sol.Drift(), make([]arena.Role, len(p.roles))
	for s := range arena.State(p.arena.NumStates()) {
		overridden := p.lowering(drift, s) != arena.NoMove
		for m, end := p.arena.Moves(s); m < end && !sol.Nothing(s); m++ {
			if drift[m] == 0 && (p.roles[m] != arena.Controller || !overridden) {
				roles[m] = p.roles[m]
			}
		}
	}
	return p.withRoles(roles)
}

// keepsWithin reports whether no end component under the adversary's moves has a mean cost above f.
func (p *Problem) keepsWithin(adversary []arena.Move, f rational.Number) (bool, error) {
	means, err := p.greatestMeans(p.facing(adversary).endComponents())
	if err != nil {
		return false, err
	}
	return !slices.ContainsFunc(means.Rate, func(rate rational.Number) bool { return p.compare(rate, f) > 0 }), nil
}

// adoptDear takes the proposed moves in the states from which the adversary gets neither to a state
// without moves nor to an end component within f, and reports whether there are any.
func (p *Problem) adoptDear(controller, proposed []arena.Move, f rational.Number) (adopted bool, err error) {
	cheap, err := p.trapWithin(f)
	if err != nil {
		return false, err
	}
	escapes := p.arena.Attract(p.roles, arena.Adversary, func(s arena.State) bool {
		return cheap.in[s] || p.arena.Avoiding(p.roles, arena.Adversary, s, nil) == arena.NoMove
	})
	for s, in := range escapes.In {
		if !in && proposed[s] != arena.NoMove && proposed[s] != controller[s] {
			controller[s], adopted = proposed[s], true
		}
	}
	return adopted, nil
}
