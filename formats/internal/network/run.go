package network

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const maxRemembered = 1 << 20 // words of distributions that one expander keeps

// run is what an expander knows of a command.
type run struct {
	// Its outcomes in one state, as a range of expander.outcomes.
	state      model.State
	first, end int
	latest     []weight // of its updates, in that state

	weights []weight // of its updates, for each of the keys in turn
	keys    *store   // the values of the variables that its probabilities read; nil if they read none
}

// setting is the result of an assignment in one state, as the bits of a field.
type setting struct {
	state model.State
	field uint64
}

// evaluate finds the outcomes of a command in the current state, unless that is done.
func (e *expander) evaluate(number int) *run {
	r := &e.runs[number]
	if r.state == e.current {
		return r
	}
	c, weights := e.commands[number], r.weights
	if c.reads != nil || weights == nil {
		weights = e.distribution(c, r)
	}
	r.state, r.first, r.latest = e.current, len(e.outcomes.weights), weights
	for i, w := range weights {
		if w != impossible {
			e.apply(&c.updates[i], e.outcomes.add(w, e.stride))
		}
	}
	if r.end = len(e.outcomes.weights); len(e.outcomes.flips) > maxRowWords {
		e.failWidth(c.at)
	}
	return r
}

// distribution returns the weights of the updates. They are computed once for each valuation of the
// variables that they read, as far as there is room.
func (e *expander) distribution(c *command, r *run) []weight {
	if c.reads == nil {
		r.weights = e.weigh(c, nil)
		return r.weights
	}
	if r.keys == nil || e.remembered > maxRemembered && r.keys.count > batchStates/len(c.updates) {
		if r.keys != nil {
			e.remembered -= len(r.keys.words) + len(r.weights)
		}
		r.keys, r.weights = newStore(e.stride), nil
	}
	for w, mask := range c.reads {
		e.masked[w] = e.state[w] & mask
	}
	first := int(r.keys.number(e.masked, hashOf(e.masked))) * len(c.updates)
	if first == len(r.weights) {
		r.weights = e.weigh(c, r.weights)
		e.remembered += e.stride + len(c.updates)
	}
	return r.weights[first:][:len(c.updates)]
}

// weigh appends the probabilities of the updates, and checks that they are a distribution.
func (e *expander) weigh(c *command, weights []weight) []weight {
	var sum rational.Number
	weights = slices.Grow(weights, len(c.updates))
	for i := range c.updates {
		p := c.updates[i].probability.Exact()(e.values)
		if p.Sign() < 0 {
			expr.Fail(c.at, "the probability %s is negative", p.Short())
		}
		sum, weights = sum.Add(p), append(weights, e.products.table.intern(c.at, p))
		expr.CheckSize(c.at, sum.BitLen())
	}
	if !sum.IsOne() {
		e.recoverRow(c, weights[len(weights)-len(c.updates):])
	}
	return weights
}

// recoverRow replaces weights that do not sum to 1 by the fractions that they were rounded from.
func (e *expander) recoverRow(c *command, weights []weight) {
	row := make([]rounded.Number, len(weights))
	for i, u := range c.updates {
		if row[i].Value = e.products.table.number(weights[i]); u.probability.Text != "" {
			row[i] = rounded.Written(u.probability.Text, row[i].Value)
		} else if u.probability.Decimal {
			row[i] = rounded.Computed(row[i].Value)
		}
	}
	e.batch.recovery.Off = e.noRecovery
	values, err := e.batch.recovery.Row(row)
	if err != nil {
		expr.Fail(c.at, "%w", err)
	}
	for i, p := range values {
		weights[i] = e.products.table.intern(c.at, p)
	}
}

// apply writes into flips, which starts as zero, the bits of the state that an update changes.
func (e *expander) apply(u *update, flips []uint64) {
	for _, p := range u.patches {
		flips[p.word] = e.state[p.word]&p.clear ^ p.set
	}
	for i := range u.assignments {
		a := &u.assignments[i]
		result := &e.computed[a.number]
		if result.state != e.current {
			value := a.value(e.values)
			if !a.variable.allows(value) {
				e.failRange(a, value)
			}
			*result = setting{e.current, a.variable.field(value)}
		}
		flips[a.variable.word] ^= result.field
	}
}
