package algorithms

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/scc"
	"github.com/brink/brink/model"
)

// describeAttack sets the prices and, if the subject can be broken, the hotspots and the run of the
// cheapest attack. It returns how often that attack visits each state of the game.
func (x *explainer) describeAttack(v *survey) ([]float64, error) {
	x.options.Progress("finding the cheapest attack")
	t, top := thresholdOf(x.objective), v.initially(v.finite)
	point := cmp.Or(x.Subject.Expected, x.Subject.Worst)
	// A worst case of (omega, 0) may stand for a tie, whose expected price is finite.
	if x.PerStep = point.Regime == model.Omega && !v.EndlessWins && (x.Subject.Expected != nil || !t.brokenBy(top)); x.PerStep {
		top = x.Unlimited
	}
	h, err := v.newHull(x.PerStep)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(h.climb(t, top), h.refine(t)); err != nil {
		return nil, err
	}
	x.Prices = h.prices()
	visits := make([]float64, x.game.NumStates())
	low, high, weight := h.mixture(t)
	if point.Regime == model.Unbreakable || high.moves == nil {
		return visits, nil
	}
	uses := map[Hotspot]float64{}
	if low.moves != nil {
		v.follow(low.moves).tally(1-weight, x.PerStep, visits, uses)
	}
	breaking := v.follow(high.moves)
	breaking.tally(weight, x.PerStep, visits, uses)
	x.Hotspots, x.Run = ranked(uses), breaking.likelyRun()
	return visits, context.Cause(x.ctx)
}

// ranked leaves out what is used a billion times less than the first.
func ranked(uses map[Hotspot]float64) []Hotspot {
	var hotspots []Hotspot
	for hotspot, amount := range uses {
		hotspot.Uses = amount
		hotspots = append(hotspots, hotspot)
	}
	slices.SortFunc(hotspots, func(a, b Hotspot) int {
		return cmp.Or(cmp.Compare(float32(b.Uses), float32(a.Uses)), cmp.Compare(a.Move, b.Move))
	})
	for len(hotspots) > 0 && hotspots[len(hotspots)-1].Uses <= 1e-9*hotspots[0].Uses {
		hotspots = hotspots[:len(hotspots)-1]
	}
	return hotspots
}

// chain is the Markov chain of a memoryless adversary. A run ends where it has no move.
type chain struct {
	*survey
	moves      []arena.Move
	components scc.Components[arena.State]
	closed     []bool // by component: a run stays there for ever
}

func (v *survey) follow(moves []arena.Move) *chain {
	owner := v.Reverse().Owner
	c := &chain{survey: v, moves: moves, components: v.Components(func(m arena.Move) bool { return moves[owner[m]] == m })}
	c.components.Sort()
	c.closed = arena.Filled(c.components.Len(), true)
	for s, m := range moves {
		here := c.components.Of[s]
		if m == arena.NoMove || slices.ContainsFunc(v.Targets(m), func(t arena.State) bool { return c.components.Of[t] != here }) {
			c.closed[here] = false
		}
	}
	return c
}

// tally adds a multiple of the chain's visits, by state of the game, and of its uses of
// disturbances: those per run or, if perStep, those per step in the long run.
func (c *chain) tally(weight float64, perStep bool, visits []float64, uses map[Hotspot]float64) {
	for s, amount := range c.occupation() {
		visits[c.Origin[s]] += weight * amount
		if m := c.moves[s]; amount > 0 && m != arena.NoMove && !c.Free(m) && c.closed[c.components.Of[s]] == perStep {
			uses[Hotspot{State: c.Origin[s], Move: c.Source[m]}] += weight * amount
		}
	}
}

// occupation returns, by state, the expected number of visits or, in a closed component, the share
// of the steps in the long run. Mass is pushed through one component after another.
func (c *chain) occupation() []float64 {
	occupied, waiting := make([]float64, c.NumStates()), make([]float64, c.NumStates())
	for _, start := range c.Initial {
		waiting[start.State] += start.Probability.Float64()
	}
	for i := c.components.Len() - 1; i >= 0; i-- {
		members := c.components.Members(i)
		entered := total(waiting, members)
		if entered == 0 {
			continue
		}
		if !c.closed[i] {
			c.drain(members, -1, waiting, occupied)
			continue
		}
		// The visits between two returns to one state are in the long-run proportions.
		for _, s := range members {
			waiting[s] = 0
		}
		home := members[0]
		occupied[home] = 1
		c.push(home, 1, waiting)
		c.drain(members, home, waiting, occupied)
		scale := entered / total(occupied, members)
		for _, s := range members {
			occupied[s] *= scale
		}
	}
	return occupied
}

func total(values []float64, states []arena.State) (sum float64) {
	for _, s := range states {
		sum += values[s]
	}
	return sum
}

func (c *chain) push(s arena.State, mass float64, waiting []float64) {
	for b, end := c.Branches(c.moves[s]); b < end; b++ {
		waiting[c.Target[b]] += mass * c.chance[c.Weight[b]]
	}
}

// drain pushes the waiting mass on until it has left the members or reached home. It gives up on a
// component that leaks very slowly, which then counts for too little.
func (c *chain) drain(members []arena.State, home arena.State, waiting, occupied []float64) {
	const negligible, mostPushes = 1e-10, 50_000_000
	entered := total(waiting, members)
	for sweep := 0; sweep <= max(1000, mostPushes/c.NumStates()) && c.ctx.Err() == nil; sweep++ {
		for _, s := range members {
			if mass := waiting[s]; s != home && mass > 0 && c.moves[s] != arena.NoMove {
				mass /= c.leaving(s)
				occupied[s] += mass
				c.push(s, mass, waiting)
			}
			waiting[s] = 0
		}
		if total(waiting, members) <= negligible*entered {
			return
		}
	}
}

// leaving returns the probability that the move in s leads to another state.
func (c *chain) leaving(s arena.State) (sum float64) {
	for b, end := c.Branches(c.moves[s]); b < end; b++ {
		if c.Target[b] != s {
			sum += c.chance[c.Weight[b]]
		}
	}
	return max(sum, 1e-300)
}
