package product

import (
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// payment rescales a reward r to (r − low) / span. That is the reward in the product, or the chance
// to win a coin that falls with probability stop.
type payment struct {
	reward          *model.Reward // nil for a probability
	low, span, stop rational.Number
}

// newPayment also returns the offset and the scale that lead back to the number asked for.
func newPayment(game *model.Game, reward *model.Reward, bound rational.Number) (p payment, offset, scale rational.Number) {
	if p = (payment{reward: reward, span: rational.One(), stop: rational.One()}); reward == nil || p.is(model.UntilGoal) {
		return p, offset, p.span
	}
	var high rational.Number
	widen := func(x rational.Number) {
		if x.Cmp(p.low) < 0 {
			p.low = x
		} else if x.Cmp(high) > 0 {
			high = x
		}
	}
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			widen(reward.Earned(s, m))
		}
	}
	if p.is(model.Cumulative) {
		return p, p.low.Mul(rational.Int(reward.Steps)), p.span
	}
	if p.is(model.Discounted) {
		p.stop = p.stop.Sub(reward.Discount)
	}
	if widen(bound.Mul(p.stop)); !high.Equal(p.low) {
		p.span = high.Sub(p.low)
	}
	return p, p.low.Div(p.stop), p.span.Div(p.stop)
}

func (p payment) is(kind model.RewardKind) bool { return p.reward != nil && p.reward.Kind == kind }

func (p payment) share(s model.State, m model.Move) rational.Number {
	return p.reward.Earned(s, m).Sub(p.low).Div(p.span)
}
