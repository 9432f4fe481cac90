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
	watched           bool
	limit             float64 // the most that a trial may take
	refused           bool    // some trial has taken more
}

func (p *pace) allowed() float64 { return 1.25*p.brisk + 1 }

func (p *pace) adopt(steps float64) {
	p.now, p.brisk = steps, max(p.least, min(p.brisk, steps))
	p.limit = max(p.allowed(), steps)
}

// setPace asks for no more than the best undisturbed strategy does, or the given one, or the plan.
func (s *search) setPace(ctx context.Context) {
	s.pace = pace{brisk: math.Inf(1), least: s.Best.Steps, watched: !math.IsInf(s.Best.Steps, 1)}
	if !s.pace.watched {
		return
	}
	if s.Given != nil {
		if given := s.steps(ctx, s.given); !math.IsInf(given, 1) {
			s.pace.least = max(s.pace.least, given)
		}
	}
	s.pace.adopt(s.steps(ctx, s.plan[0].Moves))
}

func (s *search) steps(ctx context.Context, moves []arena.Move) float64 {
	s.work += float64(len(s.asked.Target))
	p, err := s.performance(ctx, moves)
	if err != nil {
		s.err = cmp.Or(s.err, context.Cause(ctx))
		return math.Inf(1) // too many for floats
	}
	return p.Steps
}

// keepsPace finds the steps of some moves, and reports whether they are within the limit.
func (s *search) keepsPace(ctx context.Context, moves []arena.Move, steps *float64) bool {
	if !s.pace.watched {
		return true
	}
	if *steps = s.steps(ctx, moves); *steps > s.pace.limit*(1+1e-9) {
		s.pace.refused = true
		s.trials++
		return false
	}
	return s.err == nil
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
				steps[site] = s.steps(ctx, moves)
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
				if s.pace.limit = 0.9 * min(s.pace.now, math.MaxFloat64); s.pace.now > s.pace.allowed() && s.work < s.Work/2 && s.rules[site] != keep && s.rules[site] != r {
					hastened = s.try(ctx, s.with(r, site)) || hastened
				}
			}
		}
	}
}
