package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// undisturbed is the game whose value is V₀.
func (p *Problem) undisturbed() *question {
	if p.calm == nil {
		p.calm = p.ask(solve.Natural(p.arena, p.calmRoles()))
	}
	return p.calm
}

// unlimited is the game whose value is U, the violation with no limit on disturbances.
func (p *Problem) unlimited() *question {
	if p.unbounded == nil {
		p.unbounded = p.ask(solve.Natural(p.arena, p.roles))
	}
	return p.unbounded
}

// trapping is the game of reaching the trap. Its value is C, the limit of all budgets, if Player 1
// has no choice or the objective is safety. Otherwise it is at most C: she may stay out by waiting.
func (p *Problem) trapping() *question {
	if p.arena.EndlessWins {
		return p.unlimited()
	}
	if p.finite == nil {
		p.finite = p.reaching(p.freeTrap())
	}
	return p.finite
}

func (p *Problem) reaching(t *trap) *question {
	return p.ask(solve.Rules{Roles: p.roles, Leader: arena.Adversary, Goal: t.in})
}

// trap is a set in which the adversary's moves make violation certain.
type trap struct {
	in    []bool
	moves []arena.Move
}

// shut makes an adversary that gets to the trap stay there.
func (t *trap) shut(moves []arena.Move) []arena.Move {
	for s, in := range t.in {
		if in {
			moves[s] = t.moves[s]
		}
	}
	return moves
}

// freeTrap returns the states in which violation is certain without a disturbance, for reachability;
// for safety, the lost states.
func (p *Problem) freeTrap() *trap {
	if p.trap != nil {
		return p.trap
	}
	p.trap = p.lostStates()
	if a := p.arena; !a.EndlessWins {
		roles := p.calmRoles()
		hopeful := a.Attract(roles, arena.Controller, func(s arena.State) bool { return a.Outcome[s] == arena.Won }).In
		for s := range arena.State(a.NumStates()) {
			if !hopeful[s] {
				p.trap.in[s], p.trap.moves[s] = true, a.Avoiding(roles, arena.Adversary, s, hopeful)
			}
		}
	}
	return p.trap
}

func (p *Problem) lostStates() *trap {
	return &trap{p.arena.Having(arena.Lost), arena.Filled(p.arena.NumStates(), solve.Pass)}
}

// leastMeans returns the least mean cost of each end component, when Player 1 has no choice.
func (p *Problem) leastMeans() (*solve.Means, error) {
	if p.means == nil {
		means, err := p.meansAt(p.precision)
		if err != nil {
			return nil, err
		}
		p.means = means
	}
	return p.means, nil
}

// meansAt starts from the moves that it found last, against whichever strategy that was.
func (p *Problem) meansAt(precision solve.Precision) (*solve.Means, error) {
	means, err := solve.MeanCosts(p.ctx, p.arena, p.endComponents(), arena.Adversary, precision, p.cheapMoves)
	if err == nil {
		p.cheapMoves = means.Moves
	}
	return means, err
}

// greatestMeans is for Player 1, when the adversary has no choice.
func (p *Problem) greatestMeans(ends arena.EndComponents) (*solve.Means, error) {
	return solve.MeanCosts(p.ctx, p.arena, ends, arena.Controller, p.precision, p.dearMoves)
}

// cheapTrap adds to the lost states the end components whose least mean cost is affordable.
func (p *Problem) cheapTrap(affordable func(rate rational.Number) bool) (*trap, error) {
	means, err := p.leastMeans()
	if err != nil {
		return nil, err
	}
	t := p.lostStates()
	for c, members := range means.Members {
		if affordable(means.Rate[c]) {
			for _, s := range members {
				t.in[s], t.moves[s] = true, means.Moves[s]
			}
		}
	}
	return t, nil
}

func (p *Problem) trapWithin(f rational.Number) (*trap, error) {
	return p.cheapTrap(func(rate rational.Number) bool { return p.compare(rate, f) <= 0 })
}

// capped is the game of violating with a frequency of at most f, when Player 1 has no choice.
func (p *Problem) capped(f rational.Number) (*question, *trap, error) {
	if f.IsZero() {
		return p.trapping(), p.freeTrap(), nil
	}
	t, err := p.trapWithin(f)
	if err != nil {
		return nil, nil, err
	}
	return p.reaching(t), t, nil
}

// Unlimited solves for the probability of violation with no limit on disturbances.
func (p *Problem) Unlimited() (*solve.Solution, error) { return p.solved(p.unlimited()) }

// Vanishing solves for that with finitely many, when Player 1 has no choice.
func (p *Problem) Vanishing() (*solve.Solution, error) { return p.solved(p.trapping()) }

// Below solves for that with a frequency below a positive f, when Player 1 has no choice.
func (p *Problem) Below(f rational.Number) (*solve.Solution, error) {
	t, err := p.cheapTrap(func(rate rational.Number) bool { return p.compare(rate, f) < 0 })
	if err != nil {
		return nil, err
	}
	return p.solved(p.reaching(t))
}
