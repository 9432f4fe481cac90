package prism

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/brink/brink/model"
)

// explorer builds the reachable part of a program, breadth first. It allocates nothing for a state
// beyond what the game and the store keep.
type explorer struct {
	*program
	weights
	guards    *guardIndex
	store     *store
	chain     bool
	deadlocks []model.State

	maxStates, maxTransitions, transitions int

	// The state being expanded.
	current model.State
	state   []uint64
	values  []int64
	enabled []*command
	led     []uint64 // the set of the synchronisations whose first slot has an enabled command
	ready   []*synchronisation
	moves   int

	// Buffers for its moves.
	outcomes, joint, spare branches
	picks, written         []int
	next                   []uint64
	row                    []model.Entry
}

func newExplorer(p *program, maxStates int) *explorer {
	e := &explorer{
		program: p, weights: newWeights(model.NewBuilder(p.players...)),
		guards: newGuardIndex(p.commands, p.variables), store: newStore(p.stride), chain: p.isChain(),
		maxStates: min(maxStates, maxStateNumber), maxTransitions: transitionsPerState * max(min(maxStates, maxStateNumber), DefaultMaxStates),
		state: make([]uint64, p.stride), next: make([]uint64, p.stride),
		values: make([]int64, len(p.variables)), led: make([]uint64, (len(p.syncs)+63)/64),
	}
	if maxStates <= 0 {
		e.maxStates = min(DefaultMaxStates, defaultMaxStateWords/p.stride)
	}
	for i := range p.syncs {
		p.syncs[i].id = e.builder.Action(p.syncs[i].action, 0)
	}
	return e
}

// explore expands every state that can be reached from the initial one.
func (e *explorer) explore(ctx context.Context, initial []int64, progress func(string)) error {
	const statesPerPoll, reportEvery = 256, 500 * time.Millisecond
	e.store.number(e.pack(initial))
	reported := time.Now()
	var interrupted error
	err := catch(func() {
		for ; int(e.current) < e.store.count; e.current++ {
			if e.current%statesPerPoll == 0 {
				if interrupted = ctx.Err(); interrupted != nil {
					return
				}
				if progress != nil && time.Since(reported) > reportEvery {
					progress(fmt.Sprintf("building: %d states", e.store.count))
					reported = time.Now()
				}
			}
			e.expand()
		}
	})
	if err != nil {
		return inState(err, e.describe(e.values))
	}
	return interrupted
}

func (e *explorer) expand() {
	copy(e.state, e.store.state(e.current))
	e.unpack(e.state, e.values)
	e.findReady()
	e.builder.AddState(e.owner())
	e.outcomes.reset()
	e.moves = 0
	for _, sync := range e.ready {
		e.addMoves(sync)
	}
	if len(e.ready) == 0 {
		e.deadlocks = append(e.deadlocks, e.current)
	} else if e.chain {
		e.mix()
	}
}

// findReady fills the slots with the enabled commands, and lists the synchronisations that can happen.
func (e *explorer) findReady() {
	for _, c := range e.enabled {
		c.slot.enabled = c.slot.enabled[:0]
	}
	e.enabled = e.guards.appendEnabled(e.enabled[:0], e.current, e.values)
	if len(e.guards.byValue) > 0 {
		slices.SortFunc(e.enabled, func(x, y *command) int { return cmp.Compare(x.number, y.number) })
	}
	for _, c := range e.enabled {
		if c.slot.enabled = append(c.slot.enabled, c); len(c.slot.enabled) == 1 {
			for _, i := range c.slot.leads {
				e.led[i>>6] |= 1 << (i & 63)
			}
		}
	}
	e.ready = e.ready[:0]
	for w, word := range e.led {
		for e.led[w] = 0; word != 0; word &= word - 1 {
			if sync := &e.syncs[w*64+bits.TrailingZeros64(word)]; !slices.ContainsFunc(sync.slots, (*slot).blocks) {
				e.ready = append(e.ready, sync)
			}
		}
	}
}

func (s *slot) blocks() bool { return len(s.enabled) == 0 }

// owner returns the player who moves. As in PRISM-games, a state without a choice needs no owner.
func (e *explorer) owner() int {
	if len(e.players) == 0 || len(e.ready) == 0 {
		return 0
	}
	owner := nobody
	for _, sync := range e.ready {
		if owner == nobody {
			owner = sync.owner
		} else if sync.owner != nobody && sync.owner != owner {
			fail(sync.slots[0].enabled[0].at, "the game must be turn-based, but the players %q and %q can both move",
				e.players[owner], e.players[sync.owner])
		}
	}
	first := e.ready[0]
	if owner == nobody && (len(e.ready) > 1 || slices.ContainsFunc(first.slots, func(s *slot) bool { return len(s.enabled) > 1 })) {
		fail(first.slots[0].enabled[0].at, "no player owns the choice between this command and others")
	}
	return max(owner, 0)
}

func (e *explorer) failSize() {
	const advice = "; if it is finite, raise the limit with --max-states"
	switch {
	case e.store.count > e.maxStates:
		failLimit(e.syntax.at, "the model has more than %d states%s", e.maxStates, advice)
	case e.transitions > e.maxTransitions:
		failLimit(e.syntax.at, "the model has more than %d transitions%s", e.maxTransitions, advice)
	}
	failLimit(e.syntax.at, "one state has more than %d moves or outcomes", maxRowWords)
}
