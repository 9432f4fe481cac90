package network

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/model"
)

// The labels that every model has.
const (
	InitLabel     = "init"
	DeadlockLabel = "deadlock"
)

// assembler turns numbered batches into a game, with its valuations and labels.
type assembler struct {
	program    *program
	weights    *weightTable
	builder    *model.Builder
	valuations *model.Valuations
	labels     []label
	deadlocks  label
	states     int

	actions       []model.ActionID      // by synchronisation, and then that of a mixture of several actions
	probabilities []model.ProbabilityID // by weight, plus one; zero until first used
	values        []int64
	row           []model.Entry
}

type label struct {
	name    string
	holds   expr.WordCode
	members []uint64
}

func (l *label) record(state int, member int64) {
	if state%64 == 0 {
		l.members = append(l.members, 0)
	}
	l.members[state/64] |= uint64(member) << (state % 64)
}

func newAssembler(p *program, weights *weightTable) *assembler {
	declared := make([]model.Variable, len(p.Variables))
	for i, v := range p.Variables {
		declared[i] = v.Variable
	}
	a := &assembler{
		program: p, weights: weights, builder: model.NewBuilder(p.Players...), deadlocks: label{name: DeadlockLabel},
		valuations: model.NewValuations(declared), values: make([]int64, len(p.variables)),
	}
	for _, name := range slices.Sorted(maps.Keys(p.Labels)) {
		a.labels = append(a.labels, label{name: name, holds: p.Labels[name].Word()})
	}
	for _, sync := range p.Syncs {
		a.actions = append(a.actions, a.builder.Action(sync.Action, 0))
	}
	a.actions = append(a.actions, a.builder.Action("", 0))
	return a
}

func (a *assembler) add(ctx context.Context, b *batch) error {
	var firstMove, firstOutcome int32
	err := expr.Catch(func() {
		for i, head := range b.heads {
			expr.Raise(ctx.Err())
			a.describe(b.states[i*a.program.stride:], head.end == firstMove)
			a.builder.AddState(int(head.owner))
			for _, move := range b.moves[firstMove:head.end] {
				a.addMove(move, b.outcomes[firstOutcome:move.end])
				firstOutcome = move.end
			}
			firstMove = head.end
		}
	})
	return a.program.failedIn(ctx, err, a.values)
}

func (a *assembler) describe(state []uint64, deadlock bool) {
	a.program.unpack(state, a.values)
	a.valuations.Append(a.values)
	for i := range a.labels {
		a.labels[i].record(a.states, a.labels[i].holds(a.values))
	}
	a.deadlocks.record(a.states, expr.Bit(deadlock))
	a.states++
}

func (a *assembler) addMove(m move, outcomes []outcome) {
	row := a.row[:0]
	for _, o := range outcomes {
		if int(o.weight) >= len(a.probabilities) || a.probabilities[o.weight] == 0 {
			a.introduce(o.weight)
		}
		row = append(row, model.Entry{Target: o.target, Probability: a.probabilities[o.weight] - 1})
	}
	if cap(row) > cap(a.row) {
		a.row = row
	}
	if err := a.builder.AddMove(a.actions[m.sync], row); err != nil {
		expr.Fail(a.program.At, "%w", err)
	}
}

func (a *assembler) introduce(w weight) {
	for len(a.probabilities) <= int(w) {
		a.probabilities = append(a.probabilities, 0)
	}
	a.probabilities[w] = a.builder.Probability(a.weights.number(w)) + 1
}

func (a *assembler) finish() (*model.Game, error) {
	b := a.builder
	b.SetValuations(a.valuations)
	for _, l := range append(a.labels, a.deadlocks) {
		b.SetLabel(l.name, model.SetOf(a.states, func(s model.State) bool { return l.members[s>>6]>>(s&63)&1 != 0 }))
	}
	b.SetLabel(InitLabel, model.SetOf(1, func(model.State) bool { return true }))
	if err := b.SetInitial([]model.Entry{{Target: 0, Probability: b.Probability(a.weights.number(certain))}}); err != nil {
		return nil, err
	}
	return b.Build()
}

// noticeDeadlocks remarks on the states without a move, if there are any.
func noticeDeadlocks(game *model.Game, notice func(string)) {
	deadlocks, _ := game.Label(DeadlockLabel)
	count, first := deadlocks.Len(), model.State(0)
	for count > 0 && !deadlocks.Has(first) {
		first++
	}
	if count == 1 {
		notice(fmt.Sprintf("state %s is a deadlock, and loops", game.Name(first)))
	} else if count > 1 {
		notice(fmt.Sprintf("%d states are deadlocks, such as %s; they loop", count, game.Name(first)))
	}
}
