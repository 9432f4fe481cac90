package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/model"
)

// maxTable bounds modes × states, for which a strategy keeps a table.
const maxTable = 1 << 28

// Progress returns the state of an undecided run as a decision of an attack refers to it.
func (m *Monitor) Progress(q State) model.Memory {
	if m.LastTick() > 0 && !m.modes[q.Mode].timed {
		q.Ticks = model.AnyTime
	}
	return model.Memory{Mode: int(q.Mode), Ticks: q.Ticks}
}

// LastTick returns the reading at which the shared clock stops, since no later one matters.
func (m *Monitor) LastTick() int64 { return m.turns[len(m.turns)-1] }

// NumModes returns how many modes of undecided runs have been made so far.
func (m *Monitor) NumModes() int { return len(m.modes) }

// Follower starts a strategy whose modes and clock follow the monitor on all the undecided runs
// that it has read. Its clock runs on in the modes that do not read it. Unless it is to run as
// far as the monitor's, it stops where the strategy no longer reads it.
func (m *Monitor) Follower(asFar bool) (*model.StrategyBuilder, error) {
	if len(m.modes) > 1 && len(m.modes)*m.game.NumStates() > maxTable {
		return nil, fmt.Errorf("%w: a strategy's modes times states is at most %d, and the formula has %d modes", model.ErrLimit, maxTable, len(m.modes))
	}
	b := model.NewStrategyBuilder(m.game, m.names()...)
	if m.clock != nil && asFar {
		b.SetClock(m.clock.Clock, m.LastTick())
	} else if m.clock != nil {
		b.SetClock(m.clock.Clock, 0)
	}
	f := follower{Monitor: m, sizes: make([]int, len(m.examples)), sets: map[string]*model.StateSet{}}
	for _, letter := range m.letter {
		f.sizes[letter]++
	}
	f.add(model.Update{On: model.AtStart}, m.starts)
	edges := make([][]edge, len(m.modes))
	for e := range m.rows {
		edges[e.from] = append(edges[e.from], e)
	}
	for _, own := range edges {
		f.addMode(own)
	}
	var err error
	for _, update := range f.updates {
		err = errors.Join(err, b.AddUpdate(update))
	}
	return b, err
}

// names calls each mode by what is left to show, and numbers those that would be long or alike.
func (m *Monitor) names() (names []string) {
	const longest = 80
	if len(m.modes) < 2 {
		return nil
	}
	taken := map[string]bool{}
	for q := range m.modes {
		name := m.Describe(Mode(q))
		if text := []rune(name); len(text) > longest || taken[name] {
			name = fmt.Sprintf("%s … #%d", string(text[:min(len(text), longest)]), q)
		}
		names, taken[name] = append(names, name), true
	}
	return names
}

// follower turns rows into updates. It is free to do anything where a run is decided or has never been.
type follower struct {
	*Monitor
	sizes   []int // by letter, its states
	sets    map[string]*model.StateSet
	updates []model.Update
}

// addMode adds the updates for the edges of one mode, with guards only if their rows disagree.
func (f *follower) addMode(edges []edge) {
	merged, agree := slices.Repeat([]Mode{unknown}, len(f.examples)), true
	for _, e := range edges {
		for letter, to := range f.rows[e] {
			agree = agree && (to < 0 || merged[letter] < 0 || merged[letter] == to)
			merged[letter] = max(merged[letter], to)
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Or(cmp.Compare(a.zone, b.zone), cmp.Compare(a.earning, b.earning)) })
	for _, e := range edges {
		if agree {
			f.add(model.Update{From: int(e.from)}, merged)
			return
		}
		guard := &model.Guard{From: f.turns[e.zone]}
		if f.modes[e.from].timed && int(e.zone)+1 < len(f.turns) {
			guard.Before = f.turns[e.zone+1]
		}
		if f.modes[e.from].metering {
			guard.Earned = f.earnings[e.earning]
		}
		f.add(model.Update{From: int(e.from), Guard: guard}, f.rows[e])
	}
}

// add completes an update for each mode that a row leads to. That of the most states comes last and lists none.
func (f *follower) add(update model.Update, row []Mode) {
	states := map[Mode]int{}
	for letter, to := range row {
		if to >= 0 {
			states[to] += f.sizes[letter]
		}
	}
	targets := slices.SortedFunc(maps.Keys(states), func(a, b Mode) int { return cmp.Or(cmp.Compare(states[a], states[b]), cmp.Compare(b, a)) })
	for i, to := range targets {
		if update.To, update.Entered = int(to), nil; i < len(targets)-1 {
			update.Entered = f.leadingTo(to, row)
		}
		if update.Entered != nil || update.To != update.From {
			f.updates = append(f.updates, update)
		}
	}
}

func (f *follower) leadingTo(to Mode, row []Mode) *model.StateSet {
	key := make([]byte, len(row))
	for letter := range row {
		if row[letter] == to {
			key[letter] = 1
		}
	}
	if f.sets[string(key)] == nil {
		f.sets[string(key)] = new(model.SetOf(len(f.letter), func(s model.State) bool { return row[f.letter[s]] == to }))
	}
	return f.sets[string(key)]
}
