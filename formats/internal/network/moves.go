package network

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/rational"
)

// branches is a list of weighted changes to a state. A change is the set of bits that it flips, so
// the changes of commands that synchronise combine by exclusive or.
type branches struct {
	weights []weight
	flips   []uint64 // a state's worth of words for each weight
}

func (b *branches) reset() { b.weights, b.flips = b.weights[:0], b.flips[:0] }

// add appends a branch that changes nothing, and returns its flips.
func (b *branches) add(w weight, stride int) []uint64 {
	b.weights = append(b.weights, w)
	for range stride {
		b.flips = append(b.flips, 0)
	}
	return b.flips[len(b.flips)-stride:]
}

// addMoves makes a move of every combination of enabled commands. The first slot varies fastest.
func (e *expander) addMoves(number int) {
	sync := &e.network.Syncs[number]
	if len(sync.Slots) == 1 {
		for pick, c := range e.bySlot[sync.Slots[0]] {
			e.picks = append(e.picks[:0], pick)
			r := e.evaluate(c)
			e.addMove(number, e.outcomes.weights[r.first:r.end], e.outcomes.flips[r.first*e.stride:])
		}
		return
	}
	e.picks = append(e.picks[:0], make([]int, len(sync.Slots))...)
	for more := true; more; {
		e.combine(sync)
		e.addMove(number, e.joint.weights, e.joint.flips)
		more = false
		for i := 0; i < len(e.picks) && !more; i++ {
			if e.picks[i]++; e.picks[i] == len(e.bySlot[sync.Slots[i]]) {
				e.picks[i] = 0
			} else {
				more = true
			}
		}
	}
}

func (e *expander) failWidth(at expr.Position) {
	expr.FailLimit(at, "one state has more than %d outcomes", maxRowWords/e.stride)
}

// combine leaves in e.joint the product of the outcomes of the picked commands.
func (e *expander) combine(sync *Sync) {
	stride := e.stride
	e.joint.reset()
	e.joint.add(certain, stride)
	e.written = e.written[:0]
	for i, s := range sync.Slots {
		number := e.bySlot[s][e.picks[i]]
		c, r := e.commands[number], e.evaluate(number)
		if len(c.globals) > 0 {
			e.claimGlobals(sync, c)
		}
		if r.end-r.first == 1 {
			for base := 0; base < len(e.joint.flips); base += stride {
				flip(e.joint.flips[base:][:stride], e.outcomes.flips[r.first*stride:])
			}
			continue
		}
		if len(e.joint.flips)*(r.end-r.first) > maxRowWords {
			e.failWidth(c.at)
		}
		e.spare.reset()
		for o := r.first; o < r.end; o++ {
			for j, w := range e.joint.weights {
				flips := e.spare.add(e.products.of(c.at, w, e.outcomes.weights[o]), stride)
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

func (e *expander) claimGlobals(sync *Sync, c *command) {
	for _, place := range c.globals {
		if slices.Contains(e.written, place) {
			expr.Fail(c.at, "two modules that synchronise on [%s] both set the global variable %s", sync.Action, e.layout.variables[place].Name)
		}
	}
	e.written = append(e.written, c.globals...)
}

// addMove adds a row to the batch. A loop needs no numbering.
func (e *expander) addMove(sync int, weights []weight, flips []uint64) {
	b, stride := e.batch, e.stride
	for i, w := range weights {
		var changed uint64
		first := len(b.successors)
		for place, word := range flips[i*stride:][:stride] {
			b.successors = append(b.successors, e.state[place]^word)
			changed |= word
		}
		if changed == 0 {
			b.successors, b.outcomes = b.successors[:first], append(b.outcomes, outcome{e.current, w})
			continue
		}
		b.hashes, b.outcomes = append(b.hashes, hashOf(b.successors[first:])), append(b.outcomes, outcome{unnumbered, w})
	}
	b.moves = append(b.moves, move{int32(sync), int32(len(b.outcomes))})
	if len(e.rewards) > 0 {
		e.earn(sync)
	}
	if (len(b.outcomes)-e.firstOutcome)*max(stride, len(e.rewards)) > maxRowWords {
		e.failWidth(e.commands[e.bySlot[e.network.Syncs[sync].Slots[0]][0]].at)
	}
}

// mix makes one move of all that a state of a chain can do, each with the same weight.
func (e *expander) mix(firstMove int) {
	b, at := e.batch, e.network.At
	moves := b.moves[firstMove:]
	share := e.products.table.intern(at, rational.New(1, int64(len(moves))))
	for i := e.firstOutcome; i < len(b.outcomes); i++ {
		b.outcomes[i].weight = e.products.of(at, share, b.outcomes[i].weight)
	}
	sync := moves[0].sync
	if slices.ContainsFunc(moves, func(m move) bool { return e.network.Syncs[m.sync].Action != e.network.Syncs[sync].Action }) {
		sync = int32(len(e.network.Syncs))
	}
	b.moves = append(b.moves[:firstMove], move{sync, int32(len(b.outcomes))})
}
