package oracle

import (
	"cmp"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Harm is what the adversary maximises: the probability of violation, a reward that Player 1 wants
// low, or minus one that she wants high.
type Harm struct {
	Number   rational.Number // zero if it is infinite
	Infinite int             // the sign of an infinite harm, and otherwise 0
}

var leastHarm = Harm{Infinite: -1}

// Cmp returns -1, 0 or 1 as h is less than other, the same, or greater.
func (h Harm) Cmp(other Harm) int {
	return cmp.Or(cmp.Compare(h.Infinite, other.Infinite), h.Number.Cmp(other.Number))
}

// Plus returns h + weight·other for a weight that is not negative. The first infinity prevails.
func (h Harm) Plus(weight rational.Number, other Harm) Harm {
	switch {
	case h.Infinite != 0 || weight.IsZero():
		return h
	case other.Infinite != 0:
		return other
	}
	return Harm{Number: addProduct(h.Number, weight, other.Number)}
}

func (h Harm) max(other Harm) Harm {
	if other.Cmp(h) > 0 {
		return other
	}
	return h
}

func (h Harm) min(other Harm) Harm {
	if other.Cmp(h) < 0 {
		return other
	}
	return h
}

// Breaks reports whether the harm breaks a [Goal].
func (h Harm) Breaks(goal model.Objective) bool {
	return h.Infinite > 0 || h.Infinite == 0 && goal.BrokenBy(h.Number)
}

// Goal returns an objective whose threshold is the harm at which the given one tips. For a reward that
// need not be a probability.
func Goal(objective model.Objective) model.Objective {
	threshold := Convert(objective.Query(), objective.Bound)
	return model.Objective{Bound: rational.One().Sub(threshold), Strict: objective.Strict}
}

// Convert turns the number that a query asks for into harm, and harm into that number.
func Convert(query model.Query, x rational.Number) rational.Number {
	switch {
	case query.Minimize:
		return x
	case query.Reward != nil:
		return x.Neg()
	}
	return rational.One().Sub(x)
}
