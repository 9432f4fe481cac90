package aim

import (
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// objectiveAims are those for rewards, formulas and budgets. Every game meets the first.
var objectiveAims = []aim{
	{name: "reward", source: assorted, ask: dice.untilGoal, wanted: func(trial) bool { return true }},
	{name: "cap", source: assorted, ask: dice.cap, wanted: trial.finite},
	{name: "floor", source: either(assorted, hastened), ask: dice.floor, wanted: trial.finite},
	{name: "reward-tie", source: either(assorted, hastened), ask: dice.untilGoal, wanted: trial.tiedWithTheLimit},
	{name: "free-loop", source: assorted, ask: dice.cap, wanted: trial.costsNothing},
	{name: "earning-loop", source: circuits, ask: dice.cap, wanted: trial.beyondEveryPlay},
	{name: "idle-loop", source: circuits, ask: dice.cap, wanted: trial.frequent},
	{name: "stranded", source: hastened, ask: dice.floor, wanted: trial.stranded},
	{name: "floor-limit", source: hastened, ask: dice.floor, wanted: trial.onlyInTheLimit},
	{name: "formula", source: small, ask: dice.formula, wanted: trial.open},
	{name: "deadline", source: small, ask: dice.deadline, wanted: trial.open},
	{name: "horizon", source: small, ask: dice.horizon, wanted: trial.open},
	{name: "discount", source: plain, ask: dice.discount, wanted: trial.open},
	{name: "budget", source: assorted, ask: dice.path, budget: true},
	{name: "reward-budget", source: either(assorted, hastened), ask: dice.untilGoal, budget: true},
	{name: "product-budget", source: small, ask: dice.anyProduct, budget: true},
}

func assorted(d dice) *sketch.Sketch { return pick(d, aims...).source(d) }

func circuits(d dice) *sketch.Sketch {
	return pick(d, loops, loops, mutant(dice.loopsSeed), mutant(dice.ratesSeed))(d)
}

// hastened has disturbances that lead to the goal, and actions that seldom do.
func hastened(d dice) *sketch.Sketch {
	return d.randomGame(style{bias{d.Intn(3), 0}, bias{4, d.Intn(2)}})
}

// small leaves room for the memory of an objective.
func small(d dice) *sketch.Sketch {
	d.MaxStates = min(d.MaxStates, 5)
	return pick(d, plain, plain, loops)(d)
}

func (d dice) cap(k *sketch.Sketch) {
	d.untilGoal(k)
	k.Query.Minimize = true
}

func (d dice) floor(k *sketch.Sketch) {
	d.untilGoal(k)
	k.Query.Minimize = false
}

func (d dice) untilGoal(k *sketch.Sketch) {
	k.Query.Reward = &model.Reward{}
	if !d.oneIn(5) { // else the bad state makes the reward infinite
		k.States[bad].Moves = []sketch.Move{{Name: "mend", To: d.row(k, pick(d, bias{}, bias{10, 0}))}}
	}
	if !d.oneIn(8) {
		k.Query.Reward.Rewards = d.earn(k, 0)
	}
}

func (d dice) horizon(k *sketch.Sketch) {
	kind := pick(d, model.Cumulative, model.Instantaneous)
	k.Query.Reward = &model.Reward{Kind: kind, Steps: pick[int64](d, 0, 1, 2, 2, 3, 3, 4), Rewards: d.earn(k, pick[int64](d, 0, -3))}
}

func (d dice) discount(k *sketch.Sketch) {
	factor := pick(d, d.fraction(), d.fraction(), rational.New(9, 10), rational.New(99, 100), rational.New(d.Int63n(2), 2))
	k.Query.Reward = &model.Reward{Kind: model.Discounted, Discount: factor, Rewards: d.earn(k, pick[int64](d, 0, -3))}
}

// earn gives rewards from least on to some states and moves, and leaves many loops without any.
func (d dice) earn(k *sketch.Sketch, least int64) *model.Rewards {
	rarity := pick(d, 2, 3, 6)
	reward := func() (x rational.Number) {
		if d.oneIn(rarity) {
			x = rational.New(least+d.Int63n(6), pick[int64](d, 1, 1, 1, 2))
		}
		return x
	}
	for i := range k.States {
		s := &k.States[i]
		s.Reward = reward()
		for m := range s.Moves {
			s.Moves[m].Reward = reward()
		}
	}
	return sketch.Time
}

func (d dice) anyProduct(k *sketch.Sketch) { pick(d, d.formula, d.deadline, d.horizon, d.discount)(k) }

func (d dice) path(k *sketch.Sketch) {
	home, safe := sketch.Label("goal"), model.Not.Of(sketch.Label("bad"))
	k.Query.Formula = pick(d, model.Eventually.Of(home), model.Always.Of(safe), model.Until.Of(safe, home))
	if k.Query.Minimize {
		k.Query.Formula = model.Not.Of(k.Query.Formula)
	}
}

// deadline asks for one operator with a bound.
func (d dice) deadline(k *sketch.Sketch) {
	d.scatterLabels(k)
	f := d.waiting(d.oneIn(2), d.literal)
	bound := model.Bound{Limit: rational.Int(d.Int63n(4)), Upper: !d.oneIn(3), Strict: d.oneIn(3)}
	switch d.Intn(5) {
	case 0:
		f = f.Within(model.Bound{Limit: rational.Int(d.Int63n(3))})
		bound = model.Bound{Limit: f.Bounds[0].Limit.Add(rational.Int(d.Int63n(2))), Upper: true}
	case 1, 2:
		bound.Rewards = d.earn(k, 0)
	}
	k.Query.Formula = f.Within(bound)
}

// formula asks for a nested formula, or for a safe and a co-safe one together.
func (d dice) formula(k *sketch.Sketch) {
	d.scatterLabels(k)
	if k.Query.Formula = d.nested(d.oneIn(2), 2); d.oneIn(3) {
		k.Query.Formula = pick(d, model.And, model.Or).Of(d.waiting(true, d.literal), d.waiting(false, d.literal))
	}
}

func (d dice) scatterLabels(k *sketch.Sketch) {
	for _, label := range []string{"a", "a", "b"} {
		k.States[d.Intn(len(k.States))].Mark(label)
	}
	if d.oneIn(3) {
		k.States[pick(d, goal, bad)].Moves = []sketch.Move{{Name: "on", To: d.row(k, bias{})}}
	}
}

func (d dice) literal() *model.Formula {
	atom := sketch.Label(pick(d, "goal", "goal", "bad", "a", "a", "b"))
	return pick(d, atom, atom, model.Not.Of(atom))
}

func (d dice) waiting(safe bool, operand func() *model.Formula) *model.Formula {
	operator := pick(d, model.Eventually, model.Until)
	if safe {
		operator = pick(d, model.Always, model.Always, model.WeakUntil, model.Release)
	}
	if operator == model.Eventually || operator == model.Always {
		return operator.Of(operand())
	}
	return operator.Of(operand(), operand())
}

// nested returns a formula that is safe or else co-safe.
func (d dice) nested(safe bool, depth int) *model.Formula {
	operand := func() *model.Formula {
		if depth == 0 || d.oneIn(3) {
			return d.literal()
		}
		return d.nested(safe, depth-1)
	}
	switch d.Intn(7) {
	case 0:
		return model.Next.Of(operand())
	case 1, 2:
		return pick(d, model.And, model.Or).Of(operand(), operand())
	case 3:
		return d.waiting(d.oneIn(2), operand).Within(model.Bound{Limit: rational.Int(1 + d.Int63n(2)), Upper: true})
	}
	return d.waiting(safe, operand)
}

// budget sets a budget, which is mostly one that makes a difference.
func (d dice) budget(k *sketch.Sketch, solver *oracle.Solver) bool {
	k.Budget = sketch.Budget{Measure: model.Worst, Amount: rational.Int(d.Int63n(5))}
	if d.oneIn(2) {
		amounts := []rational.Number{d.fraction(), k.Budget.Amount.Add(d.fraction()), k.Budget.Amount}
		for _, offer := range pick(d, solver.Menus...).Offers(model.Finite) {
			amounts = append(amounts, offer.Price)
		}
		k.Budget = sketch.Budget{Measure: model.Expected, Amount: pick(d, amounts...)}
	}
	harm, err := solver.Guarantee(k.Budget.Measure, k.Budget.Amount)
	return err == nil && (harm.Cmp(solver.Budgets.Harm(0)) != 0 || d.oneIn(12))
}

func (t trial) tiedWithTheLimit() bool {
	return t.open() && slices.ContainsFunc(t.solver.Limits(), t.goal.Threshold().Equal)
}

func (t trial) costsNothing() bool {
	expected, _ := t.solver.Expected(t.goal)
	return t.finite() && expected.Value.IsZero()
}

// beyondEveryPlay holds if, against some strategy, only going round a loop earns enough.
func (t trial) beyondEveryPlay() bool {
	return t.finite() && !t.costsNothing() && slices.ContainsFunc(t.solver.Menus, func(menu oracle.Menu) bool {
		return !slices.ContainsFunc(menu.Offers(model.Finite), func(o oracle.Offer) bool { return t.goal.BrokenBy(o.Violation) })
	})
}

// stranded holds if the goal is not almost sure without disturbances.
func (t trial) stranded() bool { return t.open() && t.solver.Budgets.Harm(0).Infinite != 0 }
