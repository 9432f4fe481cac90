package network

import (
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const (
	batchStates = 1024
	batchWords  = 1 << 18 // a batch takes no further state once its rows are this long
	unnumbered  = -1
)

// batch holds the moves of consecutive states. It is expanded, then numbered, then assembled, and
// belongs to one goroutine at a time.
type batch struct {
	first  int
	states []uint64 // packed; those that have no head yet await expansion

	heads    []head
	moves    []move
	outcomes []outcome
	labelled []bool            // for each state, whether it has each label
	earned   []rational.Number // for each state and then each of its moves, a value for each reward structure
	averaged []int             // the structures in which a mean has hidden a difference
	recovery rounded.Recovery

	// The targets of the unnumbered outcomes, in order, all of which are at or after numbered.
	successors []uint64
	hashes     []uint32
	numbered   int

	err      error         // what stopped the expansion
	expanded chan struct{} // signalled by a helper
}

// head describes a state, whose moves end at a place in batch.moves.
type head struct{ owner, end int32 }

// move describes a row, whose outcomes end at a place in batch.outcomes.
type move struct{ sync, end int32 }

type outcome struct {
	target model.State
	weight weight
}

func (b *batch) reset(first int) {
	*b = batch{
		first: first, heads: b.heads[:0], moves: b.moves[:0], outcomes: b.outcomes[:0],
		labelled: b.labelled[:0], earned: b.earned[:0],
		successors: b.successors[:0], hashes: b.hashes[:0], expanded: b.expanded,
	}
}

// end returns the first state that is not expanded.
func (b *batch) end() int { return b.first + len(b.heads) }

func (b *batch) full() bool {
	return len(b.heads) >= batchStates || max(len(b.outcomes), len(b.successors), len(b.earned)) >= batchWords
}

// number gives every outcome its target.
func (b *batch) number(s *store) {
	const ahead = 32
	outcomes, next := b.outcomes[b.numbered:], 0
	for i := range outcomes {
		if outcomes[i].target != unnumbered {
			continue
		}
		if next%ahead == 0 {
			s.prefetch(b.hashes[next:min(next+ahead, len(b.hashes))])
		}
		outcomes[i].target = s.number(b.successors[next*s.stride:][:s.stride], b.hashes[next])
		next++
	}
	b.numbered, b.successors, b.hashes = len(b.outcomes), b.successors[:0], b.hashes[:0]
}
