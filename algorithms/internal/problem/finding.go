package problem

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Finding is a verdict with its proof, which is complete only if one was asked for. The guard shows
// that Player 1 withstands less, and the attack that no strategy withstands more.
type Finding struct {
	engine.Verdict
	Guard, Attack Half
	Strict        bool // a tie breaks
}

// Half is one side of a proof: layers, one witness, or a cover. docs/certificates.md says which
// claim takes which.
type Half struct {
	Layers  []Layer
	Witness *Witness
	Cover   []Piece
	// AtTie says that the witness meets the threshold, which no finite budget does.
	AtTie bool
}

// Layer is a bound that holds from its budget up to that of the next layer.
type Layer struct {
	Budget int64
	*solve.Bound
}

// Terms say which adversaries a witness is about, and what they pay.
type Terms uint8

// The terms.
const (
	Unlimited Terms = iota // any adversary, which pays nothing
	Vanishing              // one of frequency 0
	Capped                 // one whose frequency is limited by Frequency
	Total                  // one that pays the cost of all its disturbances
	Averaged               // one that pays their mean cost per step
)

// Witness is a bound on the adversary's payoff on certain terms.
type Witness struct {
	*solve.Bound
	Terms     Terms
	Frequency rational.Number
	// Bias, if mean costs were enclosed and not found exactly, proves the bounds on them.
	Bias []float64
}

// Piece is one adversary, with its payoff at both ends of an interval of multipliers. The last piece
// of a cover has no right end, and in its place shows that the adversary breaks.
type Piece struct{ Left, Right Witness }

// WantsExactAttack reports whether an attack is to state its exact probability, which takes so many
// exact solutions. In a large game it states a proved bound.
func (p *Problem) WantsExactAttack(solutions int) bool {
	const mostStates = 5000
	return p.Attack && !p.Choice && !p.Accuracy.FloatsOnly && solutions*p.Arena.NumStates() <= mostStates
}

// Approaching returns the attack of a price that is only approached: the first plan with all the weight,
// and the last, which never ends, with none.
func (p *Problem) Approaching(ctx context.Context, first, last []arena.Move) (attack *engine.Attack, err error) {
	chain, rungs := solve.New(p.Arena, p.Facing(first).Roles, p.Violation()), p.Accuracy.Deciding(p.Arena.NumStates())
	if p.WantsExactAttack(1) {
		rungs = ladder.Ladder{ladder.Fractions}
	}
	err = rungs.Climb(func(precision ladder.Precision) error {
		sol, err := chain.Value(ctx, precision)
		if err != nil {
			return err
		}
		bound, err := sol.Bound(ctx, solve.Below)
		if err == nil {
			attack = p.PureAttack([]engine.Phase{{Moves: first}}, bound, bound.Exact != nil)
			attack.Plans, attack.Infimum = append(attack.Plans, engine.Plan{Phases: []engine.Phase{{Moves: last}}}), true
		}
		return err
	})
	return attack, err
}

// PureAttack returns the attack of one plan, which violates with the bound, or if that is not tight, at least with it.
func (s *Setting) PureAttack(plan []engine.Phase, bound *solve.Bound, tight bool) *engine.Attack {
	return &engine.Attack{
		Plans: []engine.Plan{{Weight: rational.One(), Phases: plan}}, Violation: bound.Initial,
		Infinite: bound.Boundless, AtLeast: !tight && !bound.Boundless && !s.Accuracy.FloatsOnly,
	}
}
