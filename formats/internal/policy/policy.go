// Package policy reads the strategies that other tools export: the lists of PRISM's -exportstrat,
// Storm's scheduler JSON, and CSV tables, which it also writes.
//
// A state is found by its valuation and a choice by its name. Numbers depend on the order in which
// a tool built the model, so they count only against a file that holds that order.
package policy

import (
	"errors"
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
	peer.Options
}

// collector turns the entries of one file into a strategy.
type collector struct {
	Target
	name     string
	builder  *model.StrategyBuilder
	recovery peer.Recovery
	listed   []bool
	byNumber bool // whether any state was found by its number
	missing  int  // entries for states that a partial game lacks
}

func newCollector(name string, target Target) *collector {
	return &collector{Target: target, name: name, builder: model.NewStrategyBuilder(target.Game),
		recovery: peer.NewRecovery(target.Options), listed: make([]bool, target.Game.NumStates())}
}

const bareList = "a bare list of actions does not say which state each is for; " +
	`write a CSV table with the columns "state" and "action", or {"format": "brink-strategy/1", "choices": {STATE: ACTION, …}}`

// noState stands for a state whose entry is passed over.
const noState model.State = -1

// numbered returns the state with a number; the advice says how to export valuations instead.
func (c *collector) numbered(word []byte, advice string) (model.State, error) {
	s, ok := source.Natural(word)
	switch {
	case !ok:
		return 0, fmt.Errorf("expected the number or the valuation of a state, found %s", source.Quote(word))
	case c.Numbered == nil:
		return 0, fmt.Errorf("the strategy names states by number, and each tool numbers them its own way; %s, "+
			"or give as the model the file that the same run exported", advice)
	case s >= c.Game.NumStates():
		return 0, peer.ErrNoState(word, c.Game.NumStates())
	}
	c.byNumber = true
	return model.State(s), nil
}

// valued returns the state with the values that the finder has been given.
func (c *collector) valued(f *finder) (model.State, error) {
	s, err := f.find()
	if errors.Is(err, errUnknownState) && c.Partial {
		c.missing++
		return noState, nil
	}
	return s, err
}

// wanted notes an entry for s, and reports whether Player 1 chooses there.
func (c *collector) wanted(s model.State) (bool, error) {
	if s == noState {
		return false, nil
	}
	if c.listed[s] {
		return false, fmt.Errorf("state %s is listed twice", c.Game.Name(s))
	}
	c.listed[s] = true
	return c.Game.Controlled(s), nil
}

// errAmbiguous is wrapped where a name stands for several actions that differ.
var errAmbiguous = errors.New("a name cannot tell them apart")

// named returns the action of s with a name, or NoMove if no move has it.
func (c *collector) named(s model.State, name string) (model.Move, error) {
	g, found, disturbance := c.Game, model.NoMove, model.NoMove
	for m, end := g.Moves(s); m < end; m++ {
		switch {
		case g.Action(m) != name:
		case g.Cost(m) > 0:
			disturbance = m
		case found == model.NoMove:
			found = m
		case !sameEffect(g, found, m):
			return found, fmt.Errorf("state %s has the actions %q and %q, and %w",
				g.Name(s), g.MoveName(s, found), g.MoveName(s, m), errAmbiguous)
		}
	}
	if found == model.NoMove && disturbance != model.NoMove {
		return found, c.errDisturbance(s, disturbance)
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

func (c *collector) errNoAction(s model.State, name string) error {
	if _, err := c.Game.LookupAction(s, name); err != nil {
		return err
	}
	return fmt.Errorf("state %s has no action called %s", c.Game.Name(s), source.Quote(name))
}

func (c *collector) errDisturbance(s model.State, m model.Move) error {
	return fmt.Errorf("in state %s the strategy chooses %q, which is a disturbance; compute it on the model without them",
		c.Game.Name(s), c.Game.Action(m))
}

// placed returns the action at a place among the choices that the exported file gives s.
func (c *collector) placed(s model.State, place int) (model.Move, error) {
	if first, end := c.Numbered.Moves(s); place >= int(end-first) {
		return model.NoMove, fmt.Errorf("state %s has no choice %d; it has %d, numbered from 0", c.Game.Name(s), place, end-first)
	}
	m, _ := c.Game.Moves(s)
	if m += model.Move(place); c.Game.Cost(m) > 0 {
		return model.NoMove, c.errDisturbance(s, m)
	}
	return m, nil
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
	c.recovery.Report(c.name, c.Notice)
	if c.byNumber {
		c.Notice(c.name + " names states by number, which is right only if it comes from the same build as the model's file")
	}
	if c.missing > 0 {
		c.Notice(fmt.Sprintf("%s: %d of its states cannot be reached from the chosen initial state, and are passed over", c.name, c.missing))
	}
	return c.builder.Build()
}
