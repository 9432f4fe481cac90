package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// unreached is the pick of a play in a node that it never visits.
const unreached = -1

// Class is a recurrent class of a play.
type Class struct {
	Nodes       Set
	Probability rational.Number // of ending up in it
	Frequency   rational.Number
}

// Outcome is what comes of one pure memoryless play of both sides.
type Outcome struct {
	play      []int
	Classes   []Class
	Violation rational.Number
	Cost      rational.Number // the expected cost outside the classes
	// Mean and Peak are the expected frequency and the greatest one. Both are zero exactly if the
	// play disturbs finitely often.
	Mean, Peak rational.Number
}

// outcomes lists every play, once for all those that differ only where they never come.
func (g *Game) outcomes() ([]Outcome, error) {
	var plays [][]int
	play := slices.Repeat([]int{unreached}, len(g.Nodes))
	var extend func(reached, settled Set) // no deeper than maxNodes
	extend = func(reached, settled Set) {
		if reached == settled {
			plays = append(plays, slices.Clone(play))
			return
		}
		i := (reached &^ settled).first()
		node := g.Nodes[i]
		for pick := 0; pick < len(node.Own)+len(node.Hostile) && len(plays) <= maxPlays; pick++ {
			play[i] = pick
			extend(reached|targets(node.move(pick).Edges), settled|1<<i)
		}
		play[i] = unreached
	}
	extend(targets(g.Start), 0)
	if len(plays) > maxPlays {
		return nil, tooLarge("ways to play", maxPlays)
	}
	outcomes := make([]Outcome, len(plays))
	for i := range plays {
		outcomes[i] = g.outcome(plays[i])
	}
	return outcomes, nil
}

func (g *Game) outcome(play []int) Outcome {
	c := make(chain, len(play))
	var transient Set
	for i, pick := range play {
		if pick != unreached {
			c[i] = g.Nodes[i].move(pick)
			transient |= 1 << i
		}
	}
	result := Outcome{play: play, Violation: mass(g.Start, 0, true)}
	for _, nodes := range c.classes(transient) {
		transient &^= nodes
		result.Classes = append(result.Classes, Class{nodes, mass(g.Start, nodes, false), c.meanCost(nodes)})
	}
	visits := c.visitsWithin(transient)
	for i := range transient.All() {
		count := visits.after(g.Start, i)
		result.Cost = addProduct(result.Cost, count, rational.Int(c[i].Cost))
		result.Violation = addProduct(result.Violation, count, mass(c[i].Edges, 0, true))
		for k, class := range result.Classes {
			result.Classes[k].Probability = addProduct(class.Probability, count, mass(c[i].Edges, class.Nodes, false))
		}
	}
	for _, class := range result.Classes {
		result.Mean = addProduct(result.Mean, class.Probability, class.Frequency)
		result.Peak = greater(result.Peak, class.Frequency)
		if !g.EndlessWins {
			result.Violation = result.Violation.Add(class.Probability)
		}
	}
	return result
}

// Menu is the outcomes among which the adversary chooses, against one strategy.
type Menu []Outcome

// Within returns the greatest probability of violation at a frequency of at most limit.
func (m Menu) Within(limit rational.Number) (violation rational.Number) {
	for _, outcome := range m {
		if outcome.Peak.Cmp(limit) <= 0 {
			violation = greater(violation, outcome.Violation)
		}
	}
	return violation
}

// Frequency returns the least worst-case frequency that breaks: zero also where a finite number of
// disturbances does.
func (m Menu) Frequency(goal model.Objective) (least rational.Number, breakable bool) {
	for _, outcome := range m {
		if goal.BrokenBy(outcome.Violation) && (!breakable || outcome.Peak.Cmp(least) < 0) {
			least, breakable = outcome.Peak, true
		}
	}
	return least, breakable
}

// Offer is a probability of violation, and its price.
type Offer struct {
	Violation, Price rational.Number
}

// Offers returns the expected costs of the finite plays or, for Omega, the expected frequencies of
// all. It drops those that another beats on both counts, and sorts the rest by price.
func (m Menu) Offers(regime model.Regime) []Offer {
	var all, kept []Offer
	for _, outcome := range m {
		if regime == model.Omega {
			all = append(all, Offer{outcome.Violation, outcome.Mean})
		} else if outcome.Peak.IsZero() {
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

// Expected returns the expected breaking point. One constraint needs no more than two plays, so it
// tries every pair. Under >= the same value is the infimum, since a play that breaks can be mixed in
// with as little weight as one likes.
func (m Menu) Expected(goal model.Objective) model.BreakingPoint {
	frequency, breakable := m.Frequency(goal)
	if !breakable {
		return model.BreakingPoint{Regime: model.Unbreakable}
	}
	var point model.BreakingPoint
	if !frequency.IsZero() {
		point.Regime = model.Omega
	}
	offers, theta := m.Offers(point.Regime), goal.Threshold()
	enough := slices.IndexFunc(offers, func(o Offer) bool { return o.Violation.Cmp(theta) >= 0 })
	point.Value = offers[enough].Price
	for _, low := range offers[:enough] {
		for _, high := range offers[enough:] {
			weight := theta.Sub(low.Violation).Div(high.Violation.Sub(low.Violation))
			if price := addProduct(low.Price, weight, high.Price.Sub(low.Price)); price.Cmp(point.Value) < 0 {
				point.Value = price
			}
		}
	}
	return point
}
