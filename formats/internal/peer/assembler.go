// Package peer holds what the readers and writers of other tools' files share: the recovery of
// rounded numbers, the assembly of a game from numbered rows, and what those files cannot hold.
package peer

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The labels that PRISM and Storm give every model.
const (
	InitialLabel  = "init"
	DeadlockLabel = "deadlock"
)

// ErrNoState reports a number that is none of so many states.
func ErrNoState(word []byte, states int) error {
	return fmt.Errorf("there is no state %s; the model has %d, numbered from 0", source.Quote(word), states)
}

// Options are those of every reader.
type Options struct {
	MaxStates  int
	NoRecovery bool
	Notice     func(string)
}

// CheckStates refuses a number of states above the limit, and one that a file of so many
// transitions cannot mean, before any memory is taken for them.
func (o Options) CheckStates(states, transitions int) error {
	const isolated = 1 << 20
	switch {
	case states > o.MaxStates:
		return source.Limitf("the model has %d states, more than %d (--max-states)", states, o.MaxStates)
	case states-isolated > transitions:
		return source.Limitf("%d states are too many for the size of the file", states)
	}
	return nil
}

// Assembler builds a game from states and choices in the order of a file, so that both keep their numbers.
type Assembler struct {
	Labels    source.Labels
	Variables source.Table

	name     string
	options  Options
	builder  *model.Builder
	states   int
	choices  int
	recovery Recovery
	numbers  []Number
	exact    []model.ProbabilityID // by number; -1 if it is rounded
	byKey    map[string]int
	rows     map[string][]model.ProbabilityID // recovered rows, by their numbers
	row      []model.Entry                    // the open choice, whose probabilities are places in numbers
	entries  []model.Entry                    // the same with IDs, once it is added
	key      []byte
	values   map[model.ProbabilityID]rational.Number

	rewards     []*Rewards
	rewardByKey map[string]rational.Number
}

// NewAssembler starts a game of the named players, or of one.
func NewAssembler(name string, options Options, players ...string) *Assembler {
	return &Assembler{
		Labels: source.Labels{DeadlockLabel: nil}, name: name, options: options, builder: model.NewBuilder(players...),
		recovery: NewRecovery(options), byKey: map[string]int{}, rows: map[string][]model.ProbabilityID{},
		values: map[model.ProbabilityID]rational.Number{}, rewardByKey: map[string]rational.Number{},
	}
}

// NumberedPlayers returns the names "0", "1", … for a file that has none.
func NumberedPlayers(n int) ([]string, error) {
	if n > model.MaxPlayers {
		return nil, source.Limitf("a game has at most %d players", model.MaxPlayers)
	}
	return numerals(n), nil
}

func numerals(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

// NumStates returns the number of states so far.
func (a *Assembler) NumStates() int { return a.states }

// AddState starts the next state.
func (a *Assembler) AddState(ctx context.Context, owner int) error {
	a.builder.AddState(owner)
	if a.states++; a.states%4096 == 0 {
		return context.Cause(ctx)
	}
	return nil
}

// AddDecimal is AddBranch for a probability in text.
func (a *Assembler) AddDecimal(ctx context.Context, target int, probability []byte) error {
	return a.AddBranch(ctx, target, probability, a.recovery.Decimal)
}

// AddBranch adds an outcome to the current choice. Each distinct probability is decoded once.
func (a *Assembler) AddBranch(ctx context.Context, target int, probability []byte, decode func([]byte) (Number, error)) error {
	at, known := a.byKey[string(probability)]
	if !known {
		n, err := decode(probability)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		id := model.ProbabilityID(-1)
		if !n.isRounded() {
			id = a.intern(n.written)
		}
		at = len(a.numbers)
		a.byKey[string(probability)], a.numbers, a.exact = at, append(a.numbers, n), append(a.exact, id)
	}
	a.row = append(a.row, model.Entry{Target: model.State(target), Probability: model.ProbabilityID(at)})
	return nil
}

func (a *Assembler) intern(p rational.Number) model.ProbabilityID {
	id := a.builder.Probability(p)
	a.values[id] = p
	return id
}

// EndChoice gives the current state the outcomes added since the last call, as one action.
func (a *Assembler) EndChoice(ctx context.Context, action string) error {
	err := source.Catch(func() {
		a.addRow(ctx, a.builder.Action(action, 0))
		a.endRewards()
	})
	switch a.row = a.row[:0]; {
	case err == nil:
		return nil
	case action == "":
		return fmt.Errorf("state %d: %w", a.states-1, err)
	}
	return fmt.Errorf("state %d, action %s: %w", a.states-1, source.Quote(action), err)
}

// addRow adds the open choice as it is written, or else with recovered fractions.
func (a *Assembler) addRow(ctx context.Context, action model.ActionID) {
	if a.choices++; a.choices%4096 == 0 {
		source.Raise(context.Cause(ctx))
	}
	source.Raise(source.CheckRow(len(a.row), func(i int) rational.Number { return a.numbers[a.row[i].Probability].written }))
	a.entries = append(a.entries[:0], a.row...)
	for i, entry := range a.row {
		a.entries[i].Probability = a.exact[entry.Probability]
	}
	if !slices.ContainsFunc(a.entries, func(e model.Entry) bool { return e.Probability < 0 }) && a.builder.AddMove(action, a.entries) == nil {
		return
	}
	a.key = a.key[:0]
	for _, entry := range a.row {
		a.key = binary.AppendUvarint(a.key, uint64(entry.Probability))
	}
	ids, known := a.rows[string(a.key)]
	if !known {
		numbers := make([]Number, len(a.row))
		for i, entry := range a.row {
			numbers[i] = a.numbers[entry.Probability]
		}
		for _, p := range source.Must(a.recovery.Row(numbers)) {
			ids = append(ids, a.intern(p))
		}
		a.rows[string(a.key)] = ids
	}
	for i, id := range ids {
		a.entries[i].Probability = id
	}
	source.Raise(a.builder.AddMove(action, a.entries))
}

// SetLabel declares a label by its set, in place of a list in Labels.
func (a *Assembler) SetLabel(name string, states model.StateSet) {
	delete(a.Labels, name)
	a.builder.SetLabel(name, states)
}

// Finish returns the game, or raises a fault. It starts in the first state that has InitialLabel; if there are
// several, the caller must pick one.
func (a *Assembler) Finish() *model.Game {
	game := source.In(a.name, a.build)
	a.recovery.Report(a.name, a.options.Notice)
	return game
}

func (a *Assembler) build() *model.Game {
	initial := a.Labels[InitialLabel]
	if len(initial) == 0 {
		source.Failf("no state is initial, or has the label %q", InitialLabel)
	}
	start := model.Entry{Target: slices.Min(initial), Probability: a.builder.Probability(rational.One())}
	source.Raise(a.builder.SetInitial([]model.Entry{start}))
	source.Raise(a.Labels.Apply(a.builder, a.states))
	source.Raise(a.Variables.Apply(a.builder, a.states))
	if a.Variables.MayRepeat(a.states) {
		a.builder.SetNames(numerals(a.states))
	}
	return source.Must(a.builder.Build())
}
