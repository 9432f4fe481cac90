package explain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/internal/scc"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// describeAttack sets the prices and, if the subject can be broken, the hotspots and the run of the
// cheapest attack.
func (v *survey) describeAttack(ctx context.Context, x *Details, subject model.Answer, t threshold) error {
	top, charge, point := v.initially(v.finite), problem.Total, cmp.Or(subject.Expected, subject.Worst)
	uses := map[Hotspot]float64{}
	if endless := v.endlessAttack(t); endless != nil {
		x.PerStep = point.Regime == model.Omega
		if calm := v.byBudget[0].Violation; !math.IsInf(calm, 0) {
			x.Prices = []Price{{Violation: calm}, {Violation: max(calm, t.theta)}}
		}
		endless.tally(ctx, 1, x.PerStep, uses)
		x.Hotspots, x.Run = ranked(uses), endless.likelyRun()
		return context.Cause(ctx)
	}
	if v.Floor() {
		if top = x.Unlimited; math.IsInf(top, 0) {
			return nil
		}
	}
	// A worst case of (omega, 0) may stand for a tie, whose expected price is finite.
	if x.PerStep = point.Regime == model.Omega && !v.EndlessWins && (subject.Expected != nil || !t.brokenBy(top)); x.PerStep {
		top, charge = x.Unlimited, problem.Averaged
	}
	curve, err := prices.Trace(ctx, v.problem, charge, v.precision, v.chartedLevels(t, top), point.Regime != model.Unbreakable)
	if err != nil {
		return err
	}
	for _, corner := range curve.Corners {
		x.Prices = append(x.Prices, Price{v.gain(0, corner.Gain.Float64()), corner.Cost.Float64()})
	}
	weight := curve.Weight.Float64()
	if curve.High == nil {
		return nil
	}
	if curve.Low != nil {
		v.follow(curve.Low).tally(ctx, 1-weight, x.PerStep, uses)
	}
	breaking := v.follow(curve.High)
	if curve.InLoop.Sign() > 0 {
		breaking.tallyLoop(ctx, curve.InLoop.Float64(), uses)
	}
	if len(uses) == 0 && weight == 0 {
		weight = 1 // else nothing would be left to show, as when θ is 0
	}
	breaking.tally(ctx, weight, x.PerStep, uses)
	x.Hotspots, x.Run = ranked(uses), breaking.likelyRun()
	return context.Cause(ctx)
}

// endlessAttack returns, under a cap, an attack that breaks at no mean cost, since it makes the reward
// infinite: by a free loop or, if no finite reward breaks, by any. Otherwise it returns nil.
func (v *survey) endlessAttack(t threshold) *chain {
	if !v.Cap() {
		return nil
	}
	if loops, _ := v.problem.FreeLoops(); v.StartsIn(loops.In) {
		return v.follow(v.problem.Infinitely(loops).Moves)
	}
	if game := v.problem.Unlimited(); game.Boundless() && !t.brokenBy(v.initially(v.finite)) {
		return v.follow(game.Unsolved().Attack())
	}
	return nil
}

// chartedLevels returns gains, up to most of the way from the threshold to the greatest there is, and
// enough for a smooth curve unless the game is large.
func (v *survey) chartedLevels(t threshold, top float64) (levels []rational.Number) {
	const most = 16
	first, calm := 0.0, v.byBudget[0].Violation
	if v.Floor() {
		first = max(calm, 2*min(top, t.theta))
	} else if math.IsInf(top, 0) {
		top = cmp.Or(1.5*max(calm, t.theta), 1)
	}
	last := min(top, t.theta) + 0.9*max(0, top-t.theta)
	last -= tieWidth * math.Abs(last)
	count := max(2, min(most, layerWork/8/(len(v.Target)+1)))
	for i := 1; i <= count && last > first; i++ {
		levels = append(levels, rational.FromFloat(first+(last-first)*float64(i)/float64(count)))
	}
	return levels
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
	*arena.Arena
	chance     []float64
	moves      []arena.Move
	components scc.Components[arena.State]
	closed     []bool // by component: a run stays there for ever
}

func (v *survey) follow(moves []arena.Move) *chain {
	c := &chain{Arena: v.Arena, chance: v.chance, moves: moves, components: v.Components(func(s arena.State, m arena.Move) bool { return moves[s] == m })}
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

// tally adds a multiple of the chain's uses of disturbances: those per run or, if perStep, those per step in the long run.
func (c *chain) tally(ctx context.Context, weight float64, perStep bool, uses map[Hotspot]float64) {
	for s, amount := range c.occupation(ctx) {
		if m := c.moves[s]; amount > 0 && m != arena.NoMove && !c.Free(m) && c.closed[c.components.Of[s]] == perStep {
			uses[Hotspot{State: c.Origin[s], Move: c.Source[m]}] += weight * amount
		}
	}
}

// tallyLoop adds the uses of disturbances that spend so much in the chain's loops.
func (c *chain) tallyLoop(ctx context.Context, spent float64, uses map[Hotspot]float64) {
	perStep, cost := map[Hotspot]float64{}, 0.0
	c.tally(ctx, 1, true, perStep)
	for hotspot, amount := range perStep {
		cost += amount * float64(c.Game.Cost(hotspot.Move))
	}
	for hotspot, amount := range perStep {
		uses[hotspot] += amount * spent / cost
	}
}

// occupation returns, by state, the expected number of visits or, in a closed component, the share
// of the steps in the long run. Mass is pushed through one component after another.
func (c *chain) occupation(ctx context.Context) []float64 {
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
			c.drain(ctx, members, -1, waiting, occupied)
			continue
		}
		// The visits between two returns to one state are in the long-run proportions.
		for _, s := range members {
			waiting[s] = 0
		}
		home := members[0]
		occupied[home] = 1
		c.push(home, 1, waiting)
		c.drain(ctx, members, home, waiting, occupied)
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
func (c *chain) drain(ctx context.Context, members []arena.State, home arena.State, waiting, occupied []float64) {
	const negligible, mostPushes = 1e-10, 50_000_000
	entered := total(waiting, members)
	for sweep := 0; sweep <= max(1000, mostPushes/c.NumStates()) && ctx.Err() == nil; sweep++ {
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
