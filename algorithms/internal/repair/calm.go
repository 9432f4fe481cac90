package repair

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Performance is what a strategy achieves undisturbed, in floats: the probability or the reward that
// the objective bounds, and the expected steps to a decision. Both may be infinite.
type Performance struct{ Value, Steps float64 }

// calm is an undisturbed game, solved first for its value and then, among the moves that keep that,
// for the fewest steps to a decision.
type calm struct {
	arena        *arena.Arena
	value, steps *solve.Solution
	decided      []bool
}

// solveCalm finds the decided states unless it is given them.
func (g *Game) solveCalm(ctx context.Context, a *arena.Arena, decided []bool) (c *calm, err error) {
	const largestSolvedInFull, tiesResolved, digitsShown = 5000, 1e-13, 1e-7
	var fine, rough ladder.Precision
	if a.NumStates() > largestSolvedInFull {
		if fine.Tolerance, rough.Tolerance = tiesResolved, digitsShown; decided != nil {
			fine = rough
		}
	}
	c = &calm{arena: a, decided: decided}
	if c.value, err = estimate(ctx, g.problem(a, problem.Options{Hooks: engine.Silent()}).Undisturbed(), fine); err != nil {
		return nil, err
	}
	if decided == nil {
		c.findDecided()
	}
	each := &rules.Earnings{Of: make([]int32, a.NumMoves()), Table: linear.NewTable([]rational.Number{rational.One()})}
	payoff := rules.Payoff{Leader: arena.Controller, Goal: c.decided, Infinity: 1, Earnings: each, Scale: 1}
	c.steps, err = estimate(ctx, solve.New(a, c.conserving(), payoff), rough)
	return c, err
}

// estimate takes fractions only if the value is beyond the range of floats.
func estimate(ctx context.Context, game *solve.Game, precision ladder.Precision) (sol *solve.Solution, err error) {
	err = ladder.Ladder{precision, ladder.Fractions}.Climb(func(precision ladder.Precision) error {
		if sol, err = game.Value(ctx, precision); err == nil {
			_, err = sol.Initial()
		}
		return err
	})
	return sol, err
}

// findDecided marks the states with an outcome, and those from which the leader's goal is out of
// reach, such as a hole that the objective does not name. Where Player 1 only has to stay away from
// that goal, the run is not decided.
func (c *calm) findDecided() {
	a, game := c.arena, c.value.Game
	c.decided = make([]bool, a.NumStates())
	var threatened []bool
	if game.Leader == arena.Adversary {
		roles := a.Roles(arena.Off)
		for m, role := range roles {
			roles[m] = min(role, arena.Adversary)
		}
		threatened = a.Attract(roles, arena.Adversary, func(s arena.State) bool { return game.Goal[s] }).In
	}
	for s := range arena.State(a.NumStates()) {
		c.decided[s] = a.Outcome[s] != arena.Open || (game.Hopeless(s) || game.Infinite(s)) && (threatened == nil || !threatened[s])
	}
}

// conserving keeps the moves that tie with the optimal one. A leading adversary keeps just that one,
// since he might otherwise wait for ever. If Player 1 leads, moves that end the run keep her value.
func (c *calm) conserving() []arena.Role {
	a, game, compare := c.arena, c.value.Game, c.value.Compare()
	roles := make([]arena.Role, a.NumMoves())
	for s := range arena.State(a.NumStates()) {
		best := c.value.Adversary[s] // negative also where he gives up, since no move gains him anything
		if a.Controlled[s] {
			best = c.value.Controller[s]
		}
		for m, end := a.Moves(s); m < end && !c.decided[s]; m++ {
			switch role := game.Roles[m]; {
			case role == arena.Off:
			case m == best, best < 0, (role == arena.Controller || role != game.Leader) && compare(s, m, best) == 0:
				roles[m] = role
			}
		}
	}
	return roles
}

// moves returns the best undisturbed strategy.
func (c *calm) moves() []arena.Move {
	moves, defence := arena.Filled(c.arena.NumStates(), arena.NoMove), c.value.Defence()
	for s := range arena.State(len(moves)) {
		switch {
		case !c.arena.Controlled[s]:
		case !c.decided[s] && !c.steps.Game.Infinite(s):
			moves[s] = c.steps.Controller[s]
		case defence[s] >= 0:
			moves[s] = defence[s]
		default:
			moves[s] = c.arena.FirstFree(s)
		}
	}
	return moves
}

func (c *calm) performance() (Performance, error) {
	p := Performance{math.Inf(1), math.Inf(1)}
	value, err := c.value.Initial()
	if err != nil {
		return p, err
	}
	if c.arena.Reward == nil {
		p.Value = max(0, min(1, rational.One().Sub(value.Gain).Float64()))
	} else if !c.value.Game.Boundless() {
		p.Value = value.Gain.Abs().Float64()
	}
	steps, err := c.steps.Initial()
	if !c.steps.Game.Boundless() {
		p.Steps = steps.Gain.Float64()
	}
	return p, err
}

// outlook is the adversary's gain and the steps that are left. Player 1 wants both low, the gain first.
type outlook [2]float64

func (o *outlook) add(chance float64, c *calm, s arena.State) {
	for i, sol := range []*solve.Solution{c.value, c.steps} {
		if sol.Game.Infinite(s) {
			o[i] += math.Inf(sol.Game.Infinity)
		} else {
			o[i] += chance * sol.Floats[s][0]
		}
	}
}

func (o outlook) compare(other outlook) int {
	for i, x := range o {
		if gap := x - other[i]; math.Abs(gap) > ladder.Margin*min(math.Abs(x), math.Abs(other[i])) {
			return int(math.Copysign(1, gap))
		}
	}
	return 0
}

// after returns the outlook after an action of the game, which may be one of a state with an outcome.
func (g *Game) after(s model.State, m model.Move) (o outlook) {
	game := g.arena.Game
	if reward := g.objective.Reward; reward != nil {
		o[0] = float64(g.calm.value.Game.Infinity) * reward.Earned(s, m).Float64()
	}
	for b, end := game.Branches(m); b < end; b++ {
		o.add(g.chances[game.ProbabilityID(b)], g.calm, g.place[game.Target(b)])
	}
	return o
}
