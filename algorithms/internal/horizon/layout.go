package horizon

import (
	"cmp"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// A vector is kept for each tick that a move may take.
const longestMove = 64

// measure finds how long each move takes. It reports false if one takes too long, or if the strategy
// mixes moves that differ in it.
func (g *Game) measure(strategy *model.Strategy) bool {
	a := g.Arena
	if g.ticks, g.longest = arena.Filled(a.NumMoves(), int32(1)), 1; g.clock.Rewards() == nil {
		return true
	}
	for s, origin := range a.Origin {
		for m, end := a.Moves(arena.State(s)); m < end; m++ {
			for i, share := range played(a, strategy, arena.State(s), m) {
				ticks := min(g.clock.Ticks(origin, share.Move), g.limit+1)
				if ticks > longestMove || i > 0 && int32(ticks) != g.ticks[m] {
					return false
				}
				g.ticks[m], g.longest = int32(ticks), max(g.longest, int(ticks))
			}
		}
	}
	return true
}

// played returns the moves of the game that a move of the arena mixes.
func played(a *arena.Arena, strategy *model.Strategy, s arena.State, m arena.Move) model.Choice {
	switch origin := a.Origin[s]; {
	case a.Source[m] != model.NoMove:
		return model.Pure(a.Source[m])
	case a.Game.NumActions(origin) > 1:
		return strategy.AppendChoice(nil, a.MemoryAt(s), origin)
	default:
		return model.Pure(a.Game.FirstAction(origin))
	}
}

// distances is Dijkstra's algorithm with a bucket for each distance. Both functions call reach for
// the states that they lead to, with the ticks that it takes.
func distances(states int, seed func(reach func(arena.State, int32)), step func(s arena.State, reach func(arena.State, int32))) []int32 {
	distance, now := arena.Filled(states, int32(math.MaxInt32)), int32(0)
	var buckets [longestMove + 1][]arena.State
	waiting := 0
	reach := func(s arena.State, ticks int32) {
		if d := now + ticks; d < distance[s] {
			distance[s], buckets[d%(longestMove+1)] = d, append(buckets[d%(longestMove+1)], s)
			waiting++
		}
	}
	for seed(reach); waiting > 0; now++ {
		bucket := &buckets[now%(longestMove+1)]
		for i := 0; i < len(*bucket); i++ {
			if waiting--; distance[(*bucket)[i]] == now {
				step((*bucket)[i], reach)
			}
		}
		*bucket = (*bucket)[:0]
	}
	return distance
}

// arrange lists the open states so that those near the start come first, and a move that takes no time
// leads to an earlier one. It reports false if such moves form a loop in which a value can be positive.
func (g *Game) arrange(sources func(reach func(arena.State, int32))) bool {
	a, reverse := g.Arena, g.Arena.Reverse()
	depth := distances(a.NumStates(), func(reach func(arena.State, int32)) {
		for _, start := range a.Initial {
			reach(start.State, 0)
		}
	}, func(s arena.State, reach func(arena.State, int32)) {
		for m, end := a.Moves(s); m < end; m++ {
			for _, t := range a.Targets(m) {
				reach(t, g.ticks[m])
			}
		}
	})
	earliest := distances(a.NumStates(), sources, func(s arena.State, reach func(arena.State, int32)) {
		for _, m := range reverse.Into(s) {
			reach(reverse.Owner[m], g.ticks[m])
		}
	})
	instant := func(m arena.Move) bool {
		return g.ticks[m] == 0 && int64(depth[reverse.Owner[m]])+int64(earliest[reverse.Owner[m]]) <= g.limit
	}
	components, chain := a.Components(func(_ arena.State, m arena.Move) bool { return instant(m) }), make([]int64, a.NumStates())
	for c := range components.Len() {
		s := components.Members(c)[0]
		for m, end := a.Moves(s); m < end; m++ {
			for _, t := range a.Targets(m) {
				if instant(m) && components.Of[t] == components.Of[s] {
					return false
				} else if instant(m) {
					chain[s] = max(chain[s], chain[t]+1)
				}
			}
		}
		if a.Outcome[s] == arena.Open {
			g.open = append(g.open, s)
		}
	}
	g.steps = (g.limit+1)*(slices.Max(chain)+1) - 1
	slices.SortFunc(g.open, func(s, t arena.State) int {
		return cmp.Or(cmp.Compare(depth[s], depth[t]), cmp.Compare(chain[s], chain[t]), cmp.Compare(s, t))
	})
	for _, s := range g.open {
		g.depth, g.earliest = append(g.depth, depth[s]), append(g.earliest, earliest[s])
	}
	return true
}

// turn says that an action, counted from its state's first move, is played from a time on.
type turn struct {
	from   int64
	action int
}

// schedule notes the choices of a given strategy that the arena left open, since they depend on the
// time. It reports false if one is randomised. It keeps as silent only what a run can reach in time.
func (g *Game) schedule(strategy *model.Strategy) bool {
	a, open := g.Arena, make([]bool, g.Arena.NumStates())
	for _, s := range a.Silent {
		open[s] = true
	}
	if a.Silent = nil; strategy.Timed() {
		g.schedules = make([][]turn, len(g.open))
	}
	for p, s := range g.open {
		first, end := a.Moves(s)
		if !open[s] || int64(g.depth[p]) > g.limit || int64(g.depth[p]) == g.limit && g.clock.Rewards() == nil {
			continue
		}
		memory := a.MemoryAt(s)
		periods := strategy.Periods(memory.Mode, a.Origin[s])
		if periods == nil {
			a.Silent = append(a.Silent, s)
		}
		for _, period := range periods {
			memory.Ticks = period.From
			choice := strategy.AppendChoice(nil, memory, a.Origin[s])
			if len(choice) > 1 {
				return false
			}
			g.schedules[p] = append(g.schedules[p], turn{period.From, slices.Index(a.Source[first:end], choice[0].Move)})
		}
	}
	return true
}
