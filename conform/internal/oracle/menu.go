package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Menu is the outcomes among which the adversary chooses, against one strategy.
type Menu []Outcome

// Within returns the greatest harm at a frequency of at most limit.
func (m Menu) Within(limit rational.Number) Harm {
	most := leastHarm
	for _, outcome := range m {
		if outcome.frequency().Cmp(limit) <= 0 {
			most = most.max(outcome.harm())
		}
	}
	return most
}

// Frequency returns the least worst-case frequency that breaks: zero also where a finite number of
// disturbances does.
func (m Menu) Frequency(goal model.Objective) (least rational.Number, breakable bool) {
	for _, outcome := range m {
		if frequency := outcome.frequency(); outcome.harm().Breaks(goal) && (!breakable || frequency.Cmp(least) < 0) {
			least, breakable = frequency, true
		}
	}
	return least, breakable
}

// Offer is a finite harm, and its price.
type Offer struct {
	Violation, Price rational.Number
}

// Offers returns the expected costs of the finite plays or, for Omega, the expected frequencies of
// all. It drops those that another beats on both counts, and sorts the rest by price.
func (m Menu) Offers(regime model.Regime) []Offer {
	var all, kept []Offer
	for _, outcome := range m {
		switch {
		case outcome.Infinite != 0:
		case regime == model.Omega:
			all = append(all, Offer{outcome.Violation, outcome.Mean})
		case outcome.Peak.IsZero():
			all = append(all, Offer{outcome.Violation, outcome.Cost})
		}
	}
	slices.SortFunc(all, func(a, b Offer) int {
		if order := a.Price.Cmp(b.Price); order != 0 {
			return order
		}
		return b.Violation.Cmp(a.Violation)
	})
	for _, offer := range all {
		if kept == nil || offer.Violation.Cmp(kept[len(kept)-1].Violation) > 0 {
			kept = append(kept, offer)
		}
	}
	return kept
}

// loops returns the least cost of a unit of harm in a class whose harm is infinite, and the nodes of
// the classes that have it. The cost of a free class is zero, whatever it earns.
func (m Menu) loops() (rate rational.Number, nodes Set) {
	for _, outcome := range m {
		for _, class := range outcome.Classes {
			own := class.Frequency
			if outcome.Infinite <= 0 || !own.IsZero() && class.Harm.IsZero() {
				continue
			} else if !own.IsZero() {
				own = own.Div(class.Harm)
			}
			if order := own.Cmp(rate); nodes == 0 || order < 0 {
				rate, nodes = own, class.Nodes
			} else if order == 0 {
				nodes |= class.Nodes
			}
		}
	}
	return rate, nodes
}

// Expected returns the expected breaking point, and whether an adversary breaks at that very price.
// Without a strict relation the infimum is the same, since a play that breaks can be mixed in with as
// little weight as one likes.
func (m Menu) Expected(goal model.Objective) (point model.BreakingPoint, attained bool) {
	frequency, breakable := m.Frequency(goal)
	rate, loops := m.loops()
	switch {
	case !breakable:
		return model.BreakingPoint{Regime: model.Unbreakable}, false
	case loops != 0 && rate.IsZero(): // any chance of a free loop will do
		return point, slices.ContainsFunc(m, func(o Outcome) bool { return o.Cost.IsZero() && o.Peak.IsZero() && o.harm().Breaks(goal) })
	case frequency.IsZero():
	case m.Within(frequency).Infinite > 0: // and so will any chance of a loop that costs
		return model.BreakingPoint{Regime: model.Omega}, false
	default:
		point.Regime = model.Omega
	}
	offers, theta := m.Offers(point.Regime), goal.Threshold()
	point.Value, attained = cheapest(offers, theta)
	for _, o := range m { // a loop makes up for what a play lacks, but for a trifle more if the play does not pass it
		if loops == 0 || o.Infinite != 0 || o.Violation.Cmp(theta) >= 0 {
			continue
		}
		price := addProduct(o.Cost, rate, theta.Sub(o.Violation))
		if order := price.Cmp(point.Value); order < 0 || point.Value.Sign() < 0 {
			point.Value, attained = price, o.visited&loops != 0
		} else if order == 0 {
			attained = attained || o.visited&loops != 0
		}
	}
	return point, attained && goal.Strict || goal.BrokenBy(offers[0].Violation)
}

// cheapest returns the least price of a harm, or -1 if no offer does as much. One constraint needs no
// more than two plays, so it tries every pair.
func cheapest(offers []Offer, harm rational.Number) (least rational.Number, found bool) {
	enough := slices.IndexFunc(offers, func(o Offer) bool { return o.Violation.Cmp(harm) >= 0 })
	if enough < 0 {
		return rational.Int(-1), false
	}
	least = offers[enough].Price
	for _, low := range offers[:enough] {
		for _, high := range offers[enough:] {
			weight := harm.Sub(low.Violation).Div(high.Violation.Sub(low.Violation))
			if price := addProduct(low.Price, weight, high.Price.Sub(low.Price)); price.Cmp(least) < 0 {
				least = price
			}
		}
	}
	return least, true
}

// Affordable returns the supremum of the harm at an expected cost of at most a positive budget.
func (m Menu) Affordable(budget rational.Number) Harm {
	rate, loops := m.loops()
	if loops != 0 && rate.IsZero() {
		return Harm{Infinite: 1}
	}
	most, offers := leastHarm, m.Offers(model.Finite)
	for _, low := range offers {
		left := budget.Sub(low.Price)
		if left.Sign() < 0 {
			break
		}
		if most = most.max(Harm{Number: low.Violation}); loops != 0 {
			most = most.max(Harm{Number: low.Violation.Add(left.Div(rate))})
		}
		for _, high := range offers {
			if high.Price.Cmp(budget) > 0 {
				most = most.max(Harm{Number: addProduct(low.Violation, left.Div(high.Price.Sub(low.Price)), high.Violation.Sub(low.Violation))})
			}
		}
	}
	return most
}
