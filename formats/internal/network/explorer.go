package network

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/brink/brink/formats/internal/source"
)

const (
	smallestShare = 48 // states that are worth a helper's while
	mostHelpers   = 4  // more would wait for the numbering
	mostPending   = 8
	reportEvery   = 500 * time.Millisecond
)

// explorer finds the reachable states of a program, breadth first.
//
// It numbers the states itself, in order, so the result does not depend on timing. Helpers expand
// shares of a wide frontier meanwhile, and one more goroutine assembles the game.
type explorer struct {
	program *program
	limits  limits
	weights *weightTable
	store   *store
	own     *expander

	open        *batch   // expanded and numbered; all the states before its end are
	pending     []*batch // with helpers, in order
	claimed     int      // the end of the last of those
	transitions int

	helpers           int
	jobs, done, spare chan *batch
	running           sync.WaitGroup
}

// explore hands the states that can be reached from the initial one to the assembler, and returns them.
func explore(ctx context.Context, a *assembler, initial []int64, limits limits, progress func(string)) ([]uint64, error) {
	p := a.program
	x := &explorer{
		program: p, limits: limits, weights: a.weights, store: newStore(p.layout.stride), own: newExpander(p, a.weights),
		jobs: make(chan *batch, mostPending), done: make(chan *batch, mostPending), spare: make(chan *batch, 3*mostPending),
	}
	start := p.layout.pack(initial)
	x.store.number(start, hashOf(start))
	x.open = x.newBatch(0)

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var refused error
	x.running.Go(func() {
		for b := range x.done {
			if refused == nil {
				if refused = source.Catch(func() { a.add(b) }); refused != nil {
					cancel()
				}
			}
			x.recycle(b)
		}
	})
	err := x.run(ctx, progress)
	close(x.jobs)
	close(x.done)
	x.running.Wait()
	return x.store.words, cmp.Or(refused, err) // a refusal concerns an earlier state
}

func (x *explorer) run(ctx context.Context, progress func(string)) error {
	reported := time.Now()
	for x.open.end() < x.store.count {
		x.handOut(ctx)
		if x.advance(ctx); x.open.err != nil {
			return x.open.err
		}
		x.transitions += len(x.open.outcomes) - x.open.numbered
		x.open.number(x.store)
		if err := x.limits.check(x.program.network.At, x.store.count, x.transitions); err != nil {
			return err
		}
		if x.open.full() {
			x.replaceOpen(x.newBatch(x.open.end()))
		}
		if progress != nil && (len(x.open.heads) == 0 || len(x.pending) > 0) && time.Since(reported) > reportEvery {
			progress(fmt.Sprintf("building: %d states", x.store.count))
			reported = time.Now()
		}
	}
	x.replaceOpen(nil)
	return nil
}

// handOut gives the helpers what the frontier can spare, in parts small enough to keep all busy.
func (x *explorer) handOut(ctx context.Context) {
	x.claimed = max(x.claimed, x.open.end())
	share := min(max((x.store.count-x.open.end())/3, smallestShare), batchStates)
	for len(x.pending) < mostPending && x.claimed+share <= x.store.count {
		if x.helpers <= len(x.pending) && x.helpers < min(runtime.GOMAXPROCS(0), mostHelpers) {
			x.startHelper(ctx)
		}
		b := x.newBatch(x.claimed)
		x.claimed += share
		b.states, x.pending = x.store.states(b.first, x.claimed), append(x.pending, b)
		x.jobs <- b
	}
}

func (x *explorer) startHelper(ctx context.Context) {
	helper := newExpander(x.program, x.weights)
	x.helpers++
	x.running.Go(func() {
		for b := range x.jobs {
			helper.expand(ctx, b)
			b.expanded <- struct{}{}
		}
	})
}

// advance leaves further expanded states in the open batch. It expands those itself that no helper
// was given, or that one left when its batch was full.
func (x *explorer) advance(ctx context.Context) {
	end := x.store.count
	if len(x.pending) > 0 {
		end = x.pending[0].first
	}
	if end > x.open.end() {
		x.open.states = x.store.states(x.open.first, end)
		x.own.expand(ctx, x.open)
		return
	}
	x.replaceOpen(x.pending[0])
	x.pending = x.pending[1:]
	<-x.open.expanded
}

func (x *explorer) replaceOpen(next *batch) {
	if len(x.open.heads) > 0 {
		x.done <- x.open
	} else {
		x.recycle(x.open)
	}
	x.open = next
}

func (x *explorer) newBatch(first int) (b *batch) {
	select {
	case b = <-x.spare:
	default:
		b = &batch{expanded: make(chan struct{}, 1)}
	}
	b.reset(first)
	return b
}

func (x *explorer) recycle(b *batch) {
	select {
	case x.spare <- b:
	default:
	}
}
