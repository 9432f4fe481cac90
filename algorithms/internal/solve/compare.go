package solve

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/inductive"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// stay is an option for comparisons only: it yields what the state yields now.
const stay arena.Move = -4

const (
	floatTolerance = 1e-14 // in floats, a smaller relative difference is no difference
	driftTolerance = 1e-11 // the same for ties that an answer turns on
	underflow      = inductive.Underflow
)

// compare returns the sign of the payoff of one option of s minus that of another. Floats settle
// it only if their gap exceeds a bound on their error; a NaN exceeds nothing.
func (r *run) compare(s arena.State, option, other arena.Move) int {
	x, xError := r.estimate(s, option)
	y, yError := r.estimate(s, other)
	if math.Abs(x-y) > xError+yError+2*r.floatNoise {
		return int(math.Copysign(1, x-y))
	}
	if r.numbers == inFloats {
		return 0
	}
	if r.numbers == exactly && r.gainsOnly {
		return r.exactGain(s, option).Cmp(r.exactGain(s, other)) * r.exactPrice.Sign()
	}
	gain, cost := &r.sums[0], &r.sums[1]
	r.subtract(s, option, other)
	if r.numbers == exactly && gain.Sign()*cost.Sign() <= 0 {
		return min(1, max(-1, gain.Sign()*r.exactPrice.Sign()-cost.Sign()))
	}
	earned := gain.Value().Mul(r.exactPrice)
	if r.numbers == exactly {
		return earned.Cmp(cost.Value())
	}
	cost.Add(rational.Int(-1), earned)
	loss := cost.Value()
	if loss.Mul(linear.Int(int64(loss.Sign()))).Cmp(r.noise) <= 0 {
		r.undecided = r.undecided || loss.Sign() != 0
		return 0
	}
	return -loss.Sign()
}

// estimate returns the payoff of an option in floats, and a bound on its error. A run in floats
// takes a move's loop on its own state to the limit, so that a slow leak does not drown in rounding.
// For mean costs it would magnify the error of the rate instead.
func (r *run) estimate(s arena.State, option arena.Move) (payoff, slack float64) {
	var gain, cost, gainSize, costSize float64
	terms, leaving, loops := 0.0, 0.0, false
	if option >= 0 {
		gain, cost = r.StepYield(option)
		gainSize, costSize = math.Abs(gain), cost
		for b, end := r.Arena.Branches(option); b < end; b++ {
			t, p := r.Arena.Target[b], r.Table.Float[r.Arena.Weight[b]]
			if t == s && r.numbers == inFloats && !r.Averaged && len(r.Arena.Targets(option)) > 1 {
				loops = true
				continue
			}
			v := &r.Floats[t]
			gain, cost = gain+p*v[0], cost+p*v[1]
			gainSize, costSize = gainSize+(p+underflow)*math.Abs(v[0]), costSize+(p+underflow)*math.Abs(v[1])
			terms, leaving = terms+1, leaving+p
		}
	} else {
		gain, cost = r.endYield(s, option)
		gainSize, costSize = math.Abs(gain), math.Abs(cost)
	}
	payoff, slack = r.price*gain-cost, (r.price+underflow)*gainSize+costSize
	switch {
	case r.numbers != inFloats:
		return payoff, (terms + 16) * (0x1p-50*slack + underflow*(r.price+1))
	case loops:
		return payoff / leaving, r.tolerance * slack / leaving
	}
	return payoff, r.tolerance * slack
}

func (r *run) endYield(s arena.State, option arena.Move) (gain, cost float64) {
	switch option {
	case rules.Stop:
		return r.stops.Floats[s][0], r.stops.Floats[s][1]
	case stay:
		return r.Floats[s][0], r.Floats[s][1]
	}
	return float64(r.EndlessGain()), 0
}

// subtract sets the sums to what one option yields beyond another.
func (r *run) subtract(s arena.State, option, other arena.Move) {
	r.sums[0].Reset()
	r.sums[1].Reset()
	r.accumulate(s, option, rational.One(), nil)
	r.accumulate(s, other, rational.Int(-1), nil)
}

// accumulate adds a multiple of what an option yields to the sums, without the skipped successors.
func (r *run) accumulate(s arena.State, option arena.Move, factor rational.Number, skip func(arena.State) bool) {
	add := func(weight rational.Number, v Vector, at arena.State) {
		r.sums[0].Add(weight, v.Gain[at])
		r.sums[1].Add(weight, v.cost(at))
	}
	switch {
	case option == rules.Stop:
		add(factor, r.stops.Vector, s)
	case option == stay:
		add(factor, r.Vector, s)
	case option < 0:
		r.sums[0].Add(factor, linear.Int(r.EndlessGain()))
	default:
		if r.Earnings != nil {
			r.sums[0].Add(factor, linear.Of(r.Earnings.Table.Exact[r.Earnings.Of[option]]))
		}
		r.sums[1].Add(factor, linear.Int(int64(r.Charge(option))))
		for b, end := r.Arena.Branches(option); b < end; b++ {
			if t := r.Arena.Target[b]; skip == nil || !skip(t) {
				add(factor.Mul(r.Arena.Probability(b)), r.Vector, t)
			}
		}
	}
}
