package model

import (
	"slices"
	"sort"

	"github.com/brink/brink/rational"
)

// Share is one action of a choice.
type Share struct {
	Move        Move
	Probability rational.Number
}

// Choice is a distribution over the actions of one state.
type Choice []Share

// Pure returns the choice of m for certain.
func Pure(m Move) Choice { return Choice{{m, rational.One()}} }

// Step is the choice that holds once the disturbances so far have cost From, until the next step.
type Step struct {
	From   int64
	Choice Choice
}

// Trigger restricts an update to some moves.
type Trigger uint8

// The triggers.
const (
	AnyMove Trigger = iota
	Disturbed
	Undisturbed
)

// AnyMode in [Update.From] matches every mode.
const AnyMode = -1

// Update changes the mode after a move. The first update that matches applies.
type Update struct {
	From    int // a mode, or AnyMode
	On      Trigger
	Entered *StateSet // nil matches every state
	To      int
}

// Memory is what a strategy remembers. A run starts with the zero value.
type Memory struct {
	Mode int
	// Spent is the cost of the disturbances so far, capped where the strategy stops counting.
	Spent int64
}

// Strategy is an immutable finite-memory strategy of Player 1 in one game. Its choice depends on
// the state, on a mode, and on the cost of the disturbances so far. It may be silent in a state,
// and then the adversary chooses there.
type Strategy struct {
	game    *Game
	modes   []string
	updates []Update
	horizon int64
	plan    []int32  // by mode and state, a place in plans
	plans   [][]Step // moves count from the state's first, so that states share plans; 0 is silence
}

// Game returns the game that the strategy is for.
func (st *Strategy) Game() *Game { return st.game }

// Modes returns the names of the modes, the initial one first. Without modes there is one, "".
func (st *Strategy) Modes() []string { return slices.Clone(st.modes) }

// Updates returns the rules by which the mode changes.
func (st *Strategy) Updates() []Update { return slices.Clone(st.updates) }

// Horizon returns the cost from which the strategy no longer counts; 0 if it never does.
func (st *Strategy) Horizon() int64 { return st.horizon }

// Steps returns all the choices in a mode and a state, or nil where the strategy is silent.
func (st *Strategy) Steps(mode int, s State) []Step {
	var steps []Step
	for _, step := range st.planAt(mode, s) {
		steps = append(steps, Step{step.From, st.appendChoice(nil, s, step.Choice)})
	}
	return steps
}

// AppendChoice appends the choice in s to buffer. It appends nothing where the strategy is silent,
// which it may be in a state with one action.
func (st *Strategy) AppendChoice(buffer Choice, memory Memory, s State) Choice {
	plan := st.planAt(memory.Mode, s)
	if plan == nil {
		return buffer
	}
	after := sort.Search(len(plan), func(i int) bool { return plan[i].From > memory.Spent })
	return st.appendChoice(buffer, s, plan[after-1].Choice)
}

func (st *Strategy) planAt(mode int, s State) []Step {
	return st.plans[st.plan[mode*st.game.NumStates()+int(s)]]
}

func (st *Strategy) appendChoice(buffer Choice, s State, relative Choice) Choice {
	for _, share := range relative {
		buffer = append(buffer, Share{st.game.firstMove[s] + share.Move, share.Probability})
	}
	return buffer
}

// Next returns the memory after a move of the given cost, zero if undisturbed, has entered a state.
func (st *Strategy) Next(memory Memory, cost int64, entered State) Memory {
	memory.Spent = min(memory.Spent+cost, st.horizon)
	for _, update := range st.updates {
		if (update.From == AnyMode || update.From == memory.Mode) &&
			(update.On == AnyMove || (update.On == Disturbed) == (cost > 0)) &&
			(update.Entered == nil || update.Entered.Has(entered)) {
			memory.Mode = update.To
			break
		}
	}
	return memory
}
