package conform_test

import (
	"context"
	"slices"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// fault is a solver that is right but for one mistake.
type fault struct {
	name    string
	witness string // a worked case that it gets wrong, if there is one
	plant   func(*victim)
}

// The first twelve are the places where the paper's algorithms depart from its definitions.
var faults = []fault{
	{"the mixture falls short of the threshold", "worst-vs-expected-eval", mixTooLittle},
	{"B is made of whole maximal end components", "free-loop-inside-a-component-eval", wholeComponents},
	{"the loop starts at one disturbance", "already-broken-eval", startAtOne},
	{"Player 2 is charged for its moves", "opponent-moves-are-free-eval", chargeOpponent},
	{"the frequency's target drops B", "free-sinks-count-towards-frequency-eval", dropFreeSinks},
	{">= leaves the worst case unchanged", "tie-holds-eval", func(v *victim) { v.Worst = v.with(v.Game, v.strictGoal()).Worst }},
	{"waiting wins", "waiting-does-not-win-synth", waitingWins},
	{"one mean payoff for each end component", "rate-depends-on-the-start-synth", oneRate},
	{"the gadget's steps are counted", "frequency-synth", countGadgetSteps},
	{"a tie gets as many layers as there are edges", "tie-beyond-the-edge-count-synth", boundTieByEdges},
	{"the stopping game leaks to B", "worst-vs-expected-safety-synth", leakToBad},
	{"expected synthesis is a line search", "best-strategy-depends-on-the-threshold-synth", lineSearch},

	{">= is read as >", "tie-holds-eval", func(v *victim) { v.Answer = v.with(v.Game, v.strictGoal()) }},
	{"no mixing in the expected value", "worst-vs-expected-eval", noMixing},
	{"(omega, 0) is reported as unbreakable", "only-in-the-limit-eval", limitIsUnbreakable},
	{"synthesis is memoryless", "controller-needs-memory-synth", memoryless},
	{"value iteration stops at 1e-6", "", stopEarly},
}

// victim is a case with its right answer, for a fault to spoil.
type victim struct {
	model.Answer
	Game      *oracle.Game
	solver    *oracle.Solver
	goal      model.Objective
	synthesis bool
	tooLarge  bool // a spoilt game was beyond brute force, so nothing is attempted
}

func (f fault) answer(_ context.Context, c conform.Case) (conform.Reply, error) {
	solver, err := oracle.For(c.Game, c.Objective.Query(), c.Strategy)
	if err != nil {
		return conform.Reply{}, err
	}
	v := &victim{Game: solver.Game, solver: solver, goal: c.Objective, synthesis: c.Task == conform.Synth}
	if v.Answer, err = solver.Answer(c.Objective); err != nil {
		return conform.Reply{}, err
	}
	f.plant(v)
	reply := conform.ReplyOf(v.Answer)
	reply.Attained = nil // a fault has to show in the numbers
	if v.tooLarge {
		return conform.Reply{}, nil
	}
	return reply, nil
}

// with returns the right answer to another question.
func (v *victim) with(g *oracle.Game, goal model.Objective) model.Answer {
	solver, err := oracle.New(g)
	answer := v.Answer
	if err == nil {
		solver.MaxBudget = 60
		answer, err = solver.Answer(goal)
	}
	if err != nil {
		v.tooLarge = true
		return v.Answer
	}
	return answer
}

func (v *victim) strictGoal() model.Objective {
	return model.Objective{Bound: v.goal.Bound, Strict: true}
}

// edited returns the game with each node replaced.
func (v *victim) edited(edit func(i int, node oracle.Node) oracle.Node) *oracle.Game {
	g := *v.Game
	g.Nodes = make([]oracle.Node, len(g.Nodes))
	for i, node := range v.Game.Nodes {
		g.Nodes[i] = edit(i, node)
	}
	return &g
}

func jump(to int) []oracle.Move {
	return []oracle.Move{{Edges: []oracle.Edge{{To: to, Probability: rational.One()}}}}
}

func point(regime model.Regime, value rational.Number) *model.BreakingPoint {
	return &model.BreakingPoint{Regime: regime, Value: value}
}

func (v *victim) frequent() bool { return v.Worst.Regime == model.Omega && !v.Worst.Value.IsZero() }

// best returns the greatest of a point over the memoryless strategies.
func (v *victim) best(of func(oracle.Menu) *model.BreakingPoint) *model.BreakingPoint {
	best := &model.BreakingPoint{}
	for _, menu := range v.solver.Menus {
		if p := of(menu); p.Cmp(*best) > 0 {
			best = p
		}
	}
	return best
}

// reweighed returns the menu with the classes of each outcome changed.
func reweighed(menu oracle.Menu, change func(*oracle.Outcome, *oracle.Class)) oracle.Menu {
	menu = slices.Clone(menu)
	for i := range menu {
		outcome := &menu[i]
		outcome.Mean, outcome.Peak = rational.Number{}, rational.Number{}
		for _, class := range outcome.Classes {
			change(outcome, &class)
			outcome.Mean = outcome.Mean.Add(class.Probability.Mul(class.Frequency))
			if class.Frequency.Cmp(outcome.Peak) > 0 {
				outcome.Peak = class.Frequency
			}
		}
	}
	return menu
}

func worstFrequency(menu oracle.Menu, goal model.Objective) *model.BreakingPoint {
	if frequency, breakable := menu.Frequency(goal); breakable {
		return point(model.Omega, frequency)
	}
	return &model.BreakingPoint{Regime: model.Unbreakable}
}
