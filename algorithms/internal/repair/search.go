package repair

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
)

// search is one repair under way. Once the given strategy has failed, the plan always follows the
// rules and reaches the goal, so the search can stop at any trial.
type search struct {
	*Game
	Request
	rules   []rule         // by site
	plan    []engine.Phase // by state of the asked arena
	changed []int          // the sites whose rule is not keep, the most important first
	last    *problem.Finding
	pace    pace

	searching bool // some plan is in hand, so a trial may be given up
	trials    int
	work      float64
	cutShort  bool
	err       error // the first; no trial is made after it
}

// trivial reports whether every strategy reaches the goal.
func (s *search) trivial() bool {
	return s.Goal.Point.Cmp(model.BreakingPoint{}) <= 0 && !s.Goal.Unattained
}

func (s *search) run(ctx context.Context) error {
	s.plan = []engine.Phase{{Moves: s.given[:s.asked.NumStates()]}}
	if s.trivial() || len(s.sites) == 0 || s.try(ctx, s.rules) {
		return nil
	}
	s.searching = true
	s.start(ctx)
	s.setPace()
	s.skim(ctx, s.rank(ctx))
	s.shrink(ctx)
	// With few changes left, the engine may rearrange the others in each trial, which is far dearer.
	const few = 10
	if len(s.changed) <= few && s.work < s.Effort.Work/4 {
		s.rules = s.with(free, s.changed...)
		s.shrink(ctx)
		s.tryFewer(ctx)
	}
	if s.settle(ctx) {
		s.shrink(ctx)
	}
	if s.remembering() >= 0 {
		s.forgetAll(ctx)
	}
	if s.options.Given != nil && !s.Brisk && s.pace.refused {
		s.shrinkAtAnyPace(ctx)
	}
	s.weigh(ctx)
	s.searching = false
	s.finish(ctx)
	return s.err
}

// try adopts the rules if they reach the goal, at a pace that is allowed.
func (s *search) try(ctx context.Context, rules []rule) bool {
	if s.err = cmp.Or(s.err, context.Cause(ctx)); s.spent() {
		s.cutShort = true
		return false
	}
	s.options.Stage(fmt.Sprintf("repairing: trial %d, with %d states changed", s.trials+1, len(s.changed)))
	t, steps := s.trial(rules), s.pace.now
	if !t.chooses() && !s.keepsPace(t.held, &steps) {
		return false
	}
	found, err := s.decide(ctx, t, false)
	if s.err = err; found == nil {
		return false
	}
	plan := t.plan(found)
	if t.chooses() && !s.keepsPace(plan[0].Moves, &steps) {
		return false
	}
	s.adopt(rules, plan, found)
	s.pace.adopt(steps)
	return true
}

// hurried reports whether a brief search has only its least trials left, which need no fine guesses.
func (s *search) hurried() bool { return s.Effort.Work == Brief.Work && s.work >= s.Effort.Work }

func (s *search) spent() bool {
	return s.err != nil || s.trials >= s.Effort.Trials && s.work >= s.Effort.Work
}

// adopt goes back to the given choice wherever the plan makes it anyway, or no run of the plan gets.
func (s *search) adopt(rules []rule, plan []engine.Phase, found *problem.Finding) {
	visited := s.visited(plan)
	s.rules, s.plan, s.last = slices.Clone(rules), plan, found
	listed := make([]bool, len(rules))
	for _, site := range s.changed {
		listed[site] = true
	}
	for site, states := range s.sites {
		if s.rules[site] == keep {
			continue
		}
		if slices.ContainsFunc(states, func(state arena.State) bool { return visited[state] && !s.always(state, s.given[state]) }) {
			if !listed[site] {
				s.changed = append(s.changed, site)
			}
			continue
		}
		s.rules[site] = keep
		for _, state := range states {
			for _, phase := range plan {
				phase.Moves[state] = s.given[state]
			}
		}
	}
	s.changed = slices.DeleteFunc(s.changed, func(site int) bool { return s.rules[site] == keep })
}

func (s *search) always(state arena.State, m arena.Move) bool {
	return !slices.ContainsFunc(s.plan, func(phase engine.Phase) bool { return phase.Moves[state] != m })
}

