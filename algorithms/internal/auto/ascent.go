package auto

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Layer is a guarantee that holds from its budget up to that of the next layer.
type Layer struct {
	Budget int64
	Guarantee
}

// tier is the arithmetic of an ascent. With a slack it is floats. Otherwise each layer is solved
// exactly, and its disturbances are rounded outwards to so many bits, unless that is 0.
type tier struct {
	slack float64
	bits  int
}

func (p *Problem) tiers() []tier {
	if !p.exact() {
		return []tier{{slack: floatMargin}}
	}
	var tiers []tier
	for _, slack := range p.slacks() {
		tiers = append(tiers, tier{slack: slack})
	}
	return append(tiers, tier{bits: 128}, tier{bits: 1024}, tier{})
}

type ascentTerms struct {
	limit  int64 // the greatest budget to try
	report bool
	// inDoubt, unless nil, is called whenever it may be that no budget breaks. Its error ends the ascent.
	inDoubt func() error
}

// ascent bounds V₀, V₁, … from both sides. V changes only at a layer's budget plus a disturbance's
// cost, so only those budgets are visited. Lower bounds never fall from one layer to the next.
type ascent struct {
	*Problem
	tier
	upper, lower []Layer
	broken       bool // the last layer breaks; no other does

	costs    []int64 // of the disturbances, ascending
	unread   []int   // by cost, the first layer that such a disturbance cannot reach yet
	released int     // the layers before it have given up their vectors
	distinct int     // how many of those were left when repeats were last dropped
	height   int     // layers, with those dropped
	ties     int     // layers that floats could not tell from the threshold
	rounded  bool
	floatExits
}

// ascend finds the least budget that breaks, in the cheapest arithmetic that can tell.
func (p *Problem) ascend(terms ascentTerms) (a *ascent, err error) {
	for _, tier := range p.tiers() {
		if a, err = p.ascendOn(tier, terms); !imprecise(err) {
			break
		}
	}
	return a, err
}

func (p *Problem) ascendOn(tier tier, terms ascentTerms) (*ascent, error) {
	a, doubt := p.newAscent(tier), terms.inDoubt
	if doubt == nil {
		doubt = func() error { return nil }
	}
	for budget, more := int64(0), true; more && budget <= terms.limit; budget, more = a.nextBudget() {
		if terms.report && budget > 0 {
			p.options.Hooks.Proved(model.BreakingPoint{Value: rational.Int(budget)})
			p.options.Hooks.Stage("trying a budget of " + strconv.FormatInt(budget, 10))
		}
		err := cmp.Or(a.addLayer(budget), context.Cause(p.ctx))
		if err == nil {
			err = a.judgeLast()
		}
		if (err == nil || imprecise(err)) && budget > 0 && (err != nil || p.closeCall || a.height > eagerLayers && !a.broken) {
			err = cmp.Or(doubt(), err)
		}
		if err != nil || a.broken {
			return a, err
		}
	}
	return a, doubt()
}

func (p *Problem) newAscent(tier tier) *ascent {
	a := &ascent{Problem: p, tier: tier}
	for _, cost := range p.arena.Cost {
		if at, known := slices.BinarySearch(a.costs, int64(cost)); cost > 0 && !known {
			a.costs = slices.Insert(a.costs, at, int64(cost))
		}
	}
	a.unread = make([]int, len(a.costs))
	return a
}

// budget returns that of the last layer.
func (a *ascent) budget() int64 { return a.upper[len(a.upper)-1].Budget }

// tight reports whether the bounds are the values.
func (a *ascent) tight() bool { return a.slack == 0 && !a.rounded }

// judgeLast returns errImprecise if the last layer's bounds lie on both sides of the threshold.
func (a *ascent) judgeLast() error {
	last := len(a.upper) - 1
	order, err := a.orderOf(a.upper[last].Guarantee)
	if err == nil && order == 0 && !a.exact() {
		// A close call may last for millions of layers, and they would not settle it.
		a.ties++
		a.broken = a.ties > eagerLayers
	}
	if err != nil || !a.breaks(order) {
		return err
	}
	if order, err = a.orderOf(a.lower[last].Guarantee); err != nil || !a.breaks(order) {
		return cmp.Or(err, errImprecise)
	}
	a.broken = true
	return nil
}

// addLayer adds none if the last upper bound holds for this budget too.
func (a *ascent) addLayer(budget int64) error {
	solveLayer := a.exactLayer
	if a.slack > 0 {
		solveLayer = a.floatLayer
	}
	upper, lower, err := solveLayer()
	if err != nil || upper.Moves == nil {
		return err
	}
	if last := len(a.upper) - 1; last >= 0 {
		a.keepBetter(lower, a.lower[last].Guarantee)
		upper.Moves = shared(upper.Moves, a.upper[last].Moves)
		if !a.options.Attack && !a.options.Evidence {
			lower.Moves = a.lower[last].Moves // never played
		}
		lower.Moves = shared(lower.Moves, a.lower[last].Moves)
	}
	a.height++
	a.upper, a.lower = append(a.upper, Layer{budget, upper}), append(a.lower, Layer{budget, lower})
	return nil
}

func shared(moves, earlier []arena.Move) []arena.Move {
	if slices.Equal(moves, earlier) {
		return earlier
	}
	return moves
}

// keepBetter takes the earlier lower bound and its move wherever that is at least as good. A loop
// of equal bounds then has only old moves or only new ones, so the mixture still makes progress.
func (a *ascent) keepBetter(lower, earlier Guarantee) {
	for s := range lower.Moves {
		if lower.Exact == nil && earlier.Floats[s] >= lower.Floats[s] {
			lower.Floats[s], lower.Moves[s] = earlier.Floats[s], earlier.Moves[s]
		} else if lower.Exact != nil && earlier.Exact[s].Cmp(lower.Exact[s]) >= 0 {
			lower.Exact[s], lower.Moves[s] = earlier.Exact[s], earlier.Moves[s]
		}
	}
}

// layerGame is the undisturbed game in which the adversary may also stop wherever it can disturb.
func (p *Problem) layerGame() *solve.Game {
	if p.layered == nil {
		rules := solve.Natural(p.arena, p.calmRoles())
		rules.CanStop, rules.StopOwner = make([]bool, p.arena.NumStates()), arena.Adversary
		for m, s := range p.arena.Reverse().Owner {
			rules.CanStop[s] = rules.CanStop[s] || !p.arena.Free(arena.Move(m))
		}
		p.layered = solve.New(p.arena, rules)
	}
	return p.layered
}

// disturbing replaces each stop by the disturbance that it stands for.
func disturbing(g Guarantee, disturbances []arena.Move) Guarantee {
	for s, m := range g.Moves {
		if m == solve.Stop {
			g.Moves[s] = disturbances[s]
		}
	}
	return g
}

// Budgets yields V₀ and each later V that differs, until they settle. Its problem must be approximate.
func (p *Problem) Budgets(yield func(Layer) bool) error {
	a := p.newAscent(p.tiers()[0])
	for budget, more := int64(0), true; more; budget, more = a.nextBudget() {
		if err := cmp.Or(a.addLayer(budget), context.Cause(p.ctx)); err != nil {
			return err
		}
		if a.budget() == budget && !yield(a.lower[len(a.lower)-1]) {
			break
		}
	}
	return nil
}
