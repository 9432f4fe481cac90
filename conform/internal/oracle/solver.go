package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Solver answers for one game and any threshold; it ignores the path of an objective. Evaluation is
// the case in which Player 1 has one strategy left. A solver is not safe for concurrent use.
type Solver struct {
	Game *Game
	// Strategies are Player 1's pure memoryless ones, and Menus what the adversary can do to each.
	Strategies [][]int
	Menus      []Menu
	Budgets    *Budgets
	// MaxBudget is the greatest worst-case transient that is looked for.
	MaxBudget int
}

// For returns the solver of the game that [Explore] finds.
func For(game *model.Game, path model.Path, strategy *model.Strategy) (*Solver, error) {
	g, err := Explore(game, path, strategy)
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
	s := &Solver{g, strategies, make([]Menu, len(strategies)), budgets, MaxBudget}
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
	expected := s.Expected(goal)
	// Under >= a positive price can be lowered by disturbing a little less often.
	attained := expected.Regime != model.Unbreakable && (goal.Strict || goal.BrokenBy(s.Budgets.At(0)))
	return model.Answer{Worst: &worst, Expected: &expected, Attained: attained}, nil
}

// Expected returns the greatest expected breaking point.
func (s *Solver) Expected(goal model.Objective) (best model.BreakingPoint) {
	for _, menu := range s.Menus {
		if point := menu.Expected(goal); point.Cmp(best) > 0 {
			best = point
		}
	}
	return best
}

// Worst returns the greatest worst-case breaking point. Only a finite one can need memory.
func (s *Solver) Worst(goal model.Objective) (best model.BreakingPoint, err error) {
	var tied [][]int
	for i, menu := range s.Menus {
		switch frequency, breakable := menu.Frequency(goal); {
		case !breakable:
			return model.BreakingPoint{Regime: model.Unbreakable}, nil
		case !frequency.IsZero():
			best = model.BreakingPoint{Regime: model.Omega, Value: greater(best.Value, frequency)}
		case menu.Within(frequency).Equal(goal.Threshold()):
			tied = append(tied, s.Strategies[i])
		}
	}
	if best.Regime == model.Omega {
		return best, nil
	}
	for _, strategy := range tied {
		if reached, err := s.reachesTie(strategy, goal); err != nil || !reached {
			return model.BreakingPoint{Regime: model.Omega}, err
		}
	}
	for k := range s.MaxBudget + 1 {
		if goal.BrokenBy(s.Budgets.At(k)) {
			return model.BreakingPoint{Value: rational.Int(int64(k))}, nil
		}
	}
	return best, tooLarge("units of budget", s.MaxBudget)
}

// reachesTie reports whether a budget is enough to violate with the probability that the budgets
// tend to, against one strategy. If one is, then no run needs to be disturbed twice in the same
// node: the adversary could have played the first time as it does the second.
func (s *Solver) reachesTie(strategy []int, goal model.Objective) (reached bool, err error) {
	var enough int64
	for _, node := range s.Game.Nodes {
		var dearest int64
		for _, move := range node.Hostile {
			dearest = max(dearest, move.Cost)
		}
		enough += dearest
	}
	budgets := s.Budgets
	if len(s.Strategies) > 1 {
		if budgets, err = NewBudgets(s.Game.Follow(strategy)); err != nil {
			return false, err
		}
	}
	for k := range min(enough, MaxBudget) + 1 {
		if goal.BrokenBy(budgets.At(int(k))) {
			return true, nil
		}
	}
	if enough > MaxBudget {
		return false, tooLarge("units of budget", MaxBudget)
	}
	return false, nil
}

// Limits returns, in ascending order, the probabilities of violation that Player 1 can hold the
// adversary to under each bound on the frequency. The first is the limit of the budgets, and the
// last is what the adversary achieves without any bound.
func (s *Solver) Limits() []rational.Number {
	var bounds, limits []rational.Number
	for _, menu := range s.Menus {
		for _, outcome := range menu {
			bounds = append(bounds, outcome.Peak)
		}
	}
	for _, bound := range Distinct(bounds) {
		least := rational.One()
		for _, menu := range s.Menus {
			if violation := menu.Within(bound); violation.Cmp(least) < 0 {
				least = violation
			}
		}
		limits = append(limits, least)
	}
	return Distinct(limits)
}

// Ties returns, in ascending order, the thresholds at which the worst-case breaking point jumps: the
// limits, and the values of the budgets up to k.
func (s *Solver) Ties(k int) []rational.Number {
	ties := s.Limits()
	for budget := range k + 1 {
		ties = append(ties, s.Budgets.At(budget))
	}
	return Distinct(ties)
}

// Distinct sorts numbers in place, and drops repetitions.
func Distinct(numbers []rational.Number) []rational.Number {
	slices.SortFunc(numbers, rational.Number.Cmp)
	return slices.CompactFunc(numbers, rational.Number.Equal)
}
