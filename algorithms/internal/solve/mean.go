package solve

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/inductive"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/sweep"
	"github.com/brink/brink/rational"
)

// Means holds the best mean cost per step of each end component.
type Means struct {
	arena.EndComponents
	// Rate is by component. In an enclosure it is a proved bound that the side cannot beat, and Bias,
	// by state, proves it: cost + T·Bias − Bias(s) is no better for any move that stays inside.
	Rate []rational.Number
	Bias []float64
	// Moves, by state, stay in the component and have that rate.
	Moves []arena.Move
	// The run holds, by state, the steps (as gain) and the cost until Moves reach one fixed state of
	// the component. So cost − rate·steps is a bias.
	run *run
}

// Compare returns, for one component, the sign by which the adversary prefers one move that stays
// in it to another. A function is valid until the next call.
func (m *Means) Compare(component int) func(s arena.State, m, other arena.Move) int {
	m.run.setPrecision(m.run.precision, m.Rate[component])
	m.run.tolerance = cmp.Or(1000*m.run.precision.Tolerance, driftTolerance)
	return m.run.compare
}

// MeanSeed is what one search for mean costs leaves to the next on its arena. The zero value is empty.
type MeanSeed struct {
	Moves  [arena.Controller + 1][]arena.Move // by side; they are taken where they stay inside
	haunts []haunt                            // of the components in which sweeps converged
	floats []linear.Pair
}

// MeanCosts finds the least mean costs if the side is the adversary, else the greatest. It renews the seed.
func MeanCosts(ctx context.Context, a *arena.Arena, ends arena.EndComponents, side arena.Role, precision ladder.Precision, seed *MeanSeed) (*Means, error) {
	eachStep := &rules.Earnings{Of: make([]int32, a.NumMoves()), Table: linear.NewTable([]rational.Number{rational.One()})}
	return meanCosts(ctx, a, eachStep, ends, side, precision, seed, precision.Method == ladder.Enclose && precision.InFloats())
}

// CostsPer is [MeanCosts] for the cost per reward, where every component earns. In floats it proves nothing.
func CostsPer(ctx context.Context, a *arena.Arena, rewards *rules.Earnings, ends arena.EndComponents, side arena.Role, precision ladder.Precision, seed *MeanSeed) (*Means, error) {
	return meanCosts(ctx, a, rewards, ends, side, precision, seed, false)
}

func meanCosts(ctx context.Context, a *arena.Arena, per *rules.Earnings, ends arena.EndComponents, side arena.Role,
	precision ladder.Precision, seed *MeanSeed, proved bool,
) (*Means, error) {
	g := &Game{Analysis: rules.ForMeans(a, ends, side, per), compiled: &sync.Map{}}
	sol := g.blankSolution(Terms{}, precision, g.Start)
	r := sol.resume()
	r.sweeper = sol.newSweeper()
	means := &Means{EndComponents: ends, Rate: make([]rational.Number, len(ends.Members)), Moves: r.Of(side), run: r}
	if proved {
		means.Bias = make([]float64, a.NumStates())
	}
	free := a.EndComponents(func(m arena.Move) bool { return ends.Inside[m] && a.Free(m) })
	var haunts []haunt
	for c, members := range ends.Members {
		members = slices.Sorted(slices.Values(members))
		if r.costsNothing(members, free) {
			continue
		}
		for _, s := range members {
			if known := seed.Moves[side]; known != nil && known[s] >= 0 && ends.Inside[known[s]] {
				means.Moves[s] = known[s]
			}
		}
		if r.perReward() {
			r.startEarning(members)
		}
		h, err := haunt{Haunt: chain.Haunt{Anchor: -1}}, error(nil)
		if len(members) >= smallestLarge {
			r.setPrecision(precision.Approach(0)[0], rational.One())
			if h, err = r.sweepMean(ctx, members, seed); err != nil {
				return nil, err
			}
		}
		if h.work > 0 {
			haunts = append(haunts, h)
		}
		if means.Rate[c], err = r.meanCost(ctx, members, precision, h); err != nil {
			return nil, err
		}
		if means.Bias != nil {
			if means.Rate[c], err = r.boundMean(members, means.Rate[c].Float64(), means.Bias); err != nil {
				return nil, err
			}
		}
	}
	if seed.haunts, seed.floats = haunts, r.Floats; side == arena.Adversary {
		seed.Moves[side] = means.Moves
	}
	r.sweeper = sweep.Sweeper{} // the run is kept, to compare moves
	g.compiled.Clear()
	return means, nil
}

// boundMean sets the bias of a component, and returns the bound on its mean cost that this proves.
func (r *run) boundMean(members []arena.State, rate float64, bias []float64) (rational.Number, error) {
	for _, s := range members {
		bias[s] = r.Floats[s][1] - rate*r.Floats[s][0]
	}
	point, err := pointOf(linear.Pair{inductive.MeanCost(r.Analysis, members, bias)})
	return point.Gain, err
}

