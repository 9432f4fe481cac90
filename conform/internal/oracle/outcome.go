package oracle

import (
	"slices"

	"github.com/brink/brink/rational"
)

// unreached is the pick of a play in a node that it never visits.
const unreached = -1

// Class is a recurrent class of a play.
type Class struct {
	Nodes       Set
	Probability rational.Number // of ending up in it
	Frequency   rational.Number
	Harm        rational.Number // per step
}

// Outcome is what comes of one pure memoryless play of both sides.
type Outcome struct {
	play      []int
	Classes   []Class
	visited   Set
	Violation rational.Number // the harm, unless Infinite gives a sign
	Infinite  int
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
	result := Outcome{play: play, visited: transient, Violation: g.Outset.Add(mass(g.Start, 0, true))}
	for _, nodes := range c.classes(transient) {
		transient &^= nodes
		frequency, harm := c.means(nodes)
		result.Classes = append(result.Classes, Class{nodes, mass(g.Start, nodes, false), frequency, harm})
	}
	visits := c.visitsWithin(transient)
	for i := range transient.All() {
		count := visits.after(g.Start, i)
		result.Cost = addProduct(result.Cost, count, rational.Int(c[i].Cost))
		result.Violation = addProduct(result.Violation, count, c[i].Harm.Add(mass(c[i].Edges, 0, true)))
		for k, class := range result.Classes {
			result.Classes[k].Probability = addProduct(class.Probability, count, mass(c[i].Edges, class.Nodes, false))
		}
	}
	for _, class := range result.Classes {
		result.Mean = addProduct(result.Mean, class.Probability, class.Frequency)
		result.Peak = greater(result.Peak, class.Frequency)
		harm := result.harm().Plus(class.Probability, g.Endless(c[class.Nodes.first()].Contrary))
		result.Violation, result.Infinite = harm.Number, harm.Infinite
	}
	return result
}

func (o Outcome) harm() Harm { return Harm{o.Violation, o.Infinite} }

// frequency returns the least frequency at which an adversary comes as near as it likes to the harm of
// the play. For an infinite harm it needs one class only, and one that earns it can leave in the end.
func (o Outcome) frequency() rational.Number {
	least := o.Peak
	for _, class := range o.Classes {
		if o.Infinite > 0 && class.Harm.Sign() > 0 {
			return rational.Number{}
		} else if o.Infinite > 0 && class.Frequency.Cmp(least) < 0 {
			least = class.Frequency
		}
	}
	return least
}
