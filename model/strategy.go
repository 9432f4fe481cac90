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

// Equal reports whether two steps are the same, with their shares in the same order.
func (s Step) Equal(other Step) bool {
	return s.From == other.From && slices.EqualFunc(s.Choice, other.Choice, sameShare)
}

// Period holds the steps that apply once the strategy's clock has reached From, until the next period.
type Period struct {
	From  int64
	Steps []Step
}

// Trigger restricts an update to some moves.
type Trigger uint8

// The triggers.
const (
	AnyMove Trigger = iota
	Disturbed
	Undisturbed
	AtStart // no move: the run enters its initial state
)

// AnyMode in [Update.From] matches every mode.
const AnyMode = -1

// Update changes the mode after a move. The first update that matches applies.
type Update struct {
	From    int // a mode, or AnyMode
	On      Trigger
	Entered *StateSet // nil matches every state
	To      int
	Guard   *Guard // nil matches every time and every reward
}

// Guard restricts an update by the strategy's clock and by what the move earns.
type Guard struct {
	// After the move the clock shows at least From ticks and, unless Before is 0, fewer than Before.
	From, Before int64
	Earned       []Earning
}

// Earning says that a step advances a clock by exactly so many ticks.
type Earning struct {
	Clock *Clock
	Ticks int64
}

// Memory is what a strategy remembers. A run starts with the zero value, unless an update is AtStart.
type Memory struct {
	Mode int
	// Spent is the cost of the disturbances so far, capped where the strategy stops counting.
	Spent int64
	// Ticks is what the strategy's clock shows, capped likewise.
	Ticks int64
}

// Strategy is an immutable finite-memory strategy of Player 1 in one game. Its choice depends on
// the state, on a mode, on the cost of the disturbances so far, and on a clock if it has one.
// It may be silent in a state, and then the adversary chooses there.
type Strategy struct {
	game      *Game
	modes     []string
	updates   []Update
	updatesOf map[int][]int // by Update.From, ascending places in updates
	horizon   int64
	clock     *Clock
	lastTick  int64
	plan      []int32    // by mode and state, a place in plans, or the complement of one in schedules
	plans     [][]Step   // moves count from the state's first, so that states share plans; 0 is silence
	schedules [][]period // each has at least two periods
}

type period struct {
	from int64
	plan int32
}

// Game returns the game that the strategy is for.
func (st *Strategy) Game() *Game { return st.game }

// Modes returns the names of the modes, the initial one first. Without modes there is one, "".
func (st *Strategy) Modes() []string { return slices.Clone(st.modes) }

// Updates returns the rules by which the mode changes.
func (st *Strategy) Updates() []Update { return slices.Clone(st.updates) }

// Horizon returns the cost from which the strategy no longer counts; 0 if it never does.
func (st *Strategy) Horizon() int64 { return st.horizon }

// Clock returns the strategy's clock and the tick at which it stops, or nil if it never runs.
func (st *Strategy) Clock() (clock *Clock, lastTick int64) {
	if st.lastTick == 0 {
		return nil, 0
	}
	return st.clock, st.lastTick
}

// Timed reports whether the strategy has a clock, a guard or an update at the start. Only
// [Strategy.Start] and [Strategy.After] follow the memory of such a strategy. A nil one is not timed.
func (st *Strategy) Timed() bool {
	return st != nil && (st.lastTick > 0 || slices.ContainsFunc(st.updates, func(u Update) bool { return u.Guard != nil || u.On == AtStart }))
}

// WithoutClock returns the same strategy, but silent where its choice depends on the clock.
// It is still timed if it has a guard or an update at the start.
func (st *Strategy) WithoutClock() *Strategy {
	bare := *st
	bare.plan, bare.lastTick = slices.Clone(st.plan), 0
	for i, id := range bare.plan {
		bare.plan[i] = max(id, 0)
	}
	return &bare
}

// Steps returns all the choices in a mode and a state while the clock shows 0, or nil where the
// strategy is silent.
func (st *Strategy) Steps(mode int, s State) []Step { return st.stepsAt(Memory{Mode: mode}, s) }

