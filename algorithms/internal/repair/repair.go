// Package repair changes a strategy in few states, until it has a wanted breaking point.
//
// It has no search for breaking points of its own. It holds Player 1 to the given strategy outside
// a set of states, asks the engine whether she still reaches the goal, and shrinks that set. Floats
// choose the best undisturbed strategy and the order of the trials; the engine decides each trial.
// docs/repair.md has the method and its limits.
package repair

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
)

// Options say what is repaired, and how precisely.
type Options struct {
	// Given has no memory, and may be randomised or silent. Nil stands for the best undisturbed strategy.
	Given *model.Strategy
	// Original, unless nil, says that the game is a product, and which state each of its states copies.
	// The copies of a state change together, and count as one change.
	Original func(model.State) model.State
	Accuracy ladder.Accuracy
	Stage    func(description string)
}

// Game is a game with a plain objective, its best undisturbed strategy, and the strategy to repair.
type Game struct {
	// Best is the performance of the best undisturbed strategy.
	Best Performance

	options   Options
	objective model.Objective
	asked     *arena.Arena  // of the states that a run can visit
	arena     *arena.Arena  // of all states, those first
	place     []arena.State // by state of the game
	chances   []float64     // by place in the arena's probabilities
	calm      *calm
	given     []arena.Move // by state; NoMove where it is silent, or there is no choice
	sites     [][]arena.State
}

// New takes the arena in which the optimum was found.
func New(ctx context.Context, asked *arena.Arena, objective model.Objective, options Options) (g *Game, err error) {
	options.Stage("finding the best undisturbed strategy")
	g = &Game{options: options, objective: objective, asked: asked, arena: asked}
	if options.Given != nil || asked.NumStates() < asked.Game.NumStates() {
		if g.arena, err = arena.Whole(ctx, asked.Game, objective.Query(), options.Given); err != nil {
			return nil, err
		}
	}
	g.chances, g.place = linear.NewTable(g.arena.Probabilities).Float, make([]arena.State, g.arena.NumStates())
	for s, origin := range g.arena.Origin {
		g.place[origin] = arena.State(s)
	}
	if g.calm, err = g.solveCalm(ctx, g.arena, nil); err != nil {
		return nil, err
	}
	if g.given = g.calm.moves(); options.Given != nil {
		g.readGiven()
	}
	g.findSites()
	g.Best, err = g.calm.performance()
	return g, err
}

func (g *Game) readGiven() {
	var choice model.Choice
	for s, origin := range g.arena.Origin {
		first, end := g.arena.Moves(arena.State(s))
		switch choice = g.options.Given.AppendChoice(choice[:0], model.Memory{}, origin); {
		case len(choice) == 0 || !g.arena.Controlled[s]:
			g.given[s] = arena.NoMove
		case len(choice) == 1:
			g.given[s] = first + arena.Move(slices.Index(g.arena.Source[first:end], choice[0].Move))
		default:
			g.given[s] = end - 1
		}
	}
}

// findSites groups the states in which Player 1 has a choice. A site is what one change covers.
func (g *Game) findSites() {
	known := map[model.State]int{}
	for s, origin := range g.asked.Origin {
		if !g.asked.Controlled[s] {
			continue
		}
		site, seen := 0, false
		if g.options.Original != nil {
			if site, seen = known[g.options.Original(origin)]; !seen {
				known[g.options.Original(origin)] = len(g.sites)
			}
		}
		if seen {
			g.sites[site] = append(g.sites[site], arena.State(s))
		} else {
			g.sites = append(g.sites, []arena.State{arena.State(s)})
		}
	}
}

func (g *Game) problem(a *arena.Arena, options problem.Options) *problem.Problem {
	return problem.New(a, problem.ThresholdOf(g.objective), options)
}

// Goal is the least that a repaired strategy must have.
type Goal struct {
	Measure model.Measure
	Point   model.BreakingPoint
	// Unattained demands also that no adversary breaks at just that expected price.
	Unattained bool
}

// Effort bounds a search by a count of its work, and not by a clock, so that it always ends the same.
type Effort struct {
	Work   float64 // transitions, times the games that are solved on them
	Trials int     // so many are made whatever their work
}

