// Package sketch is a test case in a form that is easy to edit, for generators and shrinkers.
package sketch

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Sketch is a game, an objective and, for an evaluation, a strategy.
type Sketch struct {
	States  []State
	Initial Distribution

	Form      Form
	Threshold rational.Number // the harm to Player 1, as the oracle counts it, at which the objective tips
	Strict    bool
	// Query and Budget belong to the form Written. The query's atoms are made by Label, its rewards are
	// Time, and its goal is the label "goal".
	Query  model.Query
	Budget Budget

	Evaluation bool // else a synthesis, which ignores the strategy
	Modes      int  // beyond the initial one
	Updates    []Update
}

// State holds its moves, and what the strategy does in it.
type State struct {
	Name      string
	Opponent  bool
	Goal, Bad bool
	Labels    []string // beside those two; replaced, and never changed
	Reward    rational.Number
	Moves     []Move
	// Choices is indexed by mode, and then by the cost so far. The strategy is silent in a mode that
	// is absent or empty.
	Choices [][]Choice
}

// Move is an action or, at a positive cost, a disturbance.
type Move struct {
	Name   string
	Cost   int64
	To     Distribution
	Reward rational.Number
}

// Distribution weighs states, by their places; a state may repeat.
type Distribution []Share

// Choice weighs actions, by their places among the moves of a state.
type Choice = Distribution

// Share is one outcome of a distribution.
type Share struct {
	Index       int
	Probability rational.Number
}

// Certain returns the distribution with one outcome.
func Certain(index int) Distribution { return Distribution{{index, rational.One()}} }

// Coin returns the distribution that gives heads with probability p, and otherwise tails.
func Coin(p rational.Number, heads, tails int) Distribution {
	return Distribution{{heads, p}, {tails, rational.One().Sub(p)}}
}

// Replace returns d with the outcome index replaced by a distribution, and with no repetitions.
func (d Distribution) Replace(index int, by Distribution) (result Distribution) {
	for _, share := range d {
		if share.Index != index {
			result = result.add(share.Index, share.Probability)
			continue
		}
		for _, part := range by {
			result = result.add(part.Index, share.Probability.Mul(part.Probability))
		}
	}
	return result
}

func (d Distribution) add(index int, p rational.Number) Distribution {
	for i := range d {
		if d[i].Index == index {
			d[i].Probability = d[i].Probability.Add(p)
			return d
		}
	}
	return append(d, Share{index, p})
}

// Without returns d on the condition that the outcome is not index; nil if it always is.
func (d Distribution) Without(index int) (result Distribution) {
	var rest rational.Number
	for _, share := range d {
		if share.Index != index {
			result, rest = result.add(share.Index, share.Probability), rest.Add(share.Probability)
		}
	}
	for i := range result {
		result[i].Probability = result[i].Probability.Div(rest)
	}
	return result
}

// renumber returns d with each outcome i moved to places[i].
func (d Distribution) renumber(places []int) (result Distribution) {
	for _, share := range d {
		result = result.add(places[share.Index], share.Probability)
	}
	return result
}

// Actions returns the places of the moves that are not disturbances.
func (s State) Actions() (places []int) {
	for i, move := range s.Moves {
		if move.Cost == 0 {
			places = append(places, i)
		}
	}
	return places
}

// Clone returns a copy in which any field can be assigned. Distributions are shared, so they are
// replaced and never changed.
func (k *Sketch) Clone() *Sketch {
	c := *k
	c.States, c.Updates = slices.Clone(k.States), slices.Clone(k.Updates)
	for i := range c.States {
		s := &c.States[i]
		s.Moves, s.Choices = slices.Clone(s.Moves), slices.Clone(s.Choices)
		for mode := range s.Choices {
			s.Choices[mode] = slices.Clone(s.Choices[mode])
		}
	}
	return &c
}

// EachDistribution visits the initial distribution and that of each move.
func (k *Sketch) EachDistribution(visit func(*Distribution)) {
	visit(&k.Initial)
	for _, s := range k.States {
		for m := range s.Moves {
			visit(&s.Moves[m].To)
		}
	}
}

// EachChoice visits the choices in all modes, at all costs.
func (s State) EachChoice(visit func(*Choice)) {
	for _, steps := range s.Choices {
		for i := range steps {
			visit(&steps[i])
		}
	}
}

// Arrange keeps the listed states, in that order. It requires that they lead to no other.
func (k *Sketch) Arrange(order []int) {
	places := slices.Repeat([]int{-1}, len(k.States))
	states := make([]State, len(order))
	for place, s := range order {
		places[s], states[place] = place, k.States[s]
	}
	k.States = states
	k.EachDistribution(func(d *Distribution) { *d = d.renumber(places) })
	for u, update := range k.Updates {
		if update.Entered == nil {
			continue
		}
		k.Updates[u].Entered = []int{}
		for _, s := range update.Entered {
			if places[s] >= 0 {
				k.Updates[u].Entered = append(k.Updates[u].Entered, places[s])
			}
		}
	}
}

// Arrange keeps the listed moves, in that order. It requires that the strategy uses no other.
func (s *State) Arrange(order []int) {
	places := make([]int, len(s.Moves))
	moves := make([]Move, len(order))
	for place, m := range order {
		places[m], moves[place] = place, s.Moves[m]
	}
	s.Moves = moves
	s.EachChoice(func(c *Choice) { *c = c.renumber(places) })
}

// Prune drops the states that no run visits, unless the objective needs their label.
func (k *Sketch) Prune() {
	kept := make([]bool, len(k.States))
	var queue []int
	visit := func(d Distribution) {
		for _, share := range d {
			if !kept[share.Index] {
				kept[share.Index], queue = true, append(queue, share.Index)
			}
		}
	}
	visit(k.Initial)
	for i, s := range k.States {
		if s.Goal && forms[k.Form].goal || s.Bad && forms[k.Form].bad {
			visit(Certain(i))
		}
	}
	for next := 0; next < len(queue); next++ {
		for _, move := range k.States[queue[next]].Moves {
			visit(move.To)
		}
	}
	slices.Sort(queue)
	k.Arrange(queue)
}

// Plain reports whether the sketch keeps to what the paper has: reachability or safety, unit costs,
// and a pure memoryless strategy that is silent at no choice.
func (k *Sketch) Plain() bool {
	for _, s := range k.States {
		if slices.ContainsFunc(s.Moves, func(m Move) bool { return m.Cost > 1 }) {
			return false
		}
		if k.Evaluation && !s.Opponent && len(s.Actions()) > 1 &&
			(len(s.Choices) != 1 || len(s.Choices[0]) != 1 || len(s.Choices[0][0]) != 1) {
			return false
		}
	}
	return k.Form <= Safe && k.Modes == 0
}
