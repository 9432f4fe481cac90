package repair

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// rank orders the changes by a guess at what it costs to undo each: how often a run gets there, times
// what the given choice adds to the adversary's payoff. It returns how many of them add anything.
func (s *search) rank(ctx context.Context) (needed int) {
	if len(s.changed) < 2 || s.err != nil {
		return len(s.changed)
	}
	regrets := make([]float64, s.asked.NumStates())
	visits := make([]float64, len(regrets))
	if !s.hurried() {
		visits, _ = s.flow(s.plan[0].Moves, stormy, math.Inf(1))
	}
	for _, bound := range s.vectors(ctx) {
		s.addRegrets(regrets, bound)
	}
	scores := make([][2]float64, len(s.sites))
	for _, site := range s.changed {
		for _, state := range s.sites[site] {
			scores[site][0] += regrets[state] * max(visits[state], negligible)
			scores[site][1] += visits[state]
		}
		if scores[site][0] > 0 {
			needed++
		}
	}
	slices.SortStableFunc(s.changed, func(x, y int) int { return slices.Compare(scores[y][:], scores[x][:]) })
	return needed
}

// vectors returns those of a guard for the plan, which bound the adversary's payoff from each state.
func (s *search) vectors(ctx context.Context) []*solve.Bound {
	of := func(found *problem.Finding) (bounds []*solve.Bound) {
		for _, layer := range found.Guard.Layers {
			bounds = append(bounds, layer.Bound)
		}
		if found.Guard.Witness != nil {
			bounds = append(bounds, found.Guard.Witness.Bound)
		}
		return slices.DeleteFunc(bounds, func(b *solve.Bound) bool { return b == nil || b.Floats == nil && b.Exact == nil })
	}
	if known := of(s.last); len(known) > 0 {
		return known
	}
	if found := s.estimate(ctx, s.steadied(), true); found != nil {
		return of(found)
	}
	return nil
}

// estimate returns the breaking point under some rules to a few digits, or nil if that is not to be had soon.
func (s *search) estimate(ctx context.Context, rules []rule, guard bool) *problem.Finding {
	const mostStages = 300
	options, stages := problem.Options{Accuracy: ladder.Accuracy{FloatsOnly: true}, Strategy: true, Proof: guard, Hooks: engine.Silent()}, 0
	if guard {
		options.Accuracy = ladder.Accuracy{Epsilon: rational.New(1, 1_000_000)}
	}
	inner, stop := context.WithCancel(ctx)
	defer stop()
	options.Hooks.Stage = func(string) {
		if stages++; stages > mostStages {
			stop()
		}
	}
	found, _ := s.measure(inner, s.trial(rules), options)
	s.err = cmp.Or(s.err, context.Cause(ctx))
	return found
}

// addRegrets raises the regret of each changed state to how far the given choice exceeds the bound there.
func (s *search) addRegrets(regrets []float64, bound *solve.Bound) {
	a, price := s.arena, bound.Price.Float64()
	if a.Floor() {
		price = -price
	}
	payoff := func(state arena.State) float64 {
		switch {
		case bound.Infinite != nil && bound.Infinite[state]:
			return float64(bound.Infinity) / negligible
		case bound.Floats != nil:
			return bound.Floats[state]
		}
		return bound.Exact[state].Float64()
	}
	for _, site := range s.changed {
		for _, state := range s.sites[site] {
			own := payoff(state)
			for m, end := a.Moves(state); m < end; m++ {
				if !a.Free(m) || s.given[state] != m && s.given[state] != arena.NoMove {
					continue
				}
				excess := -1e-14 * math.Abs(own)
				if a.Reward != nil {
					excess += price * a.Earned(m).Float64()
				}
				for b, end := a.Branches(m); b < end; b++ {
					excess += s.chances[a.Weight[b]] * (payoff(a.Target[b]) - own)
				}
				regrets[state] = max(regrets[state], excess)
			}
		}
	}
}

const negligible = 1e-30

// weigh puts first the changes without which the breaking point falls furthest, if there is effort
// left to see that. Otherwise, and among equals, the guess of rank decides.
func (s *search) weigh(ctx context.Context) {
	if len(s.changed) < 2 || s.Effort.Work == Brief.Work { // nobody reads the order after a brief search
		return
	}
	if s.rank(ctx); s.cutShort {
		return
	}
	without := make([]model.BreakingPoint, len(s.sites))
	for _, site := range s.changed {
		without[site] = s.Goal.Point
		if found := s.estimate(ctx, s.with(keep, site), false); found != nil {
			without[site] = found.Point
		}
	}
	slices.SortStableFunc(s.changed, func(x, y int) int {
		return cmp.Or(cmp.Compare(without[x].Regime, without[y].Regime), ladder.Floats.Compare(without[x].Value, without[y].Value))
	})
}
