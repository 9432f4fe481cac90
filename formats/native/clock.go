package native

import (
	"slices"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/model"
)

// This file has what version 2 adds to a strategy: a clock, and the choices and updates that read it.

// readClock reads "steps", or an object that names a reward structure.
func (r *strategyReader) readClock(v, until value) (err error) {
	var reward value
	switch {
	case !v.Exists():
		return nil
	case v.Kind() == jsontree.Object:
		err = v.Unpack("a clock", required("reward", anyKind, &reward))
	case v.Text() != "steps":
		err = v.Errorf(`a clock is "steps", or a reward as in {"reward": "time"}`)
	}
	if err != nil {
		return err
	}
	if r.clock, err = r.clockOf(reward); err != nil {
		return err
	}
	lastTick, err := readTicks(r.clock, until)
	r.builder.SetClock(r.clock, lastTick)
	return err
}

// clockOf returns the clock of a reward structure, given by its name or its number from 1, or else that of the steps.
func (r *strategyReader) clockOf(reward value) (clock *model.Clock, err error) {
	var rewards *model.Rewards
	if reward.Kind() == jsontree.String {
		rewards, err = r.game.RewardsNamed(reward.Text())
	} else if reward.Exists() {
		all := r.game.Rewards()
		number, err := reward.Int("the number of a reward structure", 1, int64(len(all)))
		if err != nil {
			return nil, err
		}
		rewards = all[number-1]
	}
	if err == nil && r.clocks[rewards] == nil {
		r.clocks[rewards], err = model.NewClock(r.game, rewards)
	}
	return r.clocks[rewards], reward.Wrap(err)
}

// readTicks returns the first tick at which a clock has reached a reading, or 0 for an absent one.
func readTicks(clock *model.Clock, v value) (int64, error) {
	if !v.Exists() {
		return 0, nil
	}
	if clock == nil {
		return 0, v.Errorf(`this is a reading of a clock, but there is none; a file of version 2 may have "clock": "steps"`)
	}
	reading, err := v.Short("a reading of the clock")
	if err != nil {
		return 0, err
	}
	if reading.Sign() < 0 {
		return 0, v.Errorf("a clock never shows %s", reading.Short())
	}
	ticks, err := clock.Reach(reading)
	return ticks, v.Wrap(err)
}

// readPeriods reads a list of [reading, choice] pairs.
func (r *strategyReader) readPeriods(list value) (periods []namedPeriod, err error) {
	for item := range list.Items() {
		pair := slices.Collect(item.Items())
		if len(pair) != 2 {
			return nil, item.Errorf(`expected a pair of a reading of the clock and a choice, such as [10, "east"]`)
		}
		var p namedPeriod
		if p.from, err = readTicks(r.clock, pair[0]); err != nil {
			return nil, err
		}
		if n := len(periods); n == 0 && p.from > 0 || n > 0 && p.from <= periods[n-1].from {
			return nil, pair[0].Errorf("the readings must start at 0 and ascend, by at least the clock's unit of %s", r.clock.Reading(1).Short())
		}
		if p.steps, err = r.readSteps(pair[1]); err != nil {
			return nil, err
		}
		periods = append(periods, p)
	}
	if periods == nil {
		return nil, list.Errorf("a list of choices cannot be empty")
	}
	return periods, nil
}

// readGuard returns nil if all three parts are absent.
func (r *strategyReader) readGuard(from, before, earned value) (_ *model.Guard, err error) {
	if !from.Exists() && !before.Exists() && !earned.Exists() {
		return nil, nil
	}
	var guard model.Guard
	if guard.From, err = readTicks(r.clock, from); err != nil {
		return nil, err
	}
	if guard.Before, err = readTicks(r.clock, before); err != nil {
		return nil, err
	}
	if before.Exists() && guard.Before <= guard.From {
		return nil, before.Errorf("the clock has no reading in this interval")
	}
	for item := range earned.Items() {
		var reward, amount value
		if err := item.Unpack("an earning", required("reward", anyKind, &reward), required("amount", anyKind, &amount)); err != nil {
			return nil, err
		}
		var e model.Earning
		if e.Clock, err = r.clockOf(reward); err != nil {
			return nil, err
		}
		if e.Ticks, err = readTicks(e.Clock, amount); err != nil {
			return nil, err
		}
		if stated, _ := amount.Short(""); !stated.Equal(e.Clock.Reading(e.Ticks)) {
			return nil, amount.Errorf("no step earns %s: all earn multiples of %s", stated.Short(), e.Clock.Reading(1).Short())
		}
		guard.Earned = append(guard.Earned, e)
	}
	return &guard, nil
}

func (p printer) clock(game *model.Game, clock *model.Clock) printer {
	if clock.Rewards() == nil {
		return p.text("steps")
	}
	return p.raw("{").reward(game, clock.Rewards()).raw("}")
}

func (p printer) reward(game *model.Game, rewards *model.Rewards) printer {
	if rewards.Name() == "" {
		return p.key("reward").integer(int64(slices.Index(game.Rewards(), rewards) + 1))
	}
	return p.key("reward").text(rewards.Name())
}

func (p printer) reading(clock *model.Clock, ticks int64) printer {
	if whole, ok := clock.Reading(ticks).Int64(); ok {
		return p.integer(whole)
	}
	return p.number(clock.Reading(ticks))
}

func (p printer) periods(strategy *model.Strategy, s model.State, periods []model.Period) {
	if len(periods) == 1 {
		p.steps(strategy.Game(), s, periods[0].Steps)
		return
	}
	clock, _ := strategy.Clock()
	items := p.separated(`{"clock": [`, ", ")
	for _, period := range periods {
		items.next().raw("[").reading(clock, period.From).raw(", ").steps(strategy.Game(), s, period.Steps)
		p.raw("]")
	}
	p.raw("]}")
}

func (s *sequence) guard(strategy *model.Strategy, guard *model.Guard) {
	clock, _ := strategy.Clock()
	if guard.From > 0 {
		s.next().key("clock_from").reading(clock, guard.From)
	}
	if guard.Before > 0 {
		s.next().key("clock_before").reading(clock, guard.Before)
	}
	if len(guard.Earned) > 0 {
		items := s.next().key("earned").separated("[", ", ")
		for _, e := range guard.Earned {
			items.next().raw("{").reward(strategy.Game(), e.Clock.Rewards()).raw(`, "amount": `).reading(e.Clock, e.Ticks).raw("}")
		}
		items.end("]")
	}
}
