package native

import (
	"slices"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/model"
)

// This file has what version 2 adds to a strategy: a clock, and the choices and updates that read it.

// readClock reads "steps", or an object that names a reward structure.
func (r *strategyReader) readClock(v, until value) {
	var reward value
	switch {
	case !v.Exists():
		return
	case v.Kind() == jsontree.Object:
		v.Unpack("a clock", required("reward", anyKind, &reward))
	case v.Text() != "steps":
		v.Failf(`a clock is "steps", or a reward as in {"reward": "time"}`)
	}
	r.clock = r.clockOf(reward)
	r.builder.SetClock(r.clock, readTicks(r.clock, until))
}

// clockOf returns the clock of a reward structure, given by its name or its number from 1, or else that of the steps.
func (r *strategyReader) clockOf(reward value) *model.Clock {
	var rewards *model.Rewards
	var err error
	if reward.Kind() == jsontree.String {
		rewards, err = r.game.RewardsNamed(reward.Text())
	} else if reward.Exists() {
		all := r.game.Rewards()
		rewards = all[reward.Int("the number of a reward structure", 1, int64(len(all)))-1]
	}
	if err == nil && r.clocks[rewards] == nil {
		r.clocks[rewards], err = model.NewClock(r.game, rewards)
	}
	reward.Check(err)
	return r.clocks[rewards]
}

// readTicks returns the first tick at which a clock has reached a reading, or 0 for an absent one.
func readTicks(clock *model.Clock, v value) int64 {
	if !v.Exists() {
		return 0
	}
	if clock == nil {
		v.Failf(`this is a reading of a clock, but there is none; a file of version 2 may have "clock": "steps"`)
	}
	reading := v.Short("a reading of the clock")
	if reading.Sign() < 0 {
		v.Failf("a clock never shows %s", reading.Short())
	}
	ticks, err := clock.Reach(reading)
	v.Check(err)
	return ticks
}

// readPeriods reads a list of [reading, choice] pairs.
func (r *strategyReader) readPeriods(list value) (periods []namedPeriod) {
	for i, item := range choicesIn(list) {
		reading, choice := readPair(item, "a reading of the clock")
		from := readTicks(r.clock, reading)
		if i == 0 && from > 0 || i > 0 && from <= periods[i-1].from {
			reading.Failf("the readings must start at 0 and ascend, by at least the clock's unit of %s", r.clock.Reading(1).Short())
		}
		periods = append(periods, namedPeriod{from, r.readSteps(choice)})
	}
	return periods
}

// readGuard returns nil if all three parts are absent.
func (r *strategyReader) readGuard(from, before, earned value) *model.Guard {
	if !from.Exists() && !before.Exists() && !earned.Exists() {
		return nil
	}
	guard := &model.Guard{From: readTicks(r.clock, from), Before: readTicks(r.clock, before)}
	if before.Exists() && guard.Before <= guard.From {
		before.Failf("the clock has no reading in this interval")
	}
	for item := range earned.Items() {
		var reward, amount value
		item.Unpack("an earning", required("reward", anyKind, &reward), required("amount", anyKind, &amount))
		clock := r.clockOf(reward)
		ticks := readTicks(clock, amount)
		if stated := amount.Short("an amount"); !stated.Equal(clock.Reading(ticks)) {
			amount.Failf("no step earns %s: all earn multiples of %s", stated.Short(), clock.Reading(1).Short())
		}
		guard.Earned = append(guard.Earned, model.Earning{Clock: clock, Ticks: ticks})
	}
	return guard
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