// The efforts for a strategy that is the purpose of a run, and for one that comes with a synthesis.
var (
	Thorough = Effort{Work: 30e6, Trials: 12}
	Brief    = Effort{Work: 3e6, Trials: 2}
)

// Request is one repair.
type Request struct {
	Goal   Goal
	Effort Effort
	// Optimum holds moves of the asked arena that reach the goal. Its guard is used if it has vectors.
	Optimum *problem.Finding
	Proof   bool
	// Brisk keeps the changes to a given strategy that only save time. Without one they are always kept.
	Brisk bool
}

// Result is a repaired strategy.
type Result struct {
	// Strategy is silent where a given one stays as it is. Without one, it is silent nowhere.
	Strategy *model.Strategy
	// Changed holds a state of each site that has changed, the most important first.
	Changed []model.State
	// CutShort says that the effort ran out, so that some change may be needless.
	CutShort    bool
	Performance Performance
	// Guard, on request and without a given strategy, proves the goal for just these moves, in the asked arena.
	Guard problem.Half
}

// Repair returns the given strategy with few changes, if it needs any.
func (g *Game) Repair(ctx context.Context, request Request) (*Result, error) {
	s := &search{Game: g, Request: request, rules: make([]rule, len(g.sites))}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	r := &Result{CutShort: s.cutShort, Performance: g.Best}
	for _, site := range s.changed {
		r.Changed = append(r.Changed, g.arena.Origin[g.sites[site][0]])
	}
	var err error
	if r.Strategy, err = s.strategy(); err == nil && request.Proof {
		r.Guard, err = s.prove(ctx)
	}
	if err == nil && (g.options.Given != nil || r.Changed != nil) {
		r.Performance, err = g.performance(ctx, s.plan[0].Moves)
	}
	return r, err
}

// Before returns the performance of the given strategy.
func (g *Game) Before(ctx context.Context) (Performance, error) { return g.performance(ctx, g.given) }

func (g *Game) performance(ctx context.Context, moves []arena.Move) (Performance, error) {
	n := g.asked.NumStates()
	a, _ := g.arena.Holding(n, moves, make([]bool, n))
	c, err := g.solveCalm(ctx, a, g.calm.decided[:n])
	if err != nil {
		return Performance{}, err
	}
	return c.performance()
}

// actions lists those of a state of the game, the best on an undisturbed run first.
func (g *Game) actions(s model.State) (moves []model.Move) {
	for m, end := g.arena.Game.Moves(s); m < end; m++ {
		if g.arena.Game.Cost(m) == 0 {
			moves = append(moves, m)
		}
	}
	slices.SortStableFunc(moves, func(m, other model.Move) int { return g.after(s, m).compare(g.after(s, other)) })
	return moves
}

// strategy writes the plan down. A controller may run on after the objective is decided, and then
// plays what would be best if it were not.
func (s *search) strategy() (_ *model.Strategy, err error) {
	a, game := s.arena, s.arena.Game
	b := model.NewStrategyBuilder(game)
	var steps []model.Step
	write := func(state arena.State, phases []engine.Phase) {
		steps = engine.AppendSteps(steps[:0], a, state, phases, s.options.Given)
		err = b.Count(0, a.Origin[state], steps)
	}
	for site := 0; site < len(s.sites) && err == nil; site++ {
		for _, state := range s.sites[site] {
			if err == nil && (s.options.Given == nil || s.rules[site] != keep) {
				write(state, s.plan)
			}
		}
	}
	unvisited := []engine.Phase{{Moves: s.given}}
	for state := arena.State(0); int(state) < a.NumStates() && s.options.Given == nil && err == nil; state++ {
		if origin := a.Origin[state]; a.Controlled[state] && int(state) >= s.asked.NumStates() {
			write(state, unvisited)
		} else if a.Outcome[state] != arena.Open && game.Controlled(origin) && game.NumActions(origin) > 1 {
			err = b.Choose(0, origin, model.Pure(s.actions(origin)[0]))
		}
	}
	return b.Build(), err
}