// costsNothing reports whether the graph shows the rate to be zero, and if so sets the moves.
func (r *run) costsNothing(members []arena.State, free arena.EndComponents) bool {
	if r.Leader == arena.Controller {
		return !slices.ContainsFunc(members, func(s arena.State) bool { return !r.Arena.Free(r.Controller[s]) })
	}
	var rest []arena.State
	for _, s := range members {
		if free.Of[s] < 0 {
			rest = append(rest, s)
		}
		for m, end := r.Arena.Moves(s); m < end; m++ {
			if free.Inside[m] {
				r.Adversary[s] = m
			}
		}
	}
	if len(rest) == len(members) {
		return false
	}
	r.chain.MakeProper(rest)
	return true
}

// startEarning leads every member to the move that earns most, so that the first recurrent class earns.
func (r *run) startEarning(members []arena.State) {
	best, most, owner := arena.NoMove, -1.0, r.Arena.Reverse().Owner
	for _, s := range members {
		for m, end := r.Arena.Moves(s); m < end; m++ {
			if gain, _ := r.StepYield(m); r.Roles[m] != arena.Off && r.Earns(m, 1) && gain > most {
				best, most = m, gain
			}
		}
	}
	r.Of(r.Leader)[owner[best]] = best
	r.chain.MakeProper(without(members, owner[best]))
}

func (r *run) meanCost(ctx context.Context, members []arena.State, final ladder.Precision, start haunt) (rate rational.Number, err error) {
	if start.Anchor >= 0 && r.chain.MakeProper(without(members, start.Anchor)) == 0 && start.work > 0 && final.Tolerance > 0 {
		if rate, err = r.cycleRate(start.Anchor); err == nil {
			return rate, nil
		}
	}
	for _, precision := range final.Approach(len(members)) {
		r.patient = precision.Method == ladder.Exact
		rate, err = r.iterateMean(ctx, members, precision, start.Anchor)
		if errors.Is(err, ladder.ErrImprecise) && r.perReward() { // a proposal may have settled where nothing is earned
			r.startEarning(members)
			rate, err = r.iterateMean(ctx, members, precision, -1)
		}
		if start.Anchor = -1; err != nil && !errors.Is(err, ladder.ErrImprecise) {
			break
		}
	}
	return rate, err
}

// perReward reports whether costs are counted per reward, and not per step.
func (r *run) perReward() bool { return len(r.Earnings.Table.Exact) > 1 }

// iterateMean is Howard's iteration, kept to one recurrent class. A class in which a state has just
// switched has a better rate; otherwise the class is the old one and the bias improves. So it ends.
func (r *run) iterateMean(ctx context.Context, members []arena.State, precision ladder.Precision, anchor arena.State) (rational.Number, error) {
	var switched []arena.State
	for round := 0; ; round++ {
		r.setPrecision(precision, rational.One())
		anchor = r.chooseAnchor(members, anchor, switched)
		r.set(anchor, linear.Value{}, linear.Value{})
		if rest := without(members, anchor); len(rest) > 0 {
			r.chain.MakeProper(rest)
			if err := r.evaluate(ctx, rest); err != nil {
				return rational.Number{}, err
			}
		}
		rate, err := r.cycleRate(anchor)
		if err != nil {
			return rate, err
		}
		r.setPrecision(precision, rate)
		if switched = r.improve(r.Leader, members); len(switched) == 0 || r.numbers != exactly && round > mostInexactRounds {
			return rate, nil
		}
	}
}

func (r *run) cycleRate(anchor arena.State) (rational.Number, error) {
	if r.numbers != inFloats {
		steps, cost := r.exactYield(anchor, r.Played(anchor), nil, rational.One())
		if steps.Sign() <= 0 {
			return rational.Number{}, ladder.ErrImprecise
		}
		return cost.Number().Div(steps.Number()), nil
	}
	steps, cost, _ := r.floatYield(anchor, r.Played(anchor), nil)
	point, err := pointOf(linear.Pair{steps, cost / steps})
	return point.Cost, err
}

// chooseAnchor returns a recurrent state: in a class that has a switched state, else the old one.
func (r *run) chooseAnchor(members []arena.State, old arena.State, switched []arena.State) arena.State {
	_, closed := r.chain.Blocks(members)
	forget := r.chain.Number(switched)
	changed := slices.IndexFunc(closed, func(class []arena.State) bool { return slices.ContainsFunc(class, r.chain.Numbered) })
	if forget(); changed < 0 && old >= 0 {
		return old
	}
	class := closed[max(changed, 0)]
	if slices.Contains(class, old) {
		return r.chain.HauntFrom(old, old, len(class)).Anchor
	}
	return r.chain.HauntFrom(class[0], -1, len(class)).Anchor
}
