package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// Means holds the best mean cost per step of each end component.
type Means struct {
	arena.EndComponents
	Rate []rational.Number // by component
	// Moves, by state, stay in the component and have that rate.
	Moves []arena.Move
	// The run holds, by state, the steps (as gain) and the cost until Moves reach one fixed state of
	// the component. So cost − rate·steps is a bias.
	run *run
}

// Compare returns, for one component, the sign by which the adversary prefers one move that stays
// in it to another. A function is valid until the next call.
func (m *Means) Compare(component int) func(s arena.State, m, other arena.Move) int {
	m.run.setPrecision(m.run.Solution.precision, m.Rate[component])
	m.run.tolerance = driftTolerance
	return m.run.compare
}

// MeanCosts finds the least mean costs if the side is the adversary, else the greatest.
// It starts from the seed's moves, if there is a seed and they stay inside.
func MeanCosts(ctx context.Context, a *arena.Arena, ends arena.EndComponents, side arena.Role, precision Precision, seed []arena.Move) (*Means, error) {
	g := blankGame(a, Rules{Roles: make([]arena.Role, a.NumMoves()), Leader: side, Charged: true})
	g.timed = true
	moves, owner := g.start.of(side), a.Reverse().Owner
	for m, inside := range ends.Inside {
		if s := owner[m]; inside {
			if moves[s] < 0 || (a.Cost[m] < a.Cost[moves[s]]) == (side == arena.Adversary) {
				moves[s] = arena.Move(m)
			}
			g.Roles[m] = side
		}
	}
	r := g.newRun(ctx, Terms{}, precision, g.start)
	means := &Means{ends, make([]rational.Number, len(ends.Members)), r.of(side), r}
	free := a.EndComponents(func(m arena.Move) bool { return ends.Inside[m] && a.Free(m) })
	for c, members := range ends.Members {
		members = slices.Sorted(slices.Values(members))
		if r.costsNothing(members, free) {
			continue
		}
		for _, s := range members {
			if seed != nil && seed[s] >= 0 && ends.Inside[seed[s]] {
				means.Moves[s] = seed[s]
			}
		}
		var err error
		if means.Rate[c], err = r.meanCost(members, precision); err != nil {
			return nil, err
		}
	}
	return means, nil
}

// costsNothing reports whether the graph shows the rate to be zero, and if so sets the moves.
func (r *run) costsNothing(members []arena.State, free arena.EndComponents) bool {
	if r.Leader == arena.Controller {
		return !slices.ContainsFunc(members, func(s arena.State) bool { return !r.arena.Free(r.Controller[s]) })
	}
	var rest []arena.State
	for _, s := range members {
		if free.Of[s] < 0 {
			rest = append(rest, s)
		}
		for m, end := r.arena.Moves(s); m < end; m++ {
			if free.Inside[m] {
				r.Adversary[s] = m
			}
		}
	}
	if len(rest) == len(members) {
		return false
	}
	r.makeProper(rest)
	return true
}

func (r *run) meanCost(members []arena.State, final Precision) (rate rational.Number, err error) {
	precisions := []Precision{Floats}
	for _, grid := range Grids(len(members)) {
		if grid < final {
			precisions = append(precisions, grid)
		}
	}
	if final != Floats {
		precisions = append(precisions, final)
	}
	for _, precision := range precisions {
		r.patient = precision == Exact
		if rate, err = r.iterateMean(members, precision); err != nil && (precision == final || !errors.Is(err, ErrRange)) {
			break
		}
	}
	return rate, err
}

// iterateMean is Howard's iteration, kept to one recurrent class. A class in which a state has just
// switched has a better rate; otherwise the class is the old one and the bias improves. So it ends.
func (r *run) iterateMean(members []arena.State, precision Precision) (rational.Number, error) {
	anchor, switched := arena.State(-1), []arena.State(nil)
	for round := 0; ; round++ {
		r.setPrecision(precision, rational.One())
		anchor = r.chooseAnchor(members, anchor, switched)
		r.set(anchor, linear.Value{}, linear.Value{})
		if rest := slices.DeleteFunc(slices.Clone(members), func(s arena.State) bool { return s == anchor }); len(rest) > 0 {
			r.makeProper(rest)
			if err := r.evaluate(rest); err != nil {
				return rational.Number{}, err
			}
		}
		rate, err := r.cycleRate(anchor)
		if err != nil {
			return rate, err
		}
		r.setPrecision(precision, rate)
		if switched = r.improve(r.Leader, members); len(switched) == 0 || precision != Exact && round > mostInexactRounds {
			return rate, nil
		}
	}
}

func (r *run) cycleRate(anchor arena.State) (rational.Number, error) {
	if r.precision != Floats {
		steps, cost := r.exactYield(anchor, r.Played(anchor), nil, rational.One())
		if steps.Sign() <= 0 {
			return rational.Number{}, ErrRange
		}
		return cost.Number().Div(steps.Number()), nil
	}
	cycle, _ := r.floatYield(anchor, r.Played(anchor), nil)
	point, err := pointOf(linear.Pair{cycle[0], cycle[1] / cycle[0]})
	return point.Cost, err
}

// chooseAnchor returns a recurrent state: in a class that has a switched state, else the old one.
func (r *run) chooseAnchor(members []arena.State, old arena.State, switched []arena.State) arena.State {
	_, closed := r.blocks(members)
	forget := r.number(switched)
	changed := slices.IndexFunc(closed, func(class []arena.State) bool { return slices.ContainsFunc(class, r.numbered) })
	if forget(); changed < 0 && old >= 0 {
		return old
	}
	return r.busiest(closed[max(changed, 0)])
}

// busiest guesses the most visited state of a class. Excursions from a rare one are too long for floats.
func (r *run) busiest(class []arena.State) arena.State {
	mass := arena.Filled(len(class), 1.0)
	order := r.downstream(class)
	slices.Reverse(order)
	defer r.number(class)()
	for range min(len(class), 100) {
		for _, s := range order {
			moving := mass[r.local[s]] / 2
			mass[r.local[s]] -= moving
			for b, end := r.arena.Branches(r.Played(s)); b < end; b++ {
				mass[r.local[r.arena.Target[b]]] += moving * r.table.Float[r.arena.Weight[b]]
			}
		}
	}
	return class[slices.Index(mass, slices.Max(mass))]
}