// stepsAt is [Strategy.Steps] for the mode and the clock of a memory.
func (st *Strategy) stepsAt(memory Memory, s State) []Step {
	var steps []Step
	for _, step := range st.planAt(memory, s) {
		steps = append(steps, Step{step.From, st.appendChoice(nil, s, step.Choice)})
	}
	return steps
}

// Periods returns the choices in a mode and a state at all times, or nil where the strategy is silent.
func (st *Strategy) Periods(mode int, s State) []Period {
	id := st.plan[mode*st.game.NumStates()+int(s)]
	if id > 0 {
		return []Period{{0, st.Steps(mode, s)}}
	}
	var periods []Period
	if id < 0 {
		for _, p := range st.schedules[^id] {
			periods = append(periods, Period{p.from, st.stepsAt(Memory{Mode: mode, Ticks: p.from}, s)})
		}
	}
	return periods
}

// AppendChoice appends the choice in s to buffer. It appends nothing where the strategy is silent,
// which it may be in a state with one action.
func (st *Strategy) AppendChoice(buffer Choice, memory Memory, s State) Choice {
	plan := st.planAt(memory, s)
	if plan == nil {
		return buffer
	}
	after := sort.Search(len(plan), func(i int) bool { return plan[i].From > memory.Spent })
	return st.appendChoice(buffer, s, plan[after-1].Choice)
}

func (st *Strategy) planAt(memory Memory, s State) []Step {
	id := st.plan[memory.Mode*st.game.NumStates()+int(s)]
	if id < 0 {
		periods := st.schedules[^id]
		id = periods[sort.Search(len(periods), func(i int) bool { return periods[i].from > memory.Ticks })-1].plan
	}
	return st.plans[id]
}

func (st *Strategy) appendChoice(buffer Choice, s State, relative Choice) Choice {
	for _, share := range relative {
		buffer = append(buffer, Share{st.game.firstMove[s] + share.Move, share.Probability})
	}
	return buffer
}

// Start returns the memory with which a run starts in s.
func (st *Strategy) Start(s State) Memory { return st.update(Memory{}, AtStart, s, NoMove, s) }

// After returns the memory after the move m of s has entered a state.
func (st *Strategy) After(memory Memory, s State, m Move, entered State) Memory {
	if st.lastTick > 0 {
		memory.Ticks = min(memory.Ticks+st.clock.Ticks(s, m), st.lastTick)
	}
	return st.pay(memory, st.game.Cost(m), s, m, entered)
}

// Next returns the memory after a move of the given cost, zero if undisturbed, has entered a state.
// It is [Strategy.After] for a strategy that is not [Strategy.Timed].
func (st *Strategy) Next(memory Memory, cost int64, entered State) Memory {
	return st.pay(memory, cost, entered, NoMove, entered)
}

func (st *Strategy) pay(memory Memory, cost int64, s State, m Move, entered State) Memory {
	memory.Spent = min(memory.Spent+cost, st.horizon)
	if cost > 0 {
		return st.update(memory, Disturbed, s, m, entered)
	}
	return st.update(memory, Undisturbed, s, m, entered)
}

// update applies the first update that matches, of those for the mode and those for any mode.
func (st *Strategy) update(memory Memory, event Trigger, s State, m Move, entered State) Memory {
	first := len(st.updates)
	if first == 0 {
		return memory
	}
	for _, from := range [...]int{memory.Mode, AnyMode} {
		for _, i := range st.updatesOf[from] {
			if u := &st.updates[i]; i < first && (u.On == event || u.On == AnyMove && event != AtStart) &&
				(u.Entered == nil || u.Entered.Has(entered)) && (u.Guard == nil || u.Guard.admits(memory.Ticks, s, m)) {
				first, memory.Mode = i, u.To
				break
			}
		}
	}
	return memory
}

func (g *Guard) admits(ticks int64, s State, m Move) bool {
	return ticks >= g.From && (g.Before == 0 || ticks < g.Before) &&
		!slices.ContainsFunc(g.Earned, func(e Earning) bool { return m == NoMove || e.Clock.Ticks(s, m) != e.Ticks })
}
