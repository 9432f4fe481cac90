package model

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/brink/brink/rational"
)

// StrategyBuilder makes a strategy, which starts out silent everywhere.
type StrategyBuilder struct {
	strategy Strategy
	index    map[string]int32
	key      []byte
}

// NewStrategyBuilder starts a strategy with the named modes, the initial one first, or with none.
func NewStrategyBuilder(game *Game, modes ...string) *StrategyBuilder {
	if len(modes) == 0 {
		modes = []string{""}
	}
	plan := make([]int32, len(modes)*game.NumStates())
	return &StrategyBuilder{
		strategy: Strategy{game: game, modes: slices.Clone(modes), plan: plan, plans: [][]Step{nil}},
		index:    map[string]int32{},
	}
}

// Choose sets one choice in a mode and a state, whatever has been spent.
func (b *StrategyBuilder) Choose(mode int, s State, choice Choice) error {
	return b.Count(mode, s, []Step{{0, choice}})
}

// Count sets the choices in a mode and a state. The steps start from 0 and ascend.
func (b *StrategyBuilder) Count(mode int, s State, steps []Step) error {
	st := &b.strategy
	switch {
	case mode < 0 || mode >= len(st.modes) || s < 0 || int(s) >= st.game.NumStates():
		return fmt.Errorf("there is no mode %d or no state %d", mode, s)
	case !st.game.Controlled(s):
		return fmt.Errorf("state %s does not belong to Player 1", st.game.Name(s))
	case len(steps) == 0 || steps[0].From != 0:
		return fmt.Errorf("state %s needs a choice for when nothing has been spent", st.game.Name(s))
	}
	var plan []Step
	for i, step := range steps {
		choice, err := b.relative(s, step.Choice)
		if err == nil && i > 0 && step.From <= steps[i-1].From {
			err = errors.New("its steps do not ascend")
		}
		if err != nil {
			return fmt.Errorf("the choice in state %s: %w", st.game.Name(s), err)
		}
		if i == 0 || !slices.EqualFunc(choice, plan[len(plan)-1].Choice, sameShare) {
			plan = append(plan, Step{step.From, choice})
		}
	}
	st.plan[mode*st.game.NumStates()+int(s)] = b.intern(plan)
	st.horizon = max(st.horizon, plan[len(plan)-1].From)
	return nil
}

func sameShare(a, b Share) bool { return a.Move == b.Move && a.Probability.Equal(b.Probability) }

// relative checks a choice and returns it sorted, without zeros, with moves counted from the first of s.
func (b *StrategyBuilder) relative(s State, choice Choice) (Choice, error) {
	first, end := b.strategy.game.Moves(s)
	var result Choice
	var sum rational.Number
	for _, share := range choice {
		switch {
		case share.Move < first || share.Move >= end || b.strategy.game.Cost(share.Move) > 0:
			return nil, errors.New("it names a move that is not an action of that state")
		case share.Probability.Sign() < 0:
			return nil, fmt.Errorf("the probability %s is negative", share.Probability.Short())
		case slices.ContainsFunc(result, func(other Share) bool { return other.Move == share.Move-first }):
			return nil, fmt.Errorf("it names %q twice", b.strategy.game.MoveName(s, share.Move))
		case !share.Probability.IsZero():
			result = append(result, Share{share.Move - first, share.Probability})
			sum = sum.Add(share.Probability)
		}
	}
	if !sum.IsOne() {
		return nil, fmt.Errorf("the probabilities sum to %s, not 1", sum.Short())
	}
	slices.SortFunc(result, func(a, b Share) int { return cmp.Compare(a.Move, b.Move) })
	return result, nil
}

func (b *StrategyBuilder) intern(plan []Step) int32 {
	b.key = b.key[:0]
	for _, step := range plan {
		b.key = binary.AppendVarint(binary.AppendVarint(b.key, step.From), int64(len(step.Choice)))
		for _, share := range step.Choice {
			b.key = binary.AppendVarint(b.key, int64(share.Move))
			b.key = append(append(b.key, share.Probability.String()...), ' ')
		}
	}
	id, ok := b.index[string(b.key)]
	if !ok {
		id = int32(len(b.strategy.plans))
		b.index[string(b.key)], b.strategy.plans = id, append(b.strategy.plans, plan)
	}
	return id
}

// AddUpdate appends a rule for changing the mode.
func (b *StrategyBuilder) AddUpdate(update Update) error {
	if modes := len(b.strategy.modes); update.From < AnyMode || update.From >= modes || update.To < 0 || update.To >= modes {
		return errors.New("an update names a mode that the strategy does not have")
	}
	b.strategy.updates = append(b.strategy.updates, update)
	return nil
}

// Build returns the strategy. The builder must not be used again.
func (b *StrategyBuilder) Build() *Strategy { return &b.strategy }
