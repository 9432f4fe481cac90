package aim

import (
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

type source = func(dice) *sketch.Sketch

type aim struct {
	name      string
	source    source
	wanted    func(trial) bool
	endless   bool // needs an objective under which endless runs lose
	synthesis bool
	ask       func(dice, *sketch.Sketch) // sets a query, for the form Written
	budget    bool                       // asks for a value within a budget, in place of wanted
}

// aims starts with the one that every game meets.
var aims = []aim{
	{name: "plain", source: plain, wanted: func(trial) bool { return true }},
	{name: "finite", source: plain, wanted: trial.finite},
	{name: "deep", source: plain, wanted: func(t trial) bool { return t.needs(3) }},
	{name: "tie", source: plain, wanted: func(t trial) bool { return t.tie && t.goal.Strict && t.finite() }},
	{name: "tie-holds", source: plain, wanted: trial.savedByTie},
	{name: "unattained", source: plain, wanted: func(t trial) bool { return !t.goal.Strict && t.finite() }},
	{name: "limit", source: either(plain, mutant(dice.retrySeed)), wanted: trial.onlyInTheLimit},
	{name: "long-tie", source: mutant(dice.longTieSeed), wanted: trial.longTie, synthesis: true},
	{name: "frequency", source: loops, wanted: trial.frequent, endless: true},
	{name: "loops", source: either(loops, mutant(dice.loopsSeed)), wanted: trial.sharedFrequency, endless: true},
	{name: "rates", source: mutant(dice.ratesSeed), wanted: trial.frequent, endless: true, synthesis: true},
	{name: "nested", source: mutant(dice.nestedSeed), wanted: trial.finite, endless: true},
	{name: "waiting", source: mutant(dice.waitingSeed), wanted: trial.finite, endless: true, synthesis: true},
	{name: "tiny", source: either(lingering, mutant(dice.leakSeed)), wanted: trial.open},
	{name: "peaks", source: either(plain, mutant(dice.peaksSeed)), wanted: trial.severalPeaks, synthesis: true},
	{name: "memory", source: mutant(dice.memorySeed), wanted: trial.needsMemory, synthesis: true},
}

func plain(d dice) *sketch.Sketch { return d.randomGame(pick(d, hazardous, hazardous, winding)) }

func loops(d dice) *sketch.Sketch { return d.randomGame(pick(d, circling, leaking)) }

func lingering(d dice) *sketch.Sketch {
	k := pick(d, plain, plain, loops)(d)
	for range 1 + d.Intn(2) {
		d.linger(k)
	}
	return k
}

func mutant(seed source) source {
	return func(d dice) *sketch.Sketch {
		k := seed(d)
		for range d.Intn(6) {
			d.mutate(k)
		}
		return k
	}
}

func either(a, b source) source {
	return func(d dice) *sketch.Sketch { return pick(d, a, b)(d) }
}

func (t trial) needs(k int64) bool {
	return t.worst.Regime == model.Finite && t.worst.Value.Cmp(rational.Int(k)) >= 0
}

func (t trial) finite() bool { return t.needs(1) }

func (t trial) frequent() bool { return t.worst.Regime == model.Omega && !t.worst.Value.IsZero() }

// open holds unless the case is broken from the start or unbreakable.
func (t trial) open() bool { return t.finite() || t.worst.Regime == model.Omega }

func (t trial) onlyInTheLimit() bool { return t.worst.Regime == model.Omega && t.worst.Value.IsZero() }

func (t trial) savedByTie() bool {
	return t.tie && !t.goal.Strict && t.goal.Threshold().Cmp(t.solver.Budgets.At(0)) > 0
}

// longTie holds if the limit itself is reached, with more disturbances than the game has.
func (t trial) longTie() bool {
	var disturbances int64
	for _, node := range t.solver.Game.Nodes {
		disturbances += int64(len(node.Hostile))
	}
	return t.needs(disturbances+2) && t.goal.Threshold().Equal(t.solver.Limits()[0])
}

// sharedFrequency holds if a frequency is needed for a part of the violation only.
func (t trial) sharedFrequency() bool {
	limits := t.solver.Limits()
	return t.frequent() && (len(limits) > 2 || !limits[0].IsZero())
}

// needsMemory holds if every memoryless strategy breaks under a smaller budget than the best one.
func (t trial) needsMemory() bool {
	if !t.needs(2) {
		return false
	}
	k, _ := t.worst.Value.Int64()
	return !slices.ContainsFunc(t.solver.Strategies, func(strategy []int) bool {
		budgets, err := oracle.NewBudgets(t.solver.Game.Follow(strategy))
		return err != nil || !t.goal.BrokenBy(budgets.At(int(k)-1))
	})
}

func (t trial) severalPeaks() bool { return t.finite() && len(t.solver.Peaks(t.goal)) > 1 }
