package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Solver answers for one game and any threshold; it takes an objective as [Goal] returns it. Evaluation is
// the case in which Player 1 has one strategy left. A solver is not safe for concurrent use.
type Solver struct {
	Game *Game
	// Strategies are Player 1's pure memoryless ones, and Menus what the adversary can do to each.
	Strategies [][]int
	Menus      []Menu
	Budgets    *Budgets
	// MaxBudget is the greatest worst-case transient that is looked for.
	MaxBudget int
	followed  []*Budgets // by strategy, once they are needed
}

// For returns the solver of the game that [Explore] finds.
func For(game *model.Game, query model.Query, strategy *model.Strategy) (*Solver, error) {
	g, err := Explore(game, query, strategy)
	if err != nil {
		return nil, err
	}
	return New(g)
}

// New lists everything that can happen in a game.
func New(g *Game) (*Solver, error) {
	budgets, err := NewBudgets(g)
	if err != nil {
		return nil, err
	}
	outcomes, err := g.outcomes()
	if err != nil {
		return nil, err
	}
	strategies, err := g.strategies(len(outcomes))
	if err != nil {
		return nil, err
	}
	s := &Solver{g, strategies, make([]Menu, len(strategies)), budgets, MaxBudget, make([]*Budgets, len(strategies))}
	if len(strategies) == 1 {
		s.followed[0] = budgets
	}
	for i, strategy := range strategies {
		for _, outcome := range outcomes {
			if g.allows(strategy, outcome.play) {
				s.Menus[i] = append(s.Menus[i], outcome)
			}
		}
	}
	return s, nil
}

// Answer returns the greatest breaking points.
func (s *Solver) Answer(goal model.Objective) (model.Answer, error) {
	worst, err := s.Worst(goal)
	if err != nil {
		return model.Answer{}, err
	}
	expected, attained := s.Expected(goal)
	return model.Answer{Worst: &worst, Expected: &expected, Attained: attained}, nil
}

// Expected returns the greatest expected breaking point, and whether it is attained against every
// strategy that has it.
func (s *Solver) Expected(goal model.Objective) (best model.BreakingPoint, attained bool) {
	attained = true
	for _, menu := range s.Menus {
		point, own := menu.Expected(goal)
		if order := point.Cmp(best); order >= 0 {
			best, attained = point, own && (attained || order > 0)
		}
	}
	return best, attained
}

// Guarantee returns the harm to which Player 1 can hold an adversary with a budget. A worst-case budget
// counts by its whole part.
func (s *Solver) Guarantee(measure model.Measure, budget rational.Number) (Harm, error) {
	if measure == model.Expected && budget.Sign() > 0 {
		least := Harm{Infinite: 1}
		for _, menu := range s.Menus {
			least = least.min(menu.Affordable(budget))
		}
		return least, nil
	}
	k, ok := budget.Floor().Int64()
	if !ok || k > int64(s.MaxBudget) {
		return Harm{}, tooLarge("units of budget", s.MaxBudget)
	}
	return s.Budgets.Harm(int(k)), nil
}

// Worst returns the greatest worst-case breaking point. Only a finite one can need memory.
func (s *Solver) Worst(goal model.Objective) (best model.BreakingPoint, err error) {
	for _, menu := range s.Menus {
		switch frequency, breakable := menu.Frequency(goal); {
		case !breakable:
			return model.BreakingPoint{Regime: model.Unbreakable}, nil
		case !frequency.IsZero():
			best = model.BreakingPoint{Regime: model.Omega, Value: greater(best.Value, frequency)}
		}
	}
	if best.Regime == model.Omega {
		return best, nil
	}
	for i := range s.Strategies {
		if breaks, err := s.someBudgetBreaks(i, goal); err != nil || !breaks {
			return model.BreakingPoint{Regime: model.Omega}, err
		}
	}
	for k := range s.MaxBudget + 1 {
		if s.Budgets.Harm(k).Breaks(goal) {
			return model.BreakingPoint{Value: rational.Int(int64(k))}, nil
		}
	}
	return best, tooLarge("units of budget", s.MaxBudget)
}

