package conform_test

import (
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// mixTooLittle gives the dearer of two adversaries half the weight that it needs: 1.1 for 6/5.
func mixTooLittle(v *victim) {
	if v.synthesis || v.Expected.Regime != model.Finite {
		return
	}
	var cheaper rational.Number
	for _, offer := range v.solver.Menus[0].Offers(model.Finite) {
		if offer.Price.Cmp(v.Expected.Value) <= 0 {
			cheaper = offer.Price
		}
	}
	v.Expected = point(model.Finite, cheaper.Add(v.Expected.Value).Div(rational.Int(2)))
}

func noMixing(v *victim) {
	if regime := v.Expected.Regime; regime != model.Unbreakable {
		v.Expected = v.best(func(menu oracle.Menu) *model.BreakingPoint {
			for _, offer := range menu.Offers(regime) {
				if v.goal.BrokenBy(offer.Violation) {
					return point(regime, offer.Price)
				}
			}
			return &model.BreakingPoint{}
		})
	}
}

func startAtOne(v *victim) {
	if v.Worst.Cmp(model.BreakingPoint{}) == 0 {
		v.Worst = point(model.Finite, rational.One())
	}
}

func limitIsUnbreakable(v *victim) {
	for _, p := range []*model.BreakingPoint{v.Worst, v.Expected} {
		if p.Cmp(model.BreakingPoint{Regime: model.Omega}) == 0 {
			p.Regime = model.Unbreakable
		}
	}
}

func chargeOpponent(v *victim) {
	if v.synthesis || v.Worst.Regime != model.Finite {
		return
	}
	sinks := v.components()
	v.Worst = v.with(v.edited(func(i int, node oracle.Node) oracle.Node {
		if node.Own != nil || len(node.Hostile) < 2 || sinks[i] != 0 && !v.Game.EndlessWins {
			return node
		}
		charged := oracle.Node{Own: jump(oracle.Won)}
		for _, move := range node.Hostile {
			charged.Hostile = append(charged.Hostile, oracle.Move{Cost: 1, Edges: move.Edges})
		}
		return charged
	}), v.goal).Worst
}

func dropFreeSinks(v *victim) {
	if v.frequent() && !v.synthesis {
		v.Worst = worstFrequency(reweighed(v.solver.Menus[0], func(outcome *oracle.Outcome, class *oracle.Class) {
			if class.Frequency.IsZero() {
				outcome.Violation = outcome.Violation.Sub(class.Probability)
			}
		}), v.goal)
	}
}

func boundTieByEdges(v *victim) {
	edges := 0
	for _, node := range v.Game.Nodes {
		for _, move := range node.Hostile {
			edges += len(move.Edges) * int(min(move.Cost, 1))
		}
	}
	if v.Worst.Regime == model.Finite && v.solver.Limits()[0].Equal(v.goal.Threshold()) && !v.goal.BrokenBy(v.solver.Budgets.At(edges+1)) {
		v.Worst = &model.BreakingPoint{Regime: model.Omega}
	}
}

func memoryless(v *victim) {
	v.Worst = &model.BreakingPoint{}
	for _, strategy := range v.solver.Strategies {
		if worst := v.with(v.Game.Follow(strategy), v.goal).Worst; worst.Cmp(*v.Worst) > 0 {
			v.Worst = worst
		}
	}
}

func lineSearch(v *victim) {
	if v.Expected.Regime == model.Finite && !v.Expected.Value.IsZero() {
		v.Expected = point(model.Finite, v.solver.Peaks(v.goal)[0])
	}
}

func leakToBad(v *victim) {
	if v.synthesis {
		leaky := *v.Game
		leaky.EndlessWins = false
		v.Worst = v.with(&leaky, v.goal).Worst
	}
}

// from returns the game as it goes on from one node.
func (v *victim) from(node int) *oracle.Game {
	g := *v.Game
	g.Start = jump(node)[0].Edges
	return &g
}

// waitingWins lets Player 1 win by avoiding the states from which the goal is out of reach.
func waitingWins(v *victim) {
	if !v.synthesis || v.Game.EndlessWins || v.Worst.Regime != model.Finite {
		return
	}
	avoiding := v.edited(func(i int, node oracle.Node) oracle.Node {
		if budgets, err := oracle.NewBudgets(v.from(i)); err == nil && budgets.At(0).IsOne() {
			return oracle.Node{Own: jump(oracle.Lost)}
		}
		return node
	})
	avoiding.EndlessWins = true
	v.Worst = v.with(avoiding, v.goal).Worst
}

// countGadgetSteps spends a second step on each move from a state of Player 1.
func countGadgetSteps(v *victim) {
	if !v.synthesis || !v.frequent() {
		return
	}
	var added []oracle.Node
	delay := func(moves []oracle.Move) (delayed []oracle.Move) {
		for _, move := range moves {
			delayed = append(delayed, oracle.Move{Cost: move.Cost, Edges: jump(len(v.Game.Nodes) + len(added))[0].Edges})
			added = append(added, oracle.Node{Own: []oracle.Move{{Edges: move.Edges}}})
		}
		return delayed
	}
	gadget := v.edited(func(_ int, node oracle.Node) oracle.Node {
		if node.Own == nil {
			return node
		}
		return oracle.Node{Own: delay(node.Own), Hostile: delay(node.Hostile)}
	})
	gadget.Nodes = append(gadget.Nodes, added...)
	v.Worst = v.with(gadget, v.goal).Worst
}

// components returns each node's maximal end component, or the empty set: the recurrent classes of
// the plays, joined where they overlap.
func (v *victim) components() []oracle.Set {
	components := make([]oracle.Set, len(v.Game.Nodes))
	for _, outcome := range slices.Concat(v.solver.Menus...) {
		for _, class := range outcome.Classes {
			joined := class.Nodes
			for i := range class.Nodes.All() {
				joined |= components[i]
			}
			for i := range joined.All() {
				components[i] = joined
			}
		}
	}
	return components
}

// wholeComponents overlooks a free loop in a component that has a disturbance, and so takes a
// frequency of zero to be needed.
func wholeComponents(v *victim) {
	if v.synthesis || v.Game.EndlessWins || v.Worst.Regime != model.Finite {
		return
	}
	components := v.components()
	var disturbed oracle.Set
	for _, outcome := range v.solver.Menus[0] {
		for _, class := range outcome.Classes {
			for i := range class.Nodes.All() {
				if !class.Frequency.IsZero() {
					disturbed |= components[i]
				}
			}
		}
	}
	counted := reweighed(v.solver.Menus[0], func(outcome *oracle.Outcome, class *oracle.Class) {
		if class.Nodes&disturbed != 0 {
			outcome.Violation = outcome.Violation.Sub(class.Probability)
		}
	})
	if !v.goal.BrokenBy(counted.Within(rational.Number{}).Number) {
		v.Worst = &model.BreakingPoint{Regime: model.Omega}
	}
}

// oneRate gives all the states of an end component of the game the value of its cheapest.
func oneRate(v *victim) {
	if !v.synthesis || !v.frequent() {
		return
	}
	rates := map[oracle.Set]rational.Number{}
	components := v.components()
	for i, component := range components {
		worst := v.with(v.from(i), model.Objective{Strict: true}).Worst
		if rate, known := rates[component]; worst.Regime == model.Omega && (!known || worst.Value.Cmp(rate) < 0) {
			rates[component] = worst.Value
		}
	}
	v.Worst = v.best(func(menu oracle.Menu) *model.BreakingPoint {
		return worstFrequency(reweighed(menu, func(_ *oracle.Outcome, class *oracle.Class) {
			for i := range class.Nodes.All() {
				if rate, known := rates[components[i]]; known && rate.Cmp(class.Frequency) < 0 {
					class.Frequency = rate
				}
			}
		}), v.goal)
	})
}