// visited errs on the side of visits: it lets a run take the moves of any phase.
func (s *search) visited(plan []engine.Phase) []bool {
	a, visited := s.arena, make([]bool, s.asked.NumStates())
	var pending []arena.State
	visit := func(states ...arena.State) {
		for _, state := range states {
			if !visited[state] {
				visited[state], pending = true, append(pending, state)
			}
		}
	}
	for _, start := range a.Initial {
		visit(start.State)
	}
	for next := 0; next < len(pending); next++ {
		state := pending[next]
		for m, end := a.Moves(state); m < end; m++ {
			if !a.Free(m) || slices.ContainsFunc(plan, func(phase engine.Phase) bool { return phase.Moves[state] == m || phase.Moves[state] == arena.NoMove }) {
				visit(a.Targets(m)...)
			}
		}
	}
	return visited
}

// start adopts the optimal strategy or, for a smaller budget, one that is made for that.
func (s *search) start(ctx context.Context) {
	everywhere := arena.Filled(len(s.sites), free)
	if _, ok := s.budget(); ok && s.Optimum.Point.Cmp(s.Goal.Point) > 0 && s.try(ctx, everywhere) {
		return
	}
	own := trial{Arena: s.asked, held: arena.Filled(s.asked.NumStates(), arena.NoMove)}
	for state := range arena.State(s.asked.NumStates()) {
		for m, end := s.asked.Moves(state); m < end; m++ {
			own.parent = append(own.parent, m-s.asked.FirstMove[state]+s.arena.FirstMove[state])
		}
	}
	s.adopt(everywhere, own.plan(s.Optimum), s.Optimum)
}

// with returns the rules with another for some sites.
func (s *search) with(r rule, sites ...int) []rule {
	rules := slices.Clone(s.rules)
	for _, site := range sites {
		rules[site] = r
	}
	return rules
}

// pin returns the rule for what a site plays first, and whether it plays anything else.
func (s *search) pin(site int) (r rule, remembers bool) {
	first := s.sites[site][0]
	offset := s.plan[0].Moves[first] - s.arena.FirstMove[first]
	remembers = slices.ContainsFunc(s.sites[site], func(state arena.State) bool {
		m := s.arena.FirstMove[state] + offset
		return !s.always(state, m) || s.arena.Source[m] == model.NoMove
	})
	if s.arena.Source[s.plan[0].Moves[first]] == model.NoMove { // a mixture, which the other states may lack
		return keep, remembers
	}
	return rule(offset + 1), remembers
}

// steadied returns the rules with the sites pinned that make no use of memory. The plan follows those too.
func (s *search) steadied() []rule {
	rules := slices.Clone(s.rules)
	for _, site := range s.changed {
		if r, remembers := s.pin(site); !remembers {
			rules[site] = r
		}
	}
	return rules
}

// remembering returns the most important site whose change needs memory, or -1.
func (s *search) remembering() int {
	for _, site := range s.changed {
		if _, remembers := s.pin(site); remembers {
			return site
		}
	}
	return -1
}

// skim tries for no memory and only the first changes that seem needed, and then bisects the ranking.
func (s *search) skim(ctx context.Context, needed int) {
	const resolution = 16
	flat := s.with(keep)
	for _, site := range s.changed {
		flat[site], _ = s.pin(site)
	}
	cut := func(rules []rule, kept int) []rule {
		rules = slices.Clone(rules)
		for _, site := range s.changed[kept:] {
			rules[site] = keep
		}
		return rules
	}
	if (needed == 0 || !s.try(ctx, cut(flat, needed))) && s.remembering() >= 0 {
		s.Effort.Trials += 2 // they do more for the strategy than any that follow
		_ = needed < len(s.changed) && s.try(ctx, flat) || s.try(ctx, cut(s.rules, needed))
	}
	s.rules = s.steadied()
	for failed := 0; len(s.changed)-failed > max(1, len(s.changed)/resolution) && !s.spent(); {
		middle := (failed + len(s.changed)) / 2
		if failed == 0 {
			middle = len(s.changed) / 4
		}
		if middle == 0 || !s.try(ctx, cut(s.rules, middle)) {
			failed = max(1, middle)
		}
	}
}

// shrink undoes changes, the least important first: in groups, and then singly until none can be.
// To undo one where the others are free only takes choices away, so a failed trial would fail again.
func (s *search) shrink(ctx context.Context) {
	for size := max(1, len(s.changed)/4); !s.cutShort || !s.spent(); size = max(1, size/4) {
		undone := false
		for order, end := slices.Clone(s.changed), len(s.changed); end > 0 && (!s.cutShort || !s.spent()); end -= size {
			group := slices.DeleteFunc(slices.Clone(order[max(0, end-size):end]), func(site int) bool { return s.rules[site] == keep })
			if len(group) > 0 && len(group) < len(s.changed) && s.try(ctx, s.with(keep, group...)) {
				undone = true
			}
		}
		if size == 1 && (!undone || !slices.ContainsFunc(s.rules, func(r rule) bool { return r > 0 })) {
			return
		}
	}
}

