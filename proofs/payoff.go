package proofs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/rational"
)

// payoff is the number that the adversary wants high: what the moves of a run earn, plus what its end pays.
//
//	                 a move earns   won   lost   endless
//	F and U          0              0     1      1
//	G                0              0     1      0
//	a reward's cap   its reward     0            +∞
//	its floor        minus that     0            −∞
type payoff struct {
	path   model.Path
	reward *model.Reward // nil for a probability
	// unbounded is the sign of what an endless run pays if that is infinite, and otherwise 0.
	unbounded side
	negated   bool // the payoff falls as the number asked for rises
}

// newPayoff requires a valid query for a path, or for a reward until a goal.
func newPayoff(game *model.Game, q model.Query) (payoff, error) {
	r := q.Reward
	if r == nil {
		return payoff{path: q.Wanted(), negated: !q.Minimize}, nil
	}
	if r.Rewards != nil && !slices.Contains(game.Rewards(), r.Rewards) {
		return payoff{}, errors.New("the reward structure is that of another game")
	}
	p := payoff{path: model.Path{Won: r.Goal}, reward: r, unbounded: upper, negated: !q.Minimize}
	if p.negated {
		p.unbounded = lower
	}
	return p, nil
}

// of returns the payoff for a value of the number asked for.
func (p payoff) of(x arith.Quotient) arith.Quotient {
	switch {
	case !p.negated:
		return x
	case p.reward == nil:
		return arith.One.Minus(x)
	}
	return arith.Zero.Minus(x)
}

// earned returns the mean reward of a choice in s.
func (p payoff) earned(game *model.Game, s model.State, choice model.Choice) (sum rational.Number, err error) {
	for _, share := range choice {
		r := p.reward.Earned(s, share.Move)
		if r.Sign() < 0 {
			return sum, fmt.Errorf("%w: a negative reward until a goal, in state %s", model.ErrUnsupported, game.Name(s))
		}
		sum = sum.Add(r.Mul(share.Probability))
	}
	return sum, nil
}

// amount is a fraction, or infinite.
type amount struct {
	finite   arith.Quotient
	infinite side // its sign, or 0
}

func (a amount) cmp(x arith.Quotient) int { return cmp.Or(int(a.infinite), a.finite.Cmp(x)) }

func (a amount) String() string {
	return map[side]string{0: a.finite.String(), upper: "∞", lower: "−∞"}[a.infinite]
}
