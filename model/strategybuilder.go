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
		strategy: Strategy{game: game, modes: slices.Clone(modes), plan: plan, plans: [][]Step{nil}, updatesOf: map[int][]int{}},
		index:    map[string]int32{},
	}
}

// Choose sets one choice in a mode and a state, whatever has been spent.
func (b *StrategyBuilder) Choose(mode int, s State, choice Choice) error {
	return b.Count(mode, s, []Step{{0, choice}})
}

// Count sets the choices in a mode and a state. The steps start from 0 and ascend.
func (b *StrategyBuilder) Count(mode int, s State, steps []Step) error {
	return b.Schedule(mode, s, []Period{{0, steps}})
}

// SetClock gives the strategy a clock of its game. Call it once, before any period or guard. The clock
// runs as far as they read it, and at least to lastTick.
func (b *StrategyBuilder) SetClock(clock *Clock, lastTick int64) {
	b.strategy.clock, b.strategy.lastTick = clock, min(max(lastTick, 0), maxTicks)
}

// Schedule sets the choices in a mode and a state at all times. The periods start from 0 and ascend.
func (b *StrategyBuilder) Schedule(mode int, s State, periods []Period) error {
	st := &b.strategy
	switch {
	case mode < 0 || mode >= len(st.modes) || s < 0 || int(s) >= st.game.NumStates():
		return fmt.Errorf("there is no mode %d or no state %d", mode, s)
	case !st.game.Controlled(s):
		return fmt.Errorf("state %s does not belong to Player 1", st.game.Name(s))
	case len(periods) == 0 || periods[0].From != 0:
		return fmt.Errorf("state %s needs a choice for when the clock shows 0", st.game.Name(s))
	case len(periods) > 1 && st.clock == nil:
		return fmt.Errorf("the choice in state %s reads a clock, but the strategy has none", st.game.Name(s))
	}
	schedule := make([]period, 0, 1)
	for i, p := range periods {
		if i > 0 && p.From <= periods[i-1].From || p.From > maxTicks {
			return fmt.Errorf("the choice in state %s: its periods do not ascend", st.game.Name(s))
		}
		plan, err := b.plan(s, p.Steps)
		if err != nil {
			return err
		}
		if i == 0 || plan != schedule[len(schedule)-1].plan {
			schedule = append(schedule, period{p.From, plan})
		}
	}
	id := schedule[0].plan
	if len(schedule) > 1 {
		id, st.schedules = ^int32(len(st.schedules)), append(st.schedules, slices.Clone(schedule))
		st.lastTick = max(st.lastTick, schedule[len(schedule)-1].from)
	}
	st.plan[mode*st.game.NumStates()+int(s)] = id
	return nil
}

// plan checks the steps of a state, and returns their place in the strategy's plans.
func (b *StrategyBuilder) plan(s State, steps []Step) (int32, error) {
	st := &b.strategy
	if len(steps) == 0 || steps[0].From != 0 {
		return 0, fmt.Errorf("state %s needs a choice for when nothing has been spent", st.game.Name(s))
	}
	var plan []Step
	for i, step := range steps {
		choice, err := b.relative(s, step.Choice)
		if err == nil && i > 0 && step.From <= steps[i-1].From {
			err = errors.New("its steps do not ascend")
		}
		if err != nil {
			return 0, fmt.Errorf("the choice in state %s: %w", st.game.Name(s), err)
		}
		if i == 0 || !slices.EqualFunc(choice, plan[len(plan)-1].Choice, sameShare) {
			plan = append(plan, Step{step.From, choice})
		}
	}
	st.horizon = max(st.horizon, plan[len(plan)-1].From)
	return b.intern(plan), nil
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
	st := &b.strategy
	if modes := len(st.modes); update.From < AnyMode || update.From >= modes || update.To < 0 || update.To >= modes {
		return errors.New("an update names a mode that the strategy does not have")
	}
	if guard := update.Guard; guard != nil {
		last := max(guard.From, guard.Before)
		if last > 0 && st.clock == nil || last > maxTicks || slices.ContainsFunc(guard.Earned, func(e Earning) bool { return e.Clock == nil }) {
			return errors.New("an update reads a clock that the strategy does not have")
		}
		st.lastTick, update.Guard = max(st.lastTick, last), &Guard{guard.From, guard.Before, slices.Clone(guard.Earned)}
	}
	st.updatesOf[update.From], st.updates = append(st.updatesOf[update.From], len(st.updates)), append(st.updates, update)
	return nil
}

// Build returns the strategy. The builder must not be used again.
func (b *StrategyBuilder) Build() *Strategy { return &b.strategy }
