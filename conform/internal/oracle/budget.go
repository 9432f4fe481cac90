package oracle

import (
	"slices"

	"github.com/brink/brink/rational"
)

// Budgets gives the harm under each budget, when Player 1 knows what is left of
// it. A disturbance leads to a smaller budget, whose values are known, so it ends the play with a
// payoff. What remains is a game in which pure memoryless strategies are optimal in all nodes at
// once; its value is the minimum over Player 1's of the maximum over the adversary's.
type Budgets struct {
	game    *Game
	plays   [][]payoff // by play and node
	allowed [][]int    // by strategy of Player 1, its plays
	values  [][]Harm   // by budget and node
}

// payoff is the harm from one node: certain, plus the value of disturbing in
// each node of stops, times the probability of stopping there.
type payoff struct {
	certain Harm
	stops   []Edge
}

// NewBudgets lists the plays of a game.
func NewBudgets(g *Game) (*Budgets, error) {
	stopped := &Game{Ending: g.Ending}
	for _, node := range g.Nodes {
		stopped.Nodes = append(stopped.Nodes, stopAtDisturbances(node))
	}
	plays, err := stopped.tuples(func(n Node) int { return len(n.Own) + len(n.Hostile) })
	if err != nil {
		return nil, err
	}
	strategies, err := g.strategies(len(plays))
	if err != nil {
		return nil, err
	}
	b := &Budgets{game: g, allowed: make([][]int, len(strategies))}
	for p, play := range plays {
		b.plays = append(b.plays, stopped.payoffs(play))
		for s, strategy := range strategies {
			if g.allows(strategy, play) {
				b.allowed[s] = append(b.allowed[s], p)
			}
		}
	}
	return b, nil
}

// strategies lists Player 1's pure memoryless strategies, each to be held against so many plays.
func (g *Game) strategies(plays int) ([][]int, error) {
	const maxPairs = 40 * maxPlays
	all, err := g.tuples(func(n Node) int { return len(n.Own) })
	if len(all)*plays > maxPairs {
		return nil, tooLarge("pairs of strategies", maxPairs)
	}
	return all, err
}

// stopAtDisturbances replaces all the disturbances of a node by one move that stops the run.
func stopAtDisturbances(node Node) Node {
	free := slices.DeleteFunc(slices.Clone(node.Hostile), func(m Move) bool { return m.Cost > 0 })
	if len(free) < len(node.Hostile) {
		free = append(free, Move{})
	}
	return Node{node.Own, free}
}

func (g *Game) payoffs(play []int) []payoff {
	c := make(chain, len(play))
	for i, pick := range play {
		c[i] = g.Nodes[i].move(pick)
	}
	transient := Set(1)<<len(c) - 1
	result, ends := make([]payoff, len(c)), make([]Harm, len(c))
	for _, class := range c.classes(transient) {
		transient &^= class
		for i := range class.All() {
			ends[i] = g.Endless(c[i].Contrary)
			result[i].certain = ends[i]
		}
	}
	visits := c.visitsWithin(transient)
	for to := range transient.All() {
		step := c[to].expectation(ends)
		for from := range transient.All() {
			count := visits.between(from, to)
			result[from].certain = result[from].certain.Plus(count, step)
			if c[to].Edges == nil && !count.IsZero() {
				result[from].stops = append(result[from].stops, Edge{to, count})
			}
		}
	}
	return result
}

// At is [Budgets.Harm] for a game in which that is finite.
func (b *Budgets) At(k int) rational.Number { return b.Harm(k).Number }

// Harm returns the harm from the start, with a budget of k.
func (b *Budgets) Harm(k int) Harm {
	return Move{Edges: b.game.Start, Harm: b.game.Outset}.expectation(b.layer(k))
}

func (b *Budgets) layer(k int) []Harm {
	for len(b.values) <= k {
		b.values = append(b.values, b.solve(b.disturbing(len(b.values))))
	}
	return b.values[k]
}

// disturbing returns the value of each node's best disturbance within a budget. Where there is none
// it is the least, which the adversary never prefers.
func (b *Budgets) disturbing(budget int) []Harm {
	best := slices.Repeat([]Harm{leastHarm}, len(b.game.Nodes))
	for i, node := range b.game.Nodes {
		for _, move := range node.Hostile {
			if move.Cost > 0 && move.Cost <= int64(budget) {
				best[i] = best[i].max(move.expectation(b.values[budget-int(move.Cost)]))
			}
		}
	}
	return best
}

func (b *Budgets) solve(disturbing []Harm) []Harm {
	values := make([]Harm, len(disturbing))
	byPlay := make([]Harm, len(b.plays))
	for i := range values {
		for p, play := range b.plays {
			byPlay[p] = play[i].certain
			for _, stop := range play[i].stops {
				byPlay[p] = byPlay[p].Plus(stop.Probability, disturbing[stop.To])
			}
		}
		for s, plays := range b.allowed {
			most := leastHarm
			for _, p := range plays {
				most = most.max(byPlay[p])
			}
			if s == 0 || most.Cmp(values[i]) < 0 {
				values[i] = most
			}
		}
	}
	return values
}

// expectation returns the harm of a move, and of what follows it.
func (m Move) expectation(values []Harm) Harm {
	sum := Harm{Number: m.Harm.Add(mass(m.Edges, 0, true))}
	for _, edge := range m.Edges {
		if edge.To >= 0 {
			sum = sum.Plus(edge.Probability, values[edge.To])
		}
	}
	return sum
}
