package network

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// expander finds the moves of states, for one goroutine. It allocates nothing for a state.
type expander struct {
	*program
	stride   int // that of the layout
	products products
	guards   *guardIndex

	// The state being expanded, and where its moves go.
	current model.State
	state   []uint64
	unpacker
	batch   *batch
	earning *Rewards // whose terms are being evaluated, if any

	enabled  []int     // commands, in the order of the text
	bySlot   [][]int   // the same
	led      []uint64  // the set of the synchronisations whose first slot has an enabled command
	ready    []int     // the synchronisations that can happen
	runs     []run     // by command
	computed []setting // by assignment

	outcomes, joint, spare branches
	picks, written         []int
	firstOutcome           int // of the state, in the batch
	masked                 []uint64
	remembered             int // words, over all runs
}

func newExpander(p *program, weights *weightTable) *expander {
	e := &expander{
		program: p, stride: p.layout.stride, products: products{table: weights}, guards: newGuardIndex(p.commands, p.layout.variables),
		unpacker: p.layout.newUnpacker(), bySlot: make([][]int, p.slots), led: make([]uint64, (len(p.network.Syncs)+63)/64),
		runs: make([]run, len(p.commands)), computed: make([]setting, len(p.assignments)), masked: make([]uint64, p.layout.stride),
	}
	for i := range e.runs {
		e.runs[i].state = -1
	}
	for i := range e.computed {
		e.computed[i].state = -1
	}
	return e
}

// expand adds the moves of the batch's waiting states, until it is full or has an error.
func (e *expander) expand(ctx context.Context, b *batch) {
	e.batch = b
	err := source.Catch(func() {
		for len(b.heads)*e.stride < len(b.states) && !b.full() {
			source.Raise(ctx.Err())
			e.current, e.state = model.State(b.end()), b.states[len(b.heads)*e.stride:][:e.stride]
			e.expandCurrent()
		}
	})
	if b.err = err; err != nil && !errors.Is(err, ctx.Err()) {
		b.err = fmt.Errorf("%w, in state %s", err, source.Valuation(e.layout.declared, e.values))
	}
	if e.earning != nil {
		b.err, e.earning = rewardFault{b.err, e.earning}, nil
	}
}

func (e *expander) expandCurrent() {
	b := e.batch
	e.layout.unpack(e.state, &e.unpacker)
	e.findReady()
	owner, firstMove := e.owner(), len(b.moves)
	e.firstOutcome = len(b.outcomes)
	e.outcomes.reset()
	e.earn(-1)
	for _, i := range e.ready {
		e.addMoves(i)
	}
	if e.network.Chain && len(b.moves) > firstMove+1 {
		e.mixEarnings(len(b.moves) - firstMove)
		e.mix(firstMove)
	}
	for _, holds := range e.labels {
		b.labelled = append(b.labelled, holds(e.values) != 0)
	}
	b.heads = append(b.heads, head{int32(owner), int32(len(b.moves))})
}

// findReady fills the slots with the enabled commands, and lists the synchronisations that can happen.
func (e *expander) findReady() {
	for _, c := range e.enabled {
		slot := e.commands[c].slot
		e.bySlot[slot] = e.bySlot[slot][:0]
	}
	e.enabled = e.guards.appendEnabled(e.enabled[:0], e.current, &e.unpacker)
	if len(e.guards.byValue) > 0 {
		slices.Sort(e.enabled)
	}
	for _, c := range e.enabled {
		slot := e.commands[c].slot
		if len(e.bySlot[slot]) == 0 {
			for _, i := range e.leads[slot] {
				e.led[i>>6] |= 1 << (i & 63)
			}
		}
		e.bySlot[slot] = append(e.bySlot[slot], c)
	}
	e.ready = e.ready[:0]
	for w, word := range e.led {
		for e.led[w] = 0; word != 0; word &= word - 1 {
			if i := w*64 + bits.TrailingZeros64(word); e.canHappen(&e.network.Syncs[i]) {
				e.ready = append(e.ready, i)
			}
		}
	}
}

func (e *expander) canHappen(sync *Sync) bool {
	for _, slot := range sync.Slots[1:] {
		if len(e.bySlot[slot]) == 0 {
			return false
		}
	}
	return true
}

// owner returns the player who moves. As in PRISM-games, a state without a choice needs no owner.
func (e *expander) owner() int {
	if len(e.network.Players) == 0 || len(e.ready) == 0 {
		return 0
	}
	place := func(sync *Sync) expr.Position { return e.commands[e.bySlot[sync.Slots[0]][0]].at }
	owner := Nobody
	for _, i := range e.ready {
		if sync := &e.network.Syncs[i]; owner == Nobody {
			owner = sync.Owner
		} else if sync.Owner != Nobody && sync.Owner != owner {
			expr.Fail(place(sync), "the game must be turn-based, but the players %q and %q can both move",
				e.network.Players[owner], e.network.Players[sync.Owner])
		}
	}
	first := &e.network.Syncs[e.ready[0]]
	several := func(slot int) bool { return len(e.bySlot[slot]) > 1 }
	if owner == Nobody && (len(e.ready) > 1 || slices.ContainsFunc(first.Slots, several)) {
		expr.Fail(place(first), "no player owns the choice between this command and others")
	}
	return max(owner, 0)
}
