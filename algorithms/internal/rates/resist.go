package rates

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Reply is Player 1's answer to the adversaries whose frequency is capped.
type Reply struct {
	Controller []arena.Move
	Solution   *solve.Solution // against those moves
	Order      int             // of its value against the threshold
	// Attack is set if the value breaks: that adversary has it against all moves, within the cap.
	Attack *solve.Bound
}

// Resist improves Player 1 in the game "never win, at a frequency of at most f", until she is optimal
// or its value no longer breaks. No round raises a value, and of two rounds one lowers some.
// Unless the precision is exact, the reply is only a proposal.
func Resist(ctx context.Context, p *problem.Problem, f rational.Number, controller []arena.Move, precision ladder.Precision) (*Reply, error) {
	r, valued := &Reply{Controller: slices.Clone(controller)}, ladder.Floats
	if precision.Method == ladder.Exact {
		valued = precision
	}
	infinite, err := r.keepFinite(ctx, p, f, precision)
	if err != nil {
		return nil, err
	}
	for round := 0; precision.Allows(round, f); round++ {
		game, err := capped(ctx, p.Against(r.Controller), f, precision)
		if err == nil && game.Boundless() {
			r.Solution = game.Unsolved()
		} else if err == nil {
			r.Solution, err = game.Value(ctx, valued)
		}
		if err != nil {
			return nil, err
		}
		bound, err := r.Solution.Bound(ctx, solve.Below)
		if err != nil {
			return nil, err
		}
		if r.Order = p.Order(bound, valued); !p.Threshold.Breaks(r.Order) {
			return r, nil
		}
		if !bound.Boundless {
			if SwitchToLower(p, r.Solution, r.Controller) {
				continue
			}
			if bound.Moves, err = raiseMeans(ctx, conserving(p, r.Solution), f, precision, r.adopt); err != nil {
				return nil, err
			}
		}
		for s := range arena.State(len(bound.Moves)) {
			if infinite.Has(s) {
				bound.Moves[s] = infinite.Stay[s]
			} else if game.Hopeless(s) || bound.Boundless {
				bound.Moves[s] = p.Arena.Idle(p.Roles, s)
			}
		}
		if bound.Moves != nil {
			r.Attack = bound
			return r, nil
		}
	}
	return nil, ladder.ErrImprecise
}

// keepFinite makes the value finite wherever Player 1 can, since no improvement shows between infinite
// values. It returns the other states, or nil.
func (r *Reply) keepFinite(ctx context.Context, p *problem.Problem, f rational.Number, precision ladder.Precision) (*problem.Target, error) {
	if !p.Arena.Cap() {
		return nil, nil
	}
	game, err := capped(ctx, p.Against(r.Controller), f, precision)
	if err != nil {
		return nil, err
	}
	infinite, controller, err := unbounded(ctx, p, f, precision)
	for s := range arena.State(len(controller)) {
		if game.Infinite(s) && !infinite.In[s] {
			r.Controller[s] = controller[s]
		}
	}
	return infinite, err
}

// adopt takes Player 1's moves in a set, and reports whether any is new.
func (r *Reply) adopt(held *problem.Target) (changed bool) {
	for s, m := range held.Stay {
		if held.In[s] && m != arena.NoMove && m != r.Controller[s] {
			r.Controller[s], changed = m, true
		}
	}
	return changed
}

// capped is the game of violating with a frequency of at most f, when Player 1 has no choice.
func capped(ctx context.Context, p *problem.Problem, f rational.Number, precision ladder.Precision) (*solve.Game, error) {
	if f.IsZero() {
		return p.Finite(), nil
	}
	means, err := p.Means(ctx, arena.Adversary, precision)
	if err != nil {
		return nil, err
	}
	return reaching(p, means, within(f, precision)), nil
}

func within(f rational.Number, precision ladder.Precision) func(rational.Number) bool {
	return func(rate rational.Number) bool { return precision.Compare(rate, f) <= 0 }
}

// SwitchToLower improves Player 1's moves by a solution against them, and reports whether it could.
func SwitchToLower(p *problem.Problem, against *solve.Solution, controller []arena.Move) (switched bool) {
	compare, owner := against.Compare(), p.Arena.Reverse().Owner
	for m := range arena.Move(p.Arena.NumMoves()) {
		if s := owner[m]; p.Roles[m] == arena.Controller && m != controller[s] && !against.Game.Infinite(s) && compare(s, m, controller[s]) < 0 {
			controller[s], switched = m, true
		}
	}
	return switched
}

// conserving keeps the moves under which the value does not drift, where it is positive and finite. Player 1's
// go too if one of them drifts down, since the adversary will not pass there.
func conserving(p *problem.Problem, sol *solve.Solution) *problem.Problem {
	drift, roles := sol.Drift(), make([]arena.Role, len(p.Roles))
	for s := range arena.State(p.Arena.NumStates()) {
		overridden := p.Lowering(drift, s) != arena.NoMove
		for m, end := p.Arena.Moves(s); m < end && !sol.Game.Hopeless(s) && !sol.Game.Infinite(s); m++ {
			if drift[m] == 0 && (p.Roles[m] != arena.Controller || !overridden) {
				roles[m] = p.Roles[m]
			}
		}
	}
	return p.With(roles)
}

// raiseMeans plays for mean cost, among conserving moves. Either the adversary keeps it within f
// everywhere, and its moves are returned; or Player 1 can force it above f in some closed set, and
// adopts the moves that do. Policies that are optimal for a small enough discount show which.
func raiseMeans(ctx context.Context, p *problem.Problem, f rational.Number, precision ladder.Precision,
	adopt func(*problem.Target) (changed bool),
) (adversary []arena.Move, err error) {
	if f.IsZero() {
		return forceDisturbances(p, adopt), nil
	}
	games, fits := NewDiscounts(p, make([]bool, p.Arena.NumStates()), precision), within(f, precision)
	for attempt := 0; ; attempt++ {
		policy, err := games.Propose(ctx, rational.Number{}, attempt)
		if err != nil {
			return nil, err
		}
		greatest, err := p.Facing(policy.Adversary).Means(ctx, arena.Controller, precision)
		if err != nil || !slices.ContainsFunc(greatest.Rate, func(rate rational.Number) bool { return !fits(rate) }) {
			return policy.Adversary, err
		}
		against := p.Against(policy.Controller)
		least, err := against.Means(ctx, arena.Adversary, precision)
		if err != nil || adopt(outside(against, affordable(against, least, fits), policy.Controller)) {
			return nil, err
		}
	}
}

// outside returns the states from which the adversary gets neither to a state without moves nor to the
// target, with the moves of Player 1 against which it plays.
func outside(p *problem.Problem, target *problem.Target, controller []arena.Move) *problem.Target {
	held := p.Arena.Attract(p.Roles, arena.Adversary, func(s arena.State) bool {
		return target.In[s] || p.Arena.Avoiding(p.Roles, arena.Adversary, s, nil) == arena.NoMove
	}).In
	for s, escapes := range held {
		held[s] = !escapes
	}
	return &problem.Target{In: held, Stay: controller}
}