// someBudgetBreaks reports whether a finite budget breaks the ith strategy.
func (s *Solver) someBudgetBreaks(i int, goal model.Objective) (bool, error) {
	limit, err := s.limit(i)
	if order := limit.Cmp(Harm{Number: goal.Threshold()}); order != 0 || err != nil {
		return order > 0, err
	}
	budgets, enough, err := s.against(i)
	for k := 0; err == nil && k <= min(enough, MaxBudget); k++ {
		if budgets.Harm(k).Breaks(goal) {
			return true, nil
		}
	}
	if err == nil && enough > MaxBudget {
		err = tooLarge("units of budget", MaxBudget)
	}
	return false, err
}

// against returns the budgets against the ith strategy, and one that is enough to reach their limit,
// or the goal, if any is. For then no run needs to be disturbed twice in the same node: the adversary
// could have played the first time as it does the second.
func (s *Solver) against(i int) (budgets *Budgets, enough int, err error) {
	for _, node := range s.Game.Nodes {
		var dearest int64
		for _, move := range node.Hostile {
			dearest = max(dearest, move.Cost)
		}
		enough += int(min(dearest, MaxBudget+1))
	}
	if s.followed[i] == nil {
		s.followed[i], err = NewBudgets(s.Game.Follow(s.Strategies[i]))
	}
	return s.followed[i], enough, err
}

// limit returns the harm that the budgets tend to, against the ith strategy. An adversary that has to
// reach the goal must keep to the nodes from which some budget does.
func (s *Solver) limit(i int) (Harm, error) {
	menu := s.Menus[i]
	if s.Game.Infinite && s.Game.EndlessWins {
		budgets, enough, err := s.against(i)
		if err == nil && enough > MaxBudget {
			err = tooLarge("units of budget", MaxBudget)
		}
		if err != nil {
			return Harm{}, err
		}
		var stranded Set
		for node, harm := range budgets.layer(enough) {
			if harm.Infinite != 0 {
				stranded |= 1 << node
			}
		}
		menu = slices.DeleteFunc(slices.Clone(menu), func(o Outcome) bool { return o.visited&stranded != 0 })
	}
	return menu.Within(rational.Number{}), nil
}

// Limits returns, in ascending order, the finite harms that Player 1 can hold the adversary to under
// each bound on the frequency. For a probability the first is the limit of the budgets, and the last
// is what the adversary achieves without any bound.
func (s *Solver) Limits() []rational.Number {
	var bounds, limits []rational.Number
	for _, menu := range s.Menus {
		for _, outcome := range menu {
			bounds = append(bounds, outcome.frequency())
		}
	}
	for _, bound := range Distinct(bounds) {
		least := Harm{Infinite: 1}
		for _, menu := range s.Menus {
			least = least.min(menu.Within(bound))
		}
		limits = appendFinite(limits, least)
	}
	return Distinct(limits)
}

// Ties returns, in ascending order, the thresholds at which the worst-case breaking point jumps: the
// limits, and the values of the budgets up to k.
func (s *Solver) Ties(k int) []rational.Number {
	ties, least := s.Limits(), Harm{Infinite: 1}
	for budget := range k + 1 {
		ties = appendFinite(ties, s.Budgets.Harm(budget))
	}
	for i := range s.Strategies {
		if limit, err := s.limit(i); err == nil {
			least = least.min(limit)
		}
	}
	return Distinct(appendFinite(ties, least))
}

func appendFinite(numbers []rational.Number, h Harm) []rational.Number {
	if h.Infinite != 0 {
		return numbers
	}
	return append(numbers, h.Number)
}

// Distinct sorts numbers in place, and drops repetitions.
func Distinct(numbers []rational.Number) []rational.Number {
	slices.SortFunc(numbers, rational.Number.Cmp)
	return slices.CompactFunc(numbers, rational.Number.Equal)
}
