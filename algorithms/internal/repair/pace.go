package repair

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// pace keeps a search from strategies that dawdle. A breaking point does not count steps, so to undo a
// change often leaves it as it is, but makes a loop that the run only leaves by a slip.
type pace struct {
	// The undisturbed steps to a decision: of the plan, of a brisk one, and the fewest that can be asked for.
	now, brisk, least float64
	anywhere          float64 // in a large game, the most steps on average over all starts
	watched           bool
	limit             float64 // the most that a trial may take
	refused           bool    // some trial has taken more
}

func (p *pace) allowed() float64 { return 1.25*p.brisk + 1 }

func (p *pace) slow() bool { return p.now > 2*p.brisk+10 }

func (p *pace) adopt(steps float64) {
	p.now, p.brisk = steps, max(p.least, min(p.brisk, steps))
	p.limit = max(p.allowed(), steps)
}

// setPace asks for no more than the best undisturbed strategy does, or the given one, or the plan.
func (s *search) setPace() {
	if s.pace = (pace{watched: !math.IsInf(s.Best.Steps, 1) && !s.hurried()}); !s.pace.watched {
		return
	}
	const stalled = 1000 // so many times slower, a given strategy is no measure
	s.pace.brisk, s.pace.least = math.Inf(1), s.steps(s.calm.moves(), math.Inf(1))
	if s.options.Given != nil {
		if given := s.steps(s.given, stalled*s.pace.least); given <= stalled*s.pace.least {
			s.pace.least = max(s.pace.least, given)
		}
	}
	if s.asked.NumStates() > largestExact {
		_, steps := s.flow(s.plan[0].Moves, spread, math.Inf(1))
		s.pace.anywhere = 1.05*steps + 10
	}
	s.pace.adopt(s.steps(s.plan[0].Moves, math.Inf(1)))
}

func (s *search) steps(moves []arena.Move, limit float64) float64 {
	_, steps := s.flow(moves, still, limit)
	return steps
}

// keepsPace finds the steps of some moves, and reports whether they are within the limit.
func (s *search) keepsPace(moves []arena.Move, steps *float64) bool {
	if !s.pace.watched {
		return true
	}
	limit := s.pace.limit * (1 + 1e-3)
	if *steps = s.steps(moves, limit); *steps > limit {
		s.pace.refused = true
	} else if s.pace.anywhere == 0 {
		return true
	} else if _, mean := s.flow(moves, spread, s.pace.anywhere); mean <= s.pace.anywhere {
		return true
	} else {
		s.cutShort = true // the engine would take long over a trap, even one that no run is likely to meet
	}
	s.trials++
	return false
}

// shrinkAtAnyPace undoes also the changes that only save time, since none may be needless for the goal.
// Then it wins back what it can by other actions in the changed states. Each round lowers the number of
// changes or, with as many, the steps, so it ends.
func (s *search) shrinkAtAnyPace(ctx context.Context) {
	for hastened := true; hastened && !s.cutShort; {
		s.rules = s.steadied()
		for undone := true; undone && !s.spent(); {
			steps := map[int]float64{}
			for _, site := range s.changed {
				moves := slices.Clone(s.plan[0].Moves)
				for _, state := range s.sites[site] {
					moves[state] = s.given[state]
				}
				steps[site] = s.steps(moves, 10*s.pace.now)
			}
			order := slices.Clone(s.changed)
			slices.SortStableFunc(order, func(x, y int) int { return cmp.Compare(steps[x], steps[y]) })
			undone = false
			for _, site := range order {
				s.pace.limit = math.Inf(1)
				undone = s.rules[site] != keep && len(s.changed) > 1 && s.try(ctx, s.with(keep, site)) || undone
			}
		}
		s.cutShort, hastened = s.cutShort || s.spent(), false
		for _, site := range slices.Clone(s.changed) {
			for _, r := range s.pins(site) {
				if s.pace.limit = 0.9 * s.pace.now; s.pace.slow() && s.work < s.Effort.Work/2 && s.rules[site] != keep && s.rules[site] != r {
					hastened = s.try(ctx, s.with(r, site)) || hastened
				}
			}
		}
	}
}
