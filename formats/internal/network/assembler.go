package network

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The labels that every model has.
const (
	InitLabel     = "init"
	DeadlockLabel = "deadlock"
)

// assembler turns numbered batches into a game.
type assembler struct {
	program  *program
	weights  *weightTable
	builder  *model.Builder
	rewards  []*model.RewardsBuilder
	recovery rounded.Recovery // of the first batch that had a rounded row
	labelled [][]uint64       // the states of each label, and then the deadlocks
	states   int

	actions       []model.ActionID      // by synchronisation, and then that of a mixture of several actions
	probabilities []model.ProbabilityID // by weight, plus one; zero until first used
	row           []model.Entry
}

func newAssembler(p *program, weights *weightTable) *assembler {
	a := &assembler{program: p, weights: weights, builder: model.NewBuilder(p.network.Players...), labelled: make([][]uint64, len(p.labels)+1)}
	for _, sync := range p.network.Syncs {
		a.actions = append(a.actions, a.builder.Action(sync.Action, 0))
	}
	a.actions = append(a.actions, a.builder.Action("", 0))
	for _, r := range p.rewards {
		a.rewards = append(a.rewards, a.builder.AddRewards(r.Name))
	}
	return a
}

func (a *assembler) add(b *batch) {
	var firstMove, firstOutcome int32
	earned := b.earned
	earn := func(set func(*model.RewardsBuilder, rational.Number)) {
		for i, r := range a.rewards {
			set(r, earned[i])
		}
		earned = earned[len(a.rewards):]
	}
	for _, i := range b.averaged {
		a.rewards[i].MarkAveraged()
	}
	if a.recovery == (rounded.Recovery{}) {
		a.recovery = b.recovery
	}
	for i, head := range b.heads {
		a.label(b.labelled[i*len(a.program.labels):], head.end == firstMove)
		a.builder.AddState(int(head.owner))
		earn((*model.RewardsBuilder).SetState)
		for _, move := range b.moves[firstMove:head.end] {
			a.addMove(move, b.outcomes[firstOutcome:move.end])
			earn((*model.RewardsBuilder).SetMove)
			firstOutcome = move.end
		}
		firstMove = head.end
	}
}

// label records the labels of the next state.
func (a *assembler) label(holds []bool, deadlock bool) {
	for i := range a.labelled {
		if a.states%64 == 0 {
			a.labelled[i] = append(a.labelled[i], 0)
		}
		if last := i == len(a.labelled)-1; last && deadlock || !last && holds[i] {
			a.labelled[i][a.states/64] |= 1 << (a.states % 64)
		}
	}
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
		expr.Fail(a.program.network.At, "%w", err)
	}
}

func (a *assembler) introduce(w weight) {
	for len(a.probabilities) <= int(w) {
		a.probabilities = append(a.probabilities, 0)
	}
	a.probabilities[w] = a.builder.Probability(a.weights.number(w)) + 1
}

// finish returns the game, given its packed states. It keeps them.
func (a *assembler) finish(states []uint64) *model.Game {
	b := a.builder
	valuations := model.NewValuations(a.program.layout.declared)
	valuations.SetPacked(states)
	b.SetValuations(valuations)
	for i, name := range append(slices.Sorted(maps.Keys(a.program.network.Labels)), DeadlockLabel) {
		b.SetLabel(name, model.SetOf(a.states, func(s model.State) bool { return a.labelled[i][s>>6]>>(s&63)&1 != 0 }))
	}
	b.SetLabel(InitLabel, model.SetOf(1, func(model.State) bool { return true }))
	source.Raise(b.SetInitial([]model.Entry{{Target: 0, Probability: b.Probability(a.weights.number(certain))}}))
	return source.Must(b.Build())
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
