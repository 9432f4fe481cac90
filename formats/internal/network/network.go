// Package network builds the reachable states of a network of guarded commands, whatever its syntax.
//
// A reader lowers its language to a [Network]. A location is one more variable, a synchronisation
// vector is a [Sync], and functions, transient variables and ordered assignments are substituted into terms.
package network

import (
	"context"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Nobody owns a Sync of no player.
const Nobody = -1

// Network describes a model. Its terms read the variables by their places.
type Network struct {
	At        expr.Position
	Variables []Variable
	Init      *expr.Term // restricts the initial states; may be nil
	Commands  []Command
	Syncs     []Sync // in the order of the moves of a state
	Labels    map[string]*expr.Term
	Rewards   []*Rewards
	Players   []string
	Chain     bool // the moves of a state are mixed into one, with equal weights
}

// Variable is a variable whose range lies within ±MaxBound.
type Variable struct {
	model.Variable
	Start     int64
	Free      bool // it starts at any value, and not only at Start
	Shared    bool // commands that synchronise might both write it, which is a fault
	Unbounded bool // on some side, its range is only that of 32 bits
}

// Command is a guarded command. Its slot numbers, from 0, the commands of one component with one action.
type Command struct {
	At      expr.Position
	Slot    int
	Guard   *expr.Term
	Updates []Update
}

// Update is one outcome of a command. Its assignments read the old state, and write different variables.
type Update struct {
	Probability *expr.Term
	Assignments []Assignment
}

// Assignment gives a value to the variable at a place.
type Assignment struct {
	At    expr.Position
	Place int
	Value *expr.Term
}

// Sync is one way to move: an enabled command from each of its slots, all at once.
type Sync struct {
	Action string
	Slots  []int
	Owner  int // a place among the players, or Nobody
}

// Options say how to build a network.
type Options struct {
	Initial          string       // the user's choice among the initial states, as written
	Chosen           *expr.Term   // the same as a term; nil if there is none
	MaxStates        int          // zero for the default
	NoRecovery       bool         // a row of rounded decimals is a fault
	Notice, Progress func(string) // either may be nil
}

// Build returns the states that the initial one, which has the number 0, reaches.
func (n *Network) Build(ctx context.Context, options Options) (*model.Game, error) {
	unbounded := slices.ContainsFunc(n.Variables, func(v Variable) bool { return v.Unbounded })
	for { // each round but the last leaves out a reward structure
		p := newProgram(n)
		limits := newLimits(options.MaxStates, p.layout.stride, unbounded)
		if game, err := source.Try(func() *model.Game { return p.build(ctx, options, limits) }); !leaveOut(err) {
			return game, err
		}
	}
}

func (p *program) build(ctx context.Context, options Options, limits limits) *model.Game {
	initial := p.initialState(options.Initial, options.Chosen)
	p.noRecovery = options.NoRecovery
	a := newAssembler(p, newWeightTable(limits.weightBytes))
	game := a.finish(source.Must(explore(ctx, a, initial, limits, options.Progress)))
	if options.Notice != nil {
		a.recovery.Report(p.network.At.Source.Name, options.Notice)
		noticeDeadlocks(game, options.Notice)
	}
	return game
}