// tryFewer tries all smaller sets of sites, as far as they are few.
func (s *search) tryFewer(ctx context.Context) {
	const mostSets = 100
	var choose func(rules []rule, from, left int) bool
	choose = func(rules []rule, from, left int) bool {
		if left == 0 {
			return s.try(ctx, rules)
		}
		for site := from; site < len(rules); site++ {
			if rules[site] = free; choose(rules, site+1, left-1) {
				return true
			}
			rules[site] = keep
		}
		return false
	}
	for size, sets := 1, len(s.sites); size < len(s.changed) && sets <= mostSets; size++ {
		if s.work*(1+float64(sets)/float64(s.trials)) > s.Effort.Work/4 || choose(make([]rule, len(s.sites)), 0, size) {
			return
		}
		sets = sets * (len(s.sites) - size) / (size + 1)
	}
}

// pins lists the rules for the actions of a site, the best on an undisturbed run first.
func (s *search) pins(site int) (rules []rule) {
	state := s.sites[site][0]
	origin := s.arena.Origin[state]
	first, _ := s.arena.Game.Moves(origin)
	for _, m := range s.actions(origin) {
		rules = append(rules, rule(m-first+1))
	}
	return rules
}

// settle pins each changed site to the best action with which the goal is still reached, and reports
// whether that was a new one anywhere.
func (s *search) settle(ctx context.Context) (moved bool) {
	if s.remembering() < 0 {
		s.rules = s.steadied()
	}
	for _, site := range slices.Clone(s.changed) {
		if s.spent() {
			s.cutShort = s.cutShort || s.remembering() >= 0
			break
		}
		for _, r := range s.pins(site) {
			if s.rules[site] == keep {
				break
			}
			if own, remembers := s.pin(site); own == r && !remembers {
				s.rules[site] = r
				break
			}
			if !s.gives(site, r) && s.try(ctx, s.with(r, site)) {
				moved = true
				break
			}
		}
	}
	s.rules = s.steadied()
	return moved
}

// gives reports whether a rule pins a site to what the given strategy plays there.
func (s *search) gives(site int, r rule) bool {
	return !slices.ContainsFunc(s.sites[site], func(state arena.State) bool { return s.given[state] != s.arena.FirstMove[state]+arena.Move(r-1) })
}

// forgetAll looks for a repair without memory among those with more changes. If there is none, it may
// take very many trials to see that, so it gets a share of the effort.
func (s *search) forgetAll(ctx context.Context) {
	before := *s
	before.changed = slices.Clone(s.changed)
	s.Effort.Work = min(s.Effort.Work, s.work+s.Effort.Work/4)
	rules := arena.Filled(len(s.sites), free)
	s.pace = pace{}
	var descend func() bool
	descend = func() bool {
		if !s.try(ctx, rules) {
			return false
		}
		site := s.remembering()
		if site < 0 {
			return true
		}
		for _, r := range append([]rule{keep}, s.pins(site)...) {
			if rules[site] = r; (r == keep || !s.gives(site, r)) && descend() {
				return true
			}
		}
		rules[site] = free
		return false
	}
	found := descend()
	if s.Effort.Work = before.Effort.Work; !found {
		s.rules, s.plan, s.changed, s.last, s.cutShort = before.rules, before.plan, before.changed, before.last, before.cutShort
		s.pace = before.pace
		return
	}
	s.setPace()
	s.rules = s.steadied()
	s.rank(ctx)
	s.shrink(ctx)
}

// finish lets the plan be that of the final rules, which a proof will be about.
func (s *search) finish(ctx context.Context) {
	s.rules = s.steadied()
	t := s.trial(s.rules)
	if s.err != nil {
		return
	}
	if !t.chooses() {
		s.plan = t.plan(nil)
		return
	}
	if s.last, s.err = s.decide(ctx, t, s.Proof); s.last == nil {
		s.err = cmp.Or(s.err, errLost)
		return
	}
	s.plan = t.plan(s.last)
	s.changed = slices.DeleteFunc(s.changed, func(site int) bool {
		return !slices.ContainsFunc(s.sites[site], func(state arena.State) bool { return !s.always(state, s.given[state]) })
	})
}
