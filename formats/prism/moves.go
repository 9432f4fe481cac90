package prism

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const maxRowWords = 1 << 22 // in the outcomes of one move, or the moves of one state

// branches is a list of weighted changes to a state. A change is the set of bits that it flips, so
// the changes of commands that synchronise combine by exclusive or.
type branches struct {
	weights []model.ProbabilityID
	flips   []uint64 // a state's worth of words for each weight
}

func (b *branches) reset() { b.weights, b.flips = b.weights[:0], b.flips[:0] }

// add appends a branch that changes nothing, and returns its flips.
func (b *branches) add(weight model.ProbabilityID, stride int) []uint64 {
	b.weights = append(b.weights, weight)
	for range stride {
		b.flips = append(b.flips, 0)
	}
	return b.flips[len(b.flips)-stride:]
}

// addMoves makes a move of every combination of enabled commands. As in PRISM, the first module varies fastest.
func (e *explorer) addMoves(sync *synchronisation) {
	if len(sync.slots) == 1 {
		for _, c := range sync.slots[0].enabled {
			e.evaluate(c)
			e.addMove(sync, e.outcomes.weights[c.first:c.end], e.outcomes.flips[c.first*e.stride:])
		}
		return
	}
	e.picks = append(e.picks[:0], make([]int, len(sync.slots))...)
	for more := true; more; {
		e.combine(sync)
		e.addMove(sync, e.joint.weights, e.joint.flips)
		more = false
		for i := 0; i < len(e.picks) && !more; i++ {
			if e.picks[i]++; e.picks[i] == len(sync.slots[i].enabled) {
				e.picks[i] = 0
			} else {
				more = true
			}
		}
	}
}

// evaluate finds the outcomes of a command in the current state, unless that is done.
func (e *explorer) evaluate(c *command) {
	if c.state == e.current {
		return
	}
	if c.varies || !c.weighed {
		c.weigh(e.values, &e.weights)
	}
	c.state, c.first = e.current, len(e.outcomes.weights)
	for i := range c.updates {
		if u := &c.updates[i]; u.weight != impossible {
			u.apply(e.state, e.values, e.outcomes.add(u.weight, e.stride))
		}
	}
	if c.end = len(e.outcomes.weights); len(e.outcomes.flips) > maxRowWords {
		e.failWidth(c.at)
	}
}

func (e *explorer) failWidth(at position) {
	failLimit(at, "one state has more than %d outcomes", maxRowWords/e.stride)
}

// combine leaves in e.joint the product of the outcomes of the picked commands.
func (e *explorer) combine(sync *synchronisation) {
	stride := e.stride
	e.joint.reset()
	e.joint.add(e.one, stride)
	e.written = e.written[:0]
	for i, s := range sync.slots {
		c := s.enabled[e.picks[i]]
		e.evaluate(c)
		if len(c.globals) > 0 {
			e.claimGlobals(sync, c)
		}
		if c.end-c.first == 1 {
			for base := 0; base < len(e.joint.flips); base += stride {
				flip(e.joint.flips[base:][:stride], e.outcomes.flips[c.first*stride:])
			}
			continue
		}
		if len(e.joint.flips)*(c.end-c.first) > maxRowWords {
			e.failWidth(c.at)
		}
		e.spare.reset()
		for o := c.first; o < c.end; o++ {
			for j, weight := range e.joint.weights {
				flips := e.spare.add(e.product(weight, e.outcomes.weights[o]), stride)
				flip(flips, e.joint.flips[j*stride:])
				flip(flips, e.outcomes.flips[o*stride:])
			}
		}
		e.joint, e.spare = e.spare, e.joint
	}
}

func flip(words, flips []uint64) {
	for w := range words {
		words[w] ^= flips[w]
	}
}

func (e *explorer) claimGlobals(sync *synchronisation, c *command) {
	for _, place := range c.globals {
		if slices.Contains(e.written, place) {
			fail(c.at, "two modules that synchronise on [%s] both set the global variable %s", sync.action, e.variables[place].Name)
		}
	}
	e.written = append(e.written, c.globals...)
}

// addMove numbers the successors, and hands the move over. A chain's moves are gathered in one row.
func (e *explorer) addMove(sync *synchronisation, weights []model.ProbabilityID, flips []uint64) {
	next := e.next
	for i, weight := range weights {
		var changed uint64
		for w, word := range e.state {
			next[w] = word ^ flips[i*len(next)+w]
			changed |= next[w] ^ word
		}
		target := e.current
		if changed != 0 {
			target = e.store.number(next)
		}
		e.row = append(e.row, model.Entry{Target: target, Probability: weight})
	}
	e.moves++
	e.transitions += len(weights)
	if e.store.count > e.maxStates || e.transitions > e.maxTransitions || max(len(e.row), e.moves) > maxRowWords {
		e.failSize()
	}
	if !e.chain {
		e.flush(sync.id)
	}
}

func (e *explorer) flush(action model.ActionID) {
	if err := e.builder.AddMove(action, e.row); err != nil {
		fail(e.syntax.at, "%w", err)
	}
	e.row = e.row[:0]
}

// mix makes one move of all that a state of a chain can do, each with the same weight.
func (e *explorer) mix() {
	action := e.ready[0].id
	if e.moves > 1 {
		share := e.probability(rational.New(1, int64(e.moves)))
		for i := range e.row {
			e.row[i].Probability = e.product(share, e.row[i].Probability)
		}
		if slices.ContainsFunc(e.ready, func(sync *synchronisation) bool { return sync.id != action }) {
			action = e.builder.Action("", 0)
		}
	}
	e.flush(action)
}
