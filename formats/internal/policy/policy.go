// Package policy reads the strategies that other tools export: the lists of PRISM's -exportstrat,
// Storm's scheduler JSON, and CSV tables, which it also writes.
//
// A state is found by its valuation and a choice by its name. Numbers depend on the order in which
// a tool built the model, so they count only against a file that holds that order.
//
// The readers raise their faults, which [source.Catch] returns.
package policy

import (
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Target is the game that a strategy is for.
type Target struct {
	// Game must have its Player 1 settled.
	Game *model.Game
	// Numbered is the game before its configuration, if its states and choices have the numbers of
	// an exported file. A choice keeps its place among the moves of its state in Game.
	Numbered *model.Game
	// ByStorm says that those numbers cannot be PRISM's.
	ByStorm bool
	// OwnOrder says that the variables need not be in the order of PRISM's tuples.
	OwnOrder bool
	// Partial says that Game may lack states of its model, which other initial states reach.
	Partial bool
	Options peer.Options
}

// collector turns the entries of one file into a strategy. A reader adds the place to its faults.
type collector struct {
	target   Target
	game     *model.Game  // that of the target
	notice   func(string) // likewise
	name     string
	builder  *model.StrategyBuilder
	recovery peer.Recovery
	listed   []bool
	byNumber bool // whether any state was found by its number
	missing  int  // entries for states that a partial game lacks
}

func newCollector(name string, target Target) *collector {
	return &collector{target: target, game: target.Game, notice: target.Options.Notice, name: name,
		builder: model.NewStrategyBuilder(target.Game), recovery: peer.NewRecovery(target.Options), listed: make([]bool, target.Game.NumStates())}
}

const bareList = "a bare list of actions does not say which state each is for; " +
	`write a CSV table with the columns "state" and "action", or {"format": "brink-strategy/1", "choices": {STATE: ACTION, …}}`

// noState stands for a state whose entry is passed over.
const noState model.State = -1

// numbered returns the state with a number; the advice says how to export valuations instead.
func (c *collector) numbered(word []byte, advice string) model.State {
	s, ok := source.Natural(word)
	switch {
	case !ok:
		source.Failf("expected the number or the valuation of a state, found %s", source.Quote(word))
	case c.target.Numbered == nil:
		source.Failf("the strategy names states by number, and each tool numbers them its own way; %s, "+
			"or give as the model the file that the same run exported", advice)
	case s >= c.game.NumStates():
		source.Raise(peer.ErrNoState(word, c.game.NumStates()))
	}
	c.byNumber = true
	return model.State(s)
}

// valued returns the state with the values that the finder has been given.
func (c *collector) valued(f *finder) model.State {
	s, known := f.states[string(f.encode())]
	switch {
	case !known && c.target.Partial:
		c.missing++
		return noState
	case !known:
		source.Failf("%w %q; is the strategy for this model, with these constants?", errUnknownState, source.Valuation(f.variables, f.values))
	case s == noState:
		source.Failf("several states of the model fit %q", source.Valuation(f.variables, f.values))
	}
	return s
}

// wanted notes an entry for s, and reports whether Player 1 chooses there.
func (c *collector) wanted(s model.State) bool {
	if s == noState {
		return false
	}
	if c.listed[s] {
		source.Failf("state %s is listed twice", c.game.Name(s))
	}
	c.listed[s] = true
	return c.game.Controlled(s)
}

// named returns the action of s with a name, or NoMove if no move has it. The error says that the name
// stands for several actions that differ.
func (c *collector) named(s model.State, name string) (model.Move, error) {
	g, found, disturbance := c.game, model.NoMove, model.NoMove
	for m, end := g.Moves(s); m < end; m++ {
		switch {
		case g.Action(m) != name:
		case g.Cost(m) > 0:
			disturbance = m
		case found == model.NoMove:
			found = m
		case !sameEffect(g, found, m):
			return model.NoMove, fmt.Errorf("state %s has the actions %q and %q, and a name cannot tell them apart",
				g.Name(s), g.MoveName(s, found), g.MoveName(s, m))
		}
	}
	if found == model.NoMove && disturbance != model.NoMove {
		c.failDisturbance(s, disturbance)
	}
	return found, nil
}

func sameEffect(g *model.Game, m, other model.Move) bool {
	outcomes := func(m model.Move) (list []int64) {
		for b, end := g.Branches(m); b < end; b++ {
			list = append(list, int64(g.Target(b))<<32|int64(g.ProbabilityID(b)))
		}
		slices.Sort(list)
		return list
	}
	differs := func(r *model.Rewards) bool { return !r.OfMove(m).Equal(r.OfMove(other)) }
	return slices.Equal(outcomes(m), outcomes(other)) && !slices.ContainsFunc(g.Rewards(), differs)
}

func (c *collector) failNoAction(s model.State, name string) {
	source.Must(c.game.LookupAction(s, name)) // its message lists the actions
	source.Failf("state %s has no action called %s", c.game.Name(s), source.Quote(name))
}

func (c *collector) failDisturbance(s model.State, m model.Move) {
	source.Failf("in state %s the strategy chooses %q, which is a disturbance; compute it on the model without them",
		c.game.Name(s), c.game.Action(m))
}

// placed returns the action at a place among the choices that the exported file gives s.
func (c *collector) placed(s model.State, place int) model.Move {
	if first, end := c.target.Numbered.Moves(s); place >= int(end-first) {
		source.Failf("state %s has no choice %d; it has %d, numbered from 0", c.game.Name(s), place, end-first)
	}
	m, _ := c.game.Moves(s)
	if m += model.Move(place); c.game.Cost(m) > 0 {
		c.failDisturbance(s, m)
	}
	return m
}

// choose sets the choice in s. Moves that stand for each other may occur twice.
func (c *collector) choose(s model.State, moves []model.Move, weights []peer.Number) error {
	values, err := c.recovery.Row(weights)
	if err != nil {
		return err
	}
	var choice model.Choice
	for i, m := range moves {
		at := slices.IndexFunc(choice, func(share model.Share) bool { return share.Move == m })
		if at < 0 || values[i].Sign() < 0 {
			choice = append(choice, model.Share{Move: m, Probability: values[i]})
		} else {
			choice[at].Probability = choice[at].Probability.Add(values[i])
		}
	}
	return c.builder.Choose(0, s, choice)
}

func (c *collector) finish() *model.Strategy {
	c.recovery.Report(c.name, c.notice)
	if c.byNumber {
		c.notice(c.name + " names states by number, which is right only if it comes from the same build as the model's file")
	}
	if c.missing > 0 {
		c.notice(fmt.Sprintf("%s: %d of its states cannot be reached from the chosen initial state, and are passed over", c.name, c.missing))
	}
	return c.builder.Build()
}
