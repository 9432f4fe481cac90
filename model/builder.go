package model

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/brink/brink/rational"
)

// Limits on a game.
const (
	MaxCost    = 1_000_000_000
	MaxPlayers = 256
)

// ActionID stands for a name and a cost, within one builder.
type ActionID int32

// ProbabilityID stands for a probability, within one builder and its game.
type ProbabilityID int32

// Entry is one outcome of a move under construction. Its target need not have been added yet.
type Entry struct {
	Target      State
	Probability ProbabilityID
}

// Builder makes a game, one state after another, each followed by its moves.
type Builder struct {
	game      Game
	rows      rowMerger
	kindIndex map[moveKind]ActionID
	hasAction bool // whether the current state has one
	rewards   []*RewardsBuilder

	// The arrays of the game, until Build.
	firstMove    column[Move]
	firstBranch  column[Branch]
	targets      column[State]
	branchWeight column[ProbabilityID]
	moveKind     column[ActionID]
	owners       column[uint8]
}

// NewBuilder starts a game of the named players. With no name, or one, that player is Player 1.
func NewBuilder(players ...string) *Builder {
	if len(players) == 0 {
		players = []string{"0"}
	}
	b := &Builder{kindIndex: map[moveKind]ActionID{}, hasAction: true}
	b.game = Game{
		players: slices.Clone(players), labels: map[string]StateSet{},
		valuations: NewValuations(nil), names: &stateNames{},
	}
	b.firstBranch.push(0)
	if len(players) == 1 {
		b.game.controllers = []bool{true}
	}
	return b
}

// Action returns the ID of an action, for cost zero, or of a disturbance.
func (b *Builder) Action(name string, cost int64) ActionID {
	kind := moveKind{name, cost}
	id, ok := b.kindIndex[kind]
	if !ok {
		id = ActionID(len(b.game.kinds))
		b.kindIndex[kind], b.game.kinds = id, append(b.game.kinds, kind)
	}
	return id
}

// Probability returns the ID of p.
func (b *Builder) Probability(p rational.Number) ProbabilityID { return b.rows.intern(p) }

// AddState starts the next state, which belongs to the player at the given place.
// A state that gets no action loops, by an action without a name.
func (b *Builder) AddState(owner int) State {
	b.closeState()
	b.firstMove.push(Move(b.moveKind.len()))
	b.owners.push(uint8(owner))
	b.hasAction = false
	return State(b.owners.len() - 1)
}

func (b *Builder) closeState() {
	if !b.hasAction {
		self := State(b.owners.len() - 1)
		b.appendMove(b.Action("", 0), []Entry{{self, b.Probability(rational.One())}})
	}
}

// AddMove gives the current state a move. It adds up entries with the same target and drops those
// of probability zero. A row that is no distribution is an error, to which the caller adds the place.
func (b *Builder) AddMove(action ActionID, row []Entry) error {
	if b.owners.len() == 0 {
		return errors.New("a move was added before any state")
	}
	if cost := b.game.kinds[action].cost; cost < 0 || cost > MaxCost {
		return fmt.Errorf("the cost %d is not between 1 and %d", cost, MaxCost)
	}
	if b.targets.len()+len(row) >= math.MaxInt32/2 {
		return fmt.Errorf("%w: a model has fewer than %d transitions", ErrLimit, math.MaxInt32/2)
	}
	if err := b.rows.check(row); err != nil {
		return err
	}
	b.appendMove(action, b.rows.merge(row))
	return nil
}

func (b *Builder) appendMove(action ActionID, row []Entry) {
	targets, weights := b.targets.extend(len(row)), b.branchWeight.extend(len(row))
	for i, entry := range row {
		targets[i], weights[i] = entry.Target, entry.Probability
	}
	b.firstBranch.push(Branch(b.targets.len()))
	b.moveKind.push(action)
	b.hasAction = b.hasAction || b.game.kinds[action].cost == 0
}

// column is an array under construction. It grows by chunks, so that a large one is copied only once,
// into a slice of just the right size.
type column[T any] struct {
	full   [][]T
	last   []T
	before int // the length of the full chunks
}

func (c *column[T]) len() int { return c.before + len(c.last) }

func (c *column[T]) push(item T) { c.extend(1)[0] = item }

// extend appends count items, and returns them to be filled.
func (c *column[T]) extend(count int) []T {
	if len(c.last)+count > cap(c.last) {
		const smallestChunk, largestChunk = 16, 1 << 18
		c.full, c.before = append(c.full, c.last), c.len()
		c.last = make([]T, 0, max(count, smallestChunk, min(c.before, largestChunk)))
	}
	c.last = c.last[:len(c.last)+count]
	return c.last[len(c.last)-count:]
}

// take returns the items, and frees the chunks.
func (c *column[T]) take() []T {
	items := slices.Concat(append(c.full, c.last)...)
	*c = column[T]{}
	return items
}

// SetInitial sets the initial distribution, by the rules of [Builder.AddMove].
func (b *Builder) SetInitial(row []Entry) error {
	if err := b.rows.check(row); err != nil {
		return err
	}
	b.game.initial = nil
	for _, entry := range b.rows.merge(row) {
		b.game.initial = append(b.game.initial, Start{entry.Target, b.rows.values[entry.Probability]})
	}
	return nil
}

// SetLabel declares a label, which may hold nowhere.
func (b *Builder) SetLabel(name string, states StateSet) { b.game.labels[name] = states }

// SetValuations describes the states by variables. The caller must not change v afterwards.
// Unless names are set too, the valuations must be distinct.
func (b *Builder) SetValuations(v *Valuations) { b.game.valuations = v }

// SetNames gives the states distinct names.
func (b *Builder) SetNames(names []string) { b.game.names.given = slices.Clone(names) }

// Build returns the game. The builder must not be used again.
func (b *Builder) Build() (*Game, error) {
	b.closeState()
	g := b.game
	b.firstMove.push(Move(b.moveKind.len()))
	var copying sync.WaitGroup
	copying.Go(func() { g.targets, g.moveKind, g.owners = b.targets.take(), b.moveKind.take(), b.owners.take() })
	g.branchWeight, g.firstBranch, g.firstMove = b.branchWeight.take(), b.firstBranch.take(), b.firstMove.take()
	copying.Wait()
	g.probabilities, g.labels = b.rows.values, maps.Clone(g.labels)
	err := g.validate()
	if err == nil {
		g.rewards, err = b.buildRewards()
	}
	if err != nil {
		return nil, err
	}
	return &g, nil
}

func (g *Game) validate() error {
	n := g.NumStates()
	missing := func(s State) bool { return s < 0 || int(s) >= n }
	switch {
	case n == 0:
		return errors.New("the model has no states")
	case len(g.initial) == 0:
		return errors.New("the model has no initial state")
	case slices.ContainsFunc(g.initial, func(start Start) bool { return missing(start.State) }):
		return errors.New("an initial state is not a state of the model")
	case slices.ContainsFunc(g.targets, missing):
		return errors.New("a transition leads to a state that the model does not have")
	case len(g.players) > MaxPlayers:
		return fmt.Errorf("%w: a game has at most %d players", ErrLimit, MaxPlayers)
	case int(slices.Max(g.owners)) >= len(g.players):
		return errors.New("a state belongs to a player that the game does not have")
	case g.names.given != nil && len(g.names.given) != n:
		return fmt.Errorf("there are %d names for %d states", len(g.names.given), n)
	case len(g.valuations.variables) > 0 && g.valuations.count != n:
		return fmt.Errorf("there are %d valuations for %d states", g.valuations.count, n)
	}
	return nil
}
