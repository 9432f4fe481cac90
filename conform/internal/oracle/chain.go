package oracle

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/brink/brink/rational"
)

// Set is a set of nodes.
type Set uint64

// Has reports whether a target is a node of the set.
func (s Set) Has(target int) bool { return target >= 0 && s>>target&1 == 1 }

// All yields the nodes in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.first()); {
			rest &= rest - 1
		}
	}
}

func (s Set) first() int { return bits.TrailingZeros64(uint64(s)) }

// rank returns how many nodes of the set lie below node.
func (s Set) rank(node int) int { return bits.OnesCount64(uint64(s) & (1<<node - 1)) }

func targets(edges []Edge) (nodes Set) {
	for _, edge := range edges {
		if edge.To >= 0 {
			nodes |= 1 << edge.To
		}
	}
	return nodes
}

// chain is a Markov chain: one move for each node. A move without edges stops the run.
type chain []Move

// closure returns what each of the nodes can reach, itself included.
func (c chain) closure(nodes Set) (reach [maxNodes]Set) {
	for i := range nodes.All() {
		reach[i] = 1<<i | targets(c[i].Edges)
	}
	for via := range nodes.All() { // Warshall's transitive closure
		for i := range nodes.All() {
			if reach[i].Has(via) {
				reach[i] |= reach[via]
			}
		}
	}
	return reach
}

// classes returns the recurrent classes among nodes, a set that the chain does not leave for
// another node.
func (c chain) classes(nodes Set) []Set {
	reach := c.closure(nodes)
	var stopping Set
	for i := range nodes.All() {
		if len(c[i].Edges) == 0 || slices.ContainsFunc(c[i].Edges, func(e Edge) bool { return e.To < 0 }) {
			stopping |= 1 << i
		}
	}
	var classes []Set
	for i := range nodes.All() {
		recurrent := reach[i]&stopping == 0 && reach[i].first() == i
		for j := range reach[i].All() {
			recurrent = recurrent && reach[j] == reach[i]
		}
		if recurrent {
			classes = append(classes, reach[i])
		}
	}
	return classes
}

// visits holds, for each two nodes of a set, how often on average a run from the first is in the
// second before it leaves the set.
type visits struct {
	nodes  Set
	matrix []rational.Number
	size   int
}

// visitsWithin inverts I − P on nodes, in place, by Gauss and Jordan. It requires that almost every
// run leaves nodes, and then no pivot is zero.
func (c chain) visitsWithin(nodes Set) visits {
	n := bits.OnesCount64(uint64(nodes))
	a := make([]rational.Number, n*n)
	for i := range nodes.All() {
		row := a[nodes.rank(i)*n:]
		row[nodes.rank(i)] = rational.One()
		for _, edge := range c[i].Edges {
			if nodes.Has(edge.To) {
				row[nodes.rank(edge.To)] = row[nodes.rank(edge.To)].Sub(edge.Probability)
			}
		}
	}
	for p := range n {
		pivot := a[p*n : p*n+n]
		scale := pivot[p].Inv()
		pivot[p] = rational.One()
		for j := range pivot {
			pivot[j] = addProduct(rational.Number{}, pivot[j], scale)
		}
		for i := range n {
			row := a[i*n : i*n+n]
			if factor := row[p].Neg(); i != p && !factor.IsZero() {
				row[p] = rational.Number{}
				for j := range row {
					row[j] = addProduct(row[j], factor, pivot[j])
				}
			}
		}
	}
	return visits{nodes, a, n}
}

func (v visits) between(from, to int) rational.Number {
	return v.matrix[v.nodes.rank(from)*v.size+v.nodes.rank(to)]
}

// after returns the mean number of visits to node by a run that starts with edges.
func (v visits) after(edges []Edge, node int) (count rational.Number) {
	for _, edge := range edges {
		if v.nodes.Has(edge.To) {
			count = addProduct(count, edge.Probability, v.between(edge.To, node))
		}
	}
	return count
}

// means returns the cost and the harm per step in a recurrent class: those of a round trip from one
// of its nodes, over the length of that trip.
func (c chain) means(class Set) (cost, harm rational.Number) {
	idle := true
	for i := range class.All() {
		idle = idle && c[i].Cost == 0 && c[i].Harm.IsZero()
	}
	if idle {
		return cost, harm
	}
	home := c[class.first()]
	away := c.visitsWithin(class & (class - 1))
	cost, harm, steps := rational.Int(home.Cost), home.Harm, rational.One()
	for i := range away.nodes.All() {
		count := away.after(home.Edges, i)
		cost, harm, steps = addProduct(cost, count, rational.Int(c[i].Cost)), addProduct(harm, count, c[i].Harm), steps.Add(count)
	}
	return cost.Div(steps), harm.Div(steps)
}

// mass returns the probability of the edges that enter nodes or, if lost is set, Lost.
func mass(edges []Edge, nodes Set, lost bool) (sum rational.Number) {
	for _, edge := range edges {
		if nodes.Has(edge.To) || lost && edge.To == Lost {
			sum = sum.Add(edge.Probability)
		}
	}
	return sum
}

// addProduct returns sum + x·y, quickly where the matrices are sparse.
func addProduct(sum, x, y rational.Number) rational.Number {
	switch {
	case x.IsZero() || y.IsZero():
		return sum
	case sum.IsZero():
		return x.Mul(y)
	}
	return sum.Add(x.Mul(y))
}

func greater(x, y rational.Number) rational.Number {
	if y.Cmp(x) > 0 {
		return y
	}
	return x
}
