package auto

import (
	"cmp"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Guarantee holds one side's moves, and by state a bound on the probability of violation that they
// ensure: from above if they are Player 1's, from below if they are the adversary's.
type Guarantee struct {
	Moves []arena.Move
	// The bound is Base plus the entry in Exact or, if that is nil, in Floats.
	Base   int64
	Exact  []linear.Value
	Floats []float64
}

func valuesOf(sol *solve.Solution, moves []arena.Move) Guarantee {
	g := Guarantee{Moves: moves, Base: sol.Game.Base(), Exact: sol.Gain}
	if g.Exact == nil {
		g.Floats = make([]float64, len(sol.Floats))
		for s, pair := range sol.Floats {
			g.Floats[s] = pair[0]
		}
	}
	return g
}

func guardOf(sol *solve.Solution) Guarantee { return valuesOf(sol, sol.Controller) }

func (p *Problem) attackOf(sol *solve.Solution) Guarantee {
	return valuesOf(sol, p.played(sol.Adversary))
}

// violation returns the bound at the initial distribution.
func (p *Problem) violation(g Guarantee) (rational.Number, error) {
	total := rational.Int(g.Base)
	for _, start := range p.arena.Initial {
		var gain rational.Number
		if g.Exact != nil {
			gain = g.Exact[start.State].Number()
		} else if x := g.Floats[start.State]; math.IsNaN(x) || math.IsInf(x, 0) {
			return total, solve.ErrRange
		} else {
			gain = rational.FromFloat(x)
		}
		total = total.Add(start.Probability.Mul(gain))
	}
	return total, nil
}

func (p *Problem) orderOf(g Guarantee) (int, error) {
	violation, err := p.violation(g)
	if err != nil {
		return 0, err
	}
	return p.order(violation, g.Base), nil
}

// slacks returns by how much bounds in floats may overshoot, loosest first. A loose bound settles
// in fewer sweeps, which matters only in a large game.
func (p *Problem) slacks() []float64 {
	const loose, tight, largestSmall = 1e-7, 1e-13, 1000
	if p.arena.NumStates() <= largestSmall {
		return []float64{tight}
	}
	return []float64{loose, tight}
}

// bound returns a guarantee near a solution in floats, or errImprecise.
func (p *Problem) bound(guess *solve.Solution, terms solve.BoundTerms) (Guarantee, error) {
	const leastScale = 1e-250
	base := guess.Game.Base()
	terms.Scale = max(leastScale, p.threshold.Sub(rational.Int(base)).Abs().Float64())
	bound, err := guess.Bound(p.ctx, terms)
	if bound == nil {
		return Guarantee{}, cmp.Or(err, errImprecise)
	}
	return Guarantee{Moves: p.played(bound.Moves), Base: base, Floats: bound.Gain}, nil
}

// question is a game whose value is a probability of violation, with its solutions so far.
type question struct {
	game         *solve.Game
	guess, exact *solve.Solution
}

func (p *Problem) ask(rules solve.Rules) *question { return &question{game: solve.New(p.arena, rules)} }

func (p *Problem) guessed(q *question) (*solve.Solution, error) {
	if q.guess == nil {
		guess, err := q.game.Solve(p.ctx, solve.Plain(), solve.Floats, nil)
		if err != nil {
			return nil, err
		}
		q.guess = guess
	}
	return q.guess, nil
}

// solved returns the solution at the problem's precision.
func (p *Problem) solved(q *question) (*solve.Solution, error) {
	guess, err := p.guessed(q)
	if err != nil || !p.exact() {
		return guess, err
	}
	if q.exact == nil {
		exact, err := q.game.Solve(p.ctx, solve.Plain(), solve.Exact, &guess.Policy)
		if err != nil {
			return nil, err
		}
		q.exact = exact
	}
	return q.exact, nil
}

// judgement compares the value of a game with the threshold. If the value breaks, the guarantee is
// the adversary's, and otherwise Player 1's.
type judgement struct {
	order int
	Guarantee
}

// judge takes fractions only if no bound in floats falls on one side of the threshold.
func (p *Problem) judge(q *question) (judgement, error) {
	if p.exact() && q.exact == nil {
		if j, err := p.judgeByBounds(q); !imprecise(err) {
			return j, err
		}
	}
	sol, err := p.solved(q)
	if err != nil {
		return judgement{}, err
	}
	j := judgement{Guarantee: guardOf(sol)}
	if j.order, err = p.orderOf(j.Guarantee); p.breaks(j.order) {
		j.Moves = p.played(sol.Adversary)
	}
	return j, err
}

func (p *Problem) judgeByBounds(q *question) (judgement, error) {
	guess, err := p.guessed(q)
	if err != nil {
		return judgement{}, err
	}
	point, err := guess.Initial()
	if err != nil {
		return judgement{}, err
	}
	order := point.Gain.Cmp(p.threshold)
	for _, slack := range p.slacks() {
		if order == 0 {
			break
		}
		g, err := p.bound(guess, solve.BoundTerms{Direction: solve.Direction(-order), Slack: slack})
		if err != nil {
			return judgement{}, err
		}
		if proved, err := p.orderOf(g); err != nil || proved == order {
			return judgement{order, g}, err
		}
	}
	return judgement{}, errImprecise
}
