// Package aim draws test cases at the places where solvers go wrong.
//
// Nearly every uniformly random case is broken from the start or unbreakable. So each aim pairs a
// source of games with a test for the feature that it wants, and the threshold is chosen last, by
// the oracle, among the values at which the answer jumps and those in between.
package aim

import (
	"math/rand"
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The sizes of the games, sinks included.
const (
	MinStates = 3
	maxStates = 12
)

const (
	attempts  = 60 // games that an aim tries before it settles for a plain case
	maxBudget = 40 // keeps the cases quick for everyone
)

// Options bound the cases.
type Options struct {
	MaxStates int
	// Extended admits costs, every form of objective, every kind of strategy, and near ties.
	Extended bool
	// Objectives takes the aims for rewards, formulas and budgets.
	Objectives bool
}

// Draw returns a case for the nth aim, counting round and round, and the name of the aim that it
// meets. That is the first aim if the feature did not turn up, as it cannot in very small games.
func Draw(random *rand.Rand, n int, options Options) (*sketch.Sketch, string) {
	options.MaxStates = max(MinStates, min(options.MaxStates, maxStates))
	list := aims
	if options.Objectives {
		list = objectiveAims
	}
	d, target := dice{random, options}, list[n%len(list)]
	for attempt := 0; ; attempt++ {
		if attempt == attempts {
			target = list[0]
		}
		if k := d.game(target); len(k.States) <= d.MaxStates && d.threshold(k, target) {
			return k, target.name
		}
	}
}

func (d dice) game(target aim) *sketch.Sketch {
	k := target.source(d)
	if d.sometimes(8) {
		d.roughen(k)
	}
	d.thin(k)
	k.Form = d.form(target.endless)
	if d.sometimes(2) {
		d.addCosts(k)
	}
	if d.sometimes(5) { // the objective, and not the game, makes a sink of these
		k.States[goal].Moves = []sketch.Move{{Name: "on", To: d.row(k, hazardous.disturbance)}}
		k.States[bad].Moves = []sketch.Move{{Name: "on", To: d.row(k, hazardous.action)}}
	}
	if target.ask != nil {
		k.Form, k.Query.Minimize = sketch.Written, d.oneIn(2)
		target.ask(d, k)
	}
	d.name(k)
	if !target.synthesis && !d.oneIn(3) {
		Strategy(d.Rand, k, d.Extended)
	}
	return k
}

func (d dice) form(endlessLoses bool) sketch.Form {
	for {
		form := pick(d, sketch.Reach, sketch.Safe)
		if d.sometimes(2) {
			form = sketch.Form(d.Intn(int(sketch.NumForms)))
		}
		if !endlessLoses || !form.EndlessWins() {
			return form
		}
	}
}

func (d dice) addCosts(k *sketch.Sketch) {
	for _, s := range k.States {
		for m := range s.Moves {
			s.Moves[m].Cost *= pick[int64](d, 1, 1, 2, 2, 3, 5)
		}
	}
}

// threshold looks for a bound at which the case has the wanted feature, and sets it.
func (d dice) threshold(k *sketch.Sketch, target aim) bool {
	solver, err := k.Solver()
	if err != nil {
		return false // too large with the memory, or a label that the query needs is gone
	}
	if target.budget {
		return d.budget(k, solver)
	}
	solver.MaxBudget = maxBudget
	ties := solver.Ties(4)
	candidates := d.thresholds(k.Ends(ties))
	if d.sometimes(8) {
		for i := range candidates {
			candidates[i] = d.offByAHair(candidates[i])
		}
	}
	for _, i := range d.Perm(2 * len(candidates)) {
		k.Threshold, k.Strict = candidates[i/2], i%2 == 0
		t := trial{solver: solver, goal: k.Objective(), tie: slices.ContainsFunc(ties, k.Threshold.Equal)}
		if t.worst, err = solver.Worst(t.goal); err == nil && target.wanted(t) {
			return true
		}
	}
	return false
}

// thresholds returns the ends that are short enough to read, and a short number in each gap.
func (d dice) thresholds(ends []rational.Number) (candidates []rational.Number) {
	const readable = 128 // bits
	for i, end := range ends {
		if end.BitLen() <= readable {
			candidates = append(candidates, end)
		}
		if i > 0 {
			eighth := end.Sub(ends[i-1]).Div(rational.Int(8))
			low := ends[i-1].Add(eighth.Mul(rational.Int(1 + d.Int63n(6))))
			candidates = append(candidates, rational.Simplest(low, low.Add(eighth)))
		}
	}
	return candidates
}

// offByAHair returns a probability that floating point can hardly tell from p, or not at all.
func (d dice) offByAHair(p rational.Number) rational.Number {
	return p.Add(rational.Int(d.Int63n(2)).Sub(p).Mul(rational.PowerOfTwo(-pick(d, 40, 52, 60, 120))))
}

// trial is a game at one threshold.
type trial struct {
	solver *oracle.Solver
	goal   model.Objective
	tie    bool
	worst  model.BreakingPoint
}
