package proofs

import (
	"cmp"
	"context"
	"slices"
)

// side says which way the inequalities point.
type side int

const (
	upper side = 1  // a guard: the vector is at least the adversary's payoff
	lower side = -1 // an attack: it is at most that
)

// holds reports whether x ≥ y for an upper vector, and x ≤ y for a lower one.
func (d side) holds(x, y Fraction) bool { return x.cmp(y)*int(d) >= 0 }

func (d side) String() string {
	if d == upper {
		return "≥"
	}
	return "≤"
}

// terms say how disturbances enter the payoff that a vector bounds.
type terms int

const (
	unlimited terms = iota // they are free
	vanishing              // they are free, but their frequency is 0 (guards only)
	capped                 // they are free, but their frequency is below a cap (guard), or at most that (attack)
	budgeted               // they use up a budget
	paid                   // their total cost is subtracted
	averaged               // their frequency is subtracted
)

// bound is the statement that a witness bounds a payoff in every node: gain for a violation, less
// whatever the terms subtract.
type bound struct {
	side   side
	terms  terms
	gain   Fraction
	policy Policy
	cap    Fraction                      // if capped
	after  func(cost int64) [][]Fraction // if budgeted: the layers to which a disturbance can lead
}

// inspection is a bound and its witness, with every list at full length.
type inspection struct {
	*graph
	bound
	values, bias []Fraction
	levels       []int32
	endless      Fraction // what a run gains that is never decided
}

// verify proves a bound from a witness, and returns its values.
func (g *graph) verify(b bound, w *Witness) ([]Fraction, error) {
	if w == nil {
		return nil, reject("shape", "the witness is missing")
	}
	in := inspection{graph: g, bound: b}
	var errs [4]error
	unit := one
	if g.second {
		unit = b.gain
	}
	in.values, errs[0] = w.Values.numbers(len(g.nodes), unit)
	in.bias, errs[1] = w.Bias.numbers(len(g.nodes), unit)
	in.levels, errs[2] = g.integers(w.Levels)
	in.policy, errs[3] = g.integers(b.policy)
	if !g.path.EndlessWins {
		in.endless = b.gain
	}
	err := cmp.Or(errs[:]...)
	for s := 0; s < len(g.nodes) && err == nil; s++ {
		err = cmp.Or(context.Cause(g.ctx), in.node(s))
	}
	return in.values, err
}

// integers returns a list with an entry for each node. An empty list is zero everywhere.
func (g *graph) integers(list []int32) ([]int32, error) {
	if len(list) == 0 {
		return make([]int32, len(g.nodes)), nil
	}
	if len(list) != len(g.nodes) {
		return nil, reject("shape", "a list has %d entries for %d nodes", len(list), len(g.nodes))
	}
	return list, nil
}

func (in *inspection) node(s int) error {
	if n := &in.nodes[s]; len(n.moves) == 0 {
		pays := zero
		if in.path.Lost.Has(n.state) {
			pays = in.gain
		}
		if !in.side.holds(in.values[s], pays) {
			return in.rejectAt(n.place, "sink", "its value %v is not %v %v, which it pays", in.values[s], in.side, pays)
		}
		return nil
	}
	moves, err := in.inPlay(s, in.side, in.policy[s])
	for _, m := range moves {
		if err := cmp.Or(in.step(s, m), in.staying(s, m)); err != nil {
			return err
		}
	}
	return err
}

// inPlay returns the moves that can be taken in s once one side follows its policy.
func (g *graph) inPlay(s int, d side, pick int32) ([]move, error) {
	n, picked := &g.nodes[s], -1
	if pick != 0 {
		if pick < 0 || int(pick) > len(g.names) {
			return nil, g.rejectAt(n.place, "policy", "there is no move number %d", pick)
		}
		if picked = slices.IndexFunc(n.moves, func(m move) bool { return m.name == g.names[pick-1] }); picked < 0 {
			return nil, g.rejectAt(n.place, "policy", "it has no move %.40q", g.names[pick-1])
		}
		if m := n.moves[picked]; (n.controlled && m.cost == 0) != (d == upper) {
			return nil, g.rejectAt(n.place, "policy", "%v is for the other side to pick", m)
		}
	}
	var moves []move
	for i, m := range n.moves {
		if i == picked || m.cost == 0 && picked < 0 || m.cost > 0 && d == upper {
			moves = append(moves, m)
		}
	}
	return moves, nil
}

// step tests that a move cannot raise an upper vector, or lower a lower one, in expectation.
func (in *inspection) step(s int, m move) error {
	vectors := [][]Fraction{in.values}
	if in.terms == budgeted && m.cost > 0 {
		if vectors = in.after(m.cost); len(vectors) == 0 && in.side == lower {
			return in.rejectAt(in.nodes[s].place, "budget", "%v costs %d, which is more than is left", m, m.cost)
		}
	}
	for _, vector := range vectors {
		next := mean(m.branches, vector)
		if in.terms == paid {
			next = next.minus(integer(m.cost))
		}
		if !in.side.holds(in.values[s], next) {
			return in.rejectAt(in.nodes[s].place, "step", "its value %v is not %v %v, which %v yields", in.values[s], in.side, next, m)
		}
	}
	return nil
}

// staying tests that a run that takes a move for ever pays what the vector says. The value is
// constant on an end component, so all of its nodes fall under the same case.
func (in *inspection) staying(s int, m move) error {
	covered := in.side.holds(in.values[s], in.endless)
	switch {
	case covered && in.side == upper:
		return nil // whatever the terms subtract only helps
	case in.terms == averaged:
		return in.rate(s, m, in.endless.minus(in.values[s]))
	case in.terms == capped && (in.side == upper || covered):
		return in.rate(s, m, in.cap)
	case covered, m.cost > 0 && in.terms != unlimited && in.terms != capped, descends(m, in.levels, s):
		return nil
	}
	return in.rejectAt(in.nodes[s].place, "progress", "its value %v is not %v %v, which an endless run pays, "+
		"and %v has no successor below level %d", in.values[s], in.side, in.endless, m, in.levels[s])
}

// rate tests that a move lies in no end component, or in one whose frequency is bounded by f.
func (in *inspection) rate(s int, m move, f Fraction) error {
	if descends(m, in.levels, s) {
		return nil
	}
	if !stays(m, in.levels, s) {
		return in.rejectAt(in.nodes[s].place, "level", "%v neither stays on level %d nor has a successor below", m, in.levels[s])
	}
	if drift := integer(m.cost).plus(mean(m.branches, in.bias)).minus(in.bias[s]); !in.side.holds(drift, f) {
		return in.rejectAt(in.nodes[s].place, "rate", "the cost of %v plus the change in bias is %v, which is not %v %v", m, drift, in.side, f)
	}
	return nil
}

func descends(m move, levels []int32, s int) bool {
	return slices.ContainsFunc(m.branches, func(b branch) bool { return levels[b.to] < levels[s] })
}

func stays(m move, levels []int32, s int) bool {
	return !slices.ContainsFunc(m.branches, func(b branch) bool { return levels[b.to] != levels[s] })
}
