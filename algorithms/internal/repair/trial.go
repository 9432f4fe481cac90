package repair

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// rule says how Player 1 plays at a site. A positive one pins her to that move of each of its states, counted from 1.
type rule int32

const (
	keep rule = 0  // as the given strategy does
	free rule = -1 // as the engine finds best, with any memory
)

// trial is the game that some rules leave.
type trial struct {
	*arena.Arena
	parent, held []arena.Move
}

func (s *search) trial(rules []rule) trial {
	n := s.asked.NumStates()
	held, open := slices.Clone(s.given[:n]), make([]bool, n)
	for site, r := range rules {
		for _, state := range s.sites[site] {
			if r == free {
				held[state], open[state] = arena.NoMove, true
			} else if r != keep {
				held[state] = s.arena.FirstMove[state] + arena.Move(r-1)
			}
		}
	}
	a, parent := s.arena.Holding(n, held, open)
	return trial{a, parent, held}
}

// moves completes Player 1's moves in the trial by those that she is held to.
func (t trial) moves(own []arena.Move) []arena.Move {
	moves := slices.Clone(t.held)
	for s := range arena.State(len(moves)) {
		if t.Controlled[s] && own[s] >= 0 {
			moves[s] = t.parent[own[s]]
		} else if t.Controlled[s] {
			moves[s] = t.parent[t.FirstFree(s)]
		}
	}
	return moves
}

func (t trial) chooses() bool { return slices.Contains(t.Controlled, true) }

func (t trial) plan(found *problem.Finding) (plan []engine.Phase) {
	if !t.chooses() {
		return []engine.Phase{{Moves: t.held}}
	}
	for _, phase := range found.Controller {
		if moves := t.moves(phase.Moves); plan == nil || !slices.Equal(moves, plan[len(plan)-1].Moves) {
			plan = append(plan, engine.Phase{From: phase.From, Moves: moves})
		}
	}
	return plan
}

// A trial ends as soon as the engine has proved one of these.
var errReached, errShort = errors.New("the goal is reached"), errors.New("the goal is out of reach")

const largestExact = 2000

// decide returns nil unless the engine shows that Player 1 reaches the goal in the trial.
func (s *search) decide(ctx context.Context, t trial, proof bool) (*problem.Finding, error) {
	const finer = 64
	s.trials++
	options := problem.Options{Accuracy: s.options.Accuracy, Strategy: true, Proof: proof, Hooks: engine.Silent()}
	options.Accuracy.Epsilon = options.Accuracy.Epsilon.Div(rational.Int(finer))
	found, err := s.decideBy(ctx, t, options)
	if errors.Is(err, ladder.ErrImprecise) && s.options.Accuracy.Epsilon.Sign() > 0 && (proof || t.NumStates() <= largestExact) {
		options.Accuracy = ladder.Accuracy{}
		found, err = s.decideBy(ctx, t, options)
	}
	if errors.Is(err, ladder.ErrImprecise) && !proof {
		s.cutShort, err = true, nil
	}
	return found, err
}

func (s *search) decideBy(ctx context.Context, t trial, options problem.Options) (*problem.Finding, error) {
	if budget, ok := s.budget(); ok {
		s.spend(t, float64(min(budget, 100)+1))
		// A change that can only be undone by long fractions is not worth them in a large game.
		optional := s.searching && t.NumStates() > largestExact
		options.Accuracy.FloatsOnly = options.Accuracy.FloatsOnly || optional
		p := s.problem(t.Arena, options)
		found, err := layers.Withstands(ctx, p, budget)
		if err == nil && optional && p.CloseCall {
			return nil, ladder.ErrImprecise
		}
		return found, err
	}
	inner, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	options.Endless = s.Goal.Point.Regime > model.Finite
	options.Hooks.Capped = func(high model.BreakingPoint) {
		if s.compare(high) < 0 {
			stop(errShort)
		}
	}
	if !options.Proof && !t.chooses() {
		options.Hooks.Proved = func(low model.BreakingPoint) {
			if order := s.compare(low); order > 0 || order == 0 && !s.Goal.Unattained {
				stop(errReached)
			}
		}
	}
	found, err := s.measure(inner, t, options)
	switch cause := context.Cause(inner); {
	case errors.Is(cause, errShort), errors.Is(err, auto.ErrFinite):
		return nil, nil
	case errors.Is(cause, errReached):
		return &problem.Finding{}, nil
	case err != nil:
		return nil, err
	}
	low, high := found.Point, found.Point
	if found.Bounds != nil {
		low.Value, high.Value = found.Bounds.Lower, found.Bounds.Upper
	} else if digits := float64(low.Value.BitLen()); !s.options.Accuracy.FloatsOnly {
		s.spend(t, digits/8) // long fractions are dear
	}
	switch order := s.compare(low); {
	case order > 0, order == 0 && (!s.Goal.Unattained || !found.Attained):
		return found, nil
	case order < 0 && s.compare(high) >= 0:
		return nil, ladder.ErrImprecise
	}
	return nil, nil
}

// measure returns the greatest breaking point in a trial.
func (s *search) measure(ctx context.Context, t trial, options problem.Options) (*problem.Finding, error) {
	s.spend(t, 1)
	stage := options.Hooks.Stage
	options.Hooks.Stage = func(description string) {
		s.spend(t, 1)
		stage(description)
	}
	e := auto.New(options)
	seek := e.Worst
	if s.Goal.Measure == model.Expected {
		seek = e.Expected
	}
	verdict, err := seek(ctx, t.Arena, s.objective)
	return e.Proofs[verdict], err
}

// budget returns what the strategy must withstand, if the goal is a worst-case transient.
func (s *search) budget() (budget int64, ok bool) {
	k, fits := s.Goal.Point.Value.Ceil().Int64()
	if !fits {
		k = math.MaxInt64
	}
	return k - 1, s.Goal.Measure == model.Worst && s.Goal.Point.Regime == model.Finite && k > 0
}

// compare orders a breaking point against the goal. The float engine takes a near one for equal.
func (s *search) compare(p model.BreakingPoint) int {
	if s.options.Accuracy.FloatsOnly && p.Regime == s.Goal.Point.Regime {
		return ladder.Floats.Compare(p.Value, s.Goal.Point.Value)
	}
	return p.Cmp(s.Goal.Point)
}

func (s *search) spend(t trial, games float64) {
	const overhead = 100 // of any game, in transitions
	s.work += games * float64(len(t.Target)+overhead)
}

// prove returns the guard of the final plan. Its moves are those of the asked arena.
func (s *search) prove(ctx context.Context) (guard problem.Half, err error) {
	if s.trivial() || len(s.sites) == 0 {
		return s.Optimum.Guard, nil
	}
	t, found := s.trial(s.rules), s.last
	if !t.chooses() {
		if found, err = s.decide(ctx, t, true); found == nil {
			return guard, errors.Join(err, errLost)
		}
	}
	restate := func(bound *solve.Bound) *solve.Bound {
		own := *bound
		own.Moves = t.moves(bound.Moves)
		for state, m := range own.Moves {
			if m != arena.NoMove {
				own.Moves[state] += s.asked.FirstMove[state] - s.arena.FirstMove[state]
			}
		}
		return &own
	}
	guard = found.Guard
	for i, layer := range guard.Layers {
		guard.Layers[i].Bound = restate(layer.Bound)
	}
	if guard.Witness != nil {
		guard.Witness.Bound = restate(guard.Witness.Bound)
	}
	return guard, nil
}

var errLost = errors.New("the repaired strategy could not be confirmed")
