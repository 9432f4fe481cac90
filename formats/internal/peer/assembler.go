// Package peer holds what the readers and writers of other tools' files share: the recovery of
// rounded numbers, the assembly of a game from numbered rows, and what those files cannot hold.
package peer

import (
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
		return fmt.Errorf("%w: the model has %d states, more than %d (--max-states)", model.ErrLimit, states, o.MaxStates)
	case states-isolated > transitions:
		return fmt.Errorf("%w: %d states are too many for the size of the file", model.ErrLimit, states)
	}
	return nil
}

// Assembler builds a game from states and choices in the order of a file, so that both keep their numbers.
type Assembler struct {
	Labels    source.Labels
	Variables source.Table

	ctx      context.Context
	name     string
	options  Options
	builder  *model.Builder
	states   int
	recovery Recovery
	numbers  []Number
	exact    []model.ProbabilityID // by number; -1 if it is rounded
	byKey    map[string]int
	rows     map[string][]model.ProbabilityID // recovered rows, by their numbers
	row      []model.Entry                    // until EndChoice, its probabilities are places in numbers
	key      []byte
}

// NewAssembler starts a game of the named players, or of one.
func NewAssembler(ctx context.Context, name string, options Options, players ...string) *Assembler {
	return &Assembler{
		Labels: source.Labels{DeadlockLabel: nil}, ctx: ctx, name: name, options: options, builder: model.NewBuilder(players...),
		recovery: Recovery{Off: options.NoRecovery}, byKey: map[string]int{}, rows: map[string][]model.ProbabilityID{},
	}
}

// NumberedPlayers returns the names "0", "1", … for a file that has none.
func NumberedPlayers(n int) ([]string, error) {
	if n > model.MaxPlayers {
		return nil, fmt.Errorf("%w: a game has at most %d players", model.ErrLimit, model.MaxPlayers)
	}
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names, nil
}

// NumStates returns the number of states so far.
func (a *Assembler) NumStates() int { return a.states }

// AddState starts the next state.
func (a *Assembler) AddState(owner int) error {
	a.builder.AddState(owner)
	if a.states++; a.states%4096 == 0 {
		return context.Cause(a.ctx)
	}
	return nil
}

// AddDecimal is AddBranch for a probability in text.
func (a *Assembler) AddDecimal(target int, probability []byte) error {
	return a.AddBranch(target, probability, a.recovery.Decimal)
}

// AddBranch adds an outcome to the current choice. Each distinct probability is decoded once.
func (a *Assembler) AddBranch(target int, probability []byte, decode func([]byte) (Number, error)) error {
	at, known := a.byKey[string(probability)]
	if !known {
		n, err := decode(probability)
		if err != nil {
			return err
		}
		id := model.ProbabilityID(-1)
		if !n.rounded() {
			id = a.builder.Probability(n.written)
		}
		at = len(a.numbers)
		a.byKey[string(probability)], a.numbers, a.exact = at, append(a.numbers, n), append(a.exact, id)
	}
	a.row = append(a.row, model.Entry{Target: model.State(target), Probability: model.ProbabilityID(at)})
	return nil
}

// EndChoice gives the current state the outcomes added since the last call, as one action.
func (a *Assembler) EndChoice(action string) error {
	err := a.resolveRow()
	if err == nil {
		err = a.builder.AddMove(a.builder.Action(action, 0), a.row)
	}
	a.row = a.row[:0]
	switch {
	case err == nil:
		return nil
	case action == "":
		return fmt.Errorf("state %d: %w", a.states-1, err)
	}
	return fmt.Errorf("state %d, action %s: %w", a.states-1, source.Quote(action), err)
}

// resolveRow replaces the places in a.row by the IDs of exact probabilities.
func (a *Assembler) resolveRow() error {
	if err := source.CheckRow(len(a.row), func(i int) rational.Number { return a.numbers[a.row[i].Probability].written }); err != nil {
		return err
	}
	if !slices.ContainsFunc(a.row, func(e model.Entry) bool { return a.exact[e.Probability] < 0 }) {
		for i, entry := range a.row {
			a.row[i].Probability = a.exact[entry.Probability]
		}
		return nil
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
		values, err := a.recovery.Row(numbers)
		if err != nil {
			return err
		}
		for _, p := range values {
			ids = append(ids, a.builder.Probability(p))
		}
		a.rows[string(a.key)] = ids
	}
	for i, id := range ids {
		a.row[i].Probability = id
	}
	return nil
}

// SetLabel declares a label by its set, in place of a list in Labels.
func (a *Assembler) SetLabel(name string, states model.StateSet) {
	delete(a.Labels, name)
	a.builder.SetLabel(name, states)
}

// Finish returns the game. It starts in the first state that has InitialLabel; if there are
// several, the caller must pick one.
func (a *Assembler) Finish() (*model.Game, error) {
	game, err := a.build()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.name, err)
	}
	a.recovery.Report(a.name, a.options.Notice)
	return game, nil
}

func (a *Assembler) build() (*model.Game, error) {
	initial := a.Labels[InitialLabel]
	if len(initial) == 0 {
		return nil, fmt.Errorf("no state is initial, or has the label %q", InitialLabel)
	}
	start := model.Entry{Target: slices.Min(initial), Probability: a.builder.Probability(rational.One())}
	if err := a.builder.SetInitial([]model.Entry{start}); err != nil {
		return nil, err
	}
	if err := a.Labels.Apply(a.builder, a.states); err != nil {
		return nil, err
	}
	valuations, err := a.Variables.Pack(a.states)
	if err != nil {
		return nil, err
	}
	a.builder.SetValuations(valuations)
	if a.Variables.MayRepeat(a.states) {
		names := make([]string, a.states)
		for s := range names {
			names[s] = strconv.Itoa(s)
		}
		a.builder.SetNames(names)
	}
	return a.builder.Build()
}
