package arena

import "sync"

// Reverse is the arena's graph read backwards.
type Reverse struct {
	Owner []State // by move
	first []int32
	moves []Move
}

type lazyReverse struct {
	once sync.Once
	Reverse
}

// Into returns the moves that have a branch to s.
func (r *Reverse) Into(s State) []Move { return r.moves[r.first[s]:r.first[s+1]] }

// Reverse returns the reversed graph, which is built on first use.
func (a *Arena) Reverse() *Reverse {
	r := &a.reverse.Reverse
	a.reverse.once.Do(func() {
		r.Owner, r.moves = make([]State, a.NumMoves()), make([]Move, len(a.Target))
		r.first = make([]int32, a.NumStates()+2)
		for _, t := range a.Target {
			r.first[t+2]++
		}
		for i := 2; i < len(r.first); i++ {
			r.first[i] += r.first[i-1]
		}
		for s := range State(a.NumStates()) {
			for m, end := a.Moves(s); m < end; m++ {
				r.Owner[m] = s
				for _, t := range a.Targets(m) {
					r.moves[r.first[t+1]] = m
					r.first[t+1]++
				}
			}
		}
	})
	return r
}
