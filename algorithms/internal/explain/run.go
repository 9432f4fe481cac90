package explain

import (
	"container/heap"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// likelyRun returns the likeliest path to a lost state, or to a closed component and once around
// it. If any such path has a disturbance, so has this one. For a reward, a path to the goal is the last
// resort. It returns nil if the chain has none.
func (c *chain) likelyRun() *Run {
	lost := func(s arena.State) bool {
		return c.Outcome[s] == arena.Lost || c.Outcome[s] == arena.Open && !c.EndlessWins && isSink(c.Game, c.Origin[s])
	}
	disturbed := make([]bool, c.components.Len())
	for s := range arena.State(c.NumStates()) {
		disturbed[c.components.Of[s]] = disturbed[c.components.Of[s]] || c.disturbs(s)
	}
	ends := func(at visit) bool {
		here := c.components.Of[at.state]
		return lost(at.state) || !c.EndlessWins && c.closed[here] && c.disturbs(at.state) == disturbed[here]
	}
	likeliest := func(ends func(visit) bool) []arena.State {
		if path := c.likeliestPath(c.Initial, func(at visit) bool { return ends(at) && (at.disturbed || c.disturbs(at.state)) }); path != nil {
			return path
		}
		return c.likeliestPath(c.Initial, ends)
	}
	path := likeliest(ends)
	if path == nil && c.Reward != nil {
		path = likeliest(func(at visit) bool { return c.IsWon(at.state) })
	}
	if path == nil {
		return nil
	}
	end, loopFrom := path[len(path)-1], -1
	if !lost(end) && !c.IsWon(end) {
		var next []arena.Start
		for b, last := c.Branches(c.moves[end]); b < last; b++ {
			next = append(next, arena.Start{State: c.Target[b], Probability: c.Probability(b)})
		}
		loopFrom = len(path) - 1
		path = append(path, c.likeliestPath(next, func(at visit) bool { return at.state == end })...)
	}
	run := &Run{End: c.Origin[end], LoopFrom: loopFrom}
	for i, s := range path[:len(path)-1] {
		m := c.moves[s]
		b := c.FirstBranch[m] + int32(slices.Index(c.Targets(m), path[i+1]))
		run.Steps = append(run.Steps, RunStep{c.Origin[s], c.Source[m], c.MemoryAt(s), c.chance[c.Weight[b]]})
	}
	return run
}

func (c *chain) disturbs(s arena.State) bool {
	return c.moves[s] != arena.NoMove && !c.Free(c.moves[s])
}

// visit is a state, and whether the path to it had a disturbance.
type visit struct {
	state     arena.State
	disturbed bool
}

// likeliestPath is Dijkstra's algorithm on surprise, −log p. It returns nil if no target is reached.
func (c *chain) likeliestPath(starts []arena.Start, target func(visit) bool) []arena.State {
	surprise := func(p float64) float64 { return -math.Log(max(p, math.SmallestNonzeroFloat64)) }
	none, before := visit{state: -1}, map[visit]visit{}
	var queue arrivals
	for _, start := range starts {
		heap.Push(&queue, arrival{visit{state: start.State}, none, surprise(start.Probability.Float64())})
	}
	for queue.Len() > 0 {
		at := heap.Pop(&queue).(arrival)
		if _, seen := before[at.visit]; seen {
			continue
		}
		if before[at.visit] = at.from; target(at.visit) {
			var path []arena.State
			for v := at.visit; v != none; v = before[v] {
				path = append(path, v.state)
			}
			slices.Reverse(path)
			return path
		}
		if m := c.moves[at.state]; m != arena.NoMove {
			for b, end := c.Branches(m); b < end; b++ {
				next := visit{c.Target[b], at.disturbed || !c.Free(m)}
				heap.Push(&queue, arrival{next, at.visit, at.surprise + surprise(c.chance[c.Weight[b]])})
			}
		}
	}
	return nil
}

type arrival struct {
	visit
	from     visit
	surprise float64
}

// arrivals is a heap, the least surprising first.
type arrivals []arrival

func (q arrivals) Len() int           { return len(q) }
func (q arrivals) Less(i, j int) bool { return q[i].surprise < q[j].surprise }
func (q arrivals) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *arrivals) Push(x any)        { *q = append(*q, x.(arrival)) }

func (q *arrivals) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
