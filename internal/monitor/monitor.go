// Package monitor reads a run and says what is left to show of a path formula.
//
// The method is formula progression (Bacchus and Kabanza, 2000). A mode of the monitor is the rest
// of the formula in a normal form, and is made when a run first needs it. Bounds that count from
// the start of the run share one clock beside the mode, so a deadline of any length has one mode.
//
// The formula must be a Boolean combination of safe and co-safe parts. A run then fails a safe
// part, or meets a co-safe one, exactly if progression says so after finitely many steps. The truth
// of any run is therefore that of its late modes with the safe obligations met and the others failed.
package monitor

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/brink/brink/model"
)

// The limits on a monitor.
const (
	MaxSteps = 1_000_000 // in one bound
	MaxModes = 20_000

	maxWork        = 200_000_000 // in comparisons of obligations: about a second
	allocationWork = 30
)

// Mode numbers what is left to show. Those of undecided runs count from 0.
type Mode int32

// The modes of decided runs.
const (
	Won     Mode = -1
	Lost    Mode = -2
	unknown Mode = -3
)

// State is what the monitor remembers after it has read a state of the game.
type State struct {
	Mode Mode
	// Ticks is what the clock shows, capped where it stops to matter, and 0 in a mode that does not read it.
	Ticks int64
}

// Monitor is a deterministic automaton for one formula in one game. It is not safe for concurrent use.
type Monitor struct {
	algebra     algebra
	game        *model.Game
	root        *node
	mixed       bool
	endlessWins bool

	letter   []int32       // by state of the game
	examples []model.State // by letter
	clock    *clock        // the shared one, or nil
	turns    []int64       // the readings of the clock at which its zones start
	metered  []*clock      // the clocks of rewards that modes keep count of
	earning  []int32       // by move, a place in earnings; nil if nothing is metered
	earnings [][]model.Earning

	modes  []mode
	index  map[string]Mode
	starts []Mode          // by letter
	rows   map[edge][]Mode // by letter
	latest edge
	row    []Mode // that of latest
	err    error
}

type mode struct {
	residue         residue
	name            string // once asked for
	timed, metering bool   // whether it reads the shared clock, and what a step earns
}

// edge is all that the next mode depends on, but for the letter.
type edge struct {
	from          Mode
	zone, earning int32
}

// New returns the monitor of a formula. It refuses one that is no combination of safe and co-safe parts.
func New(game *model.Game, formula *model.Formula) (*Monitor, error) {
	if err := formula.Validate(); err != nil {
		return nil, err
	}
	c := compiler{game: game, clocks: map[*model.Rewards]*clock{}, known: map[occurrence]*node{}}
	m := &Monitor{game: game, root: c.compile(occurrence{formula: formula, leading: true}), index: map[string]Mode{}, rows: map[edge][]Mode{}}
	if c.err != nil {
		return nil, c.err
	}
	m.algebra.obligations, m.latest.from = map[obligationKey]*obligation{}, unknown
	m.mixed = c.has[safe] && c.has[coSafe]
	m.endlessWins = c.has[safe] || !c.has[coSafe] && len(c.leading) > 0 && c.leading[0].dual
	m.letter, m.examples = c.letters()
	m.starts = slices.Repeat([]Mode{unknown}, len(m.examples))
	m.clock, m.turns = c.share()
	for _, n := range c.nodes {
		for _, l := range n.limits {
			if l.metered() && !slices.Contains(m.metered, l.clock) {
				m.metered = append(m.metered, l.clock)
			}
		}
	}
	m.groupEarnings()
	return m, nil
}

func (l limit) metered() bool { return !l.shared && l.clock.Rewards() != nil }

func (m *Monitor) groupEarnings() {
	if len(m.metered) == 0 {
		return
	}
	places := map[string]int32{}
	var key []byte
	var earned []model.Earning
	for s := range model.State(m.game.NumStates()) {
		for move, end := m.game.Moves(s); move < end; move++ {
			key, earned = key[:0], earned[:0]
			for _, c := range m.metered {
				earned = append(earned, model.Earning{Clock: c.Clock, Ticks: c.Ticks(s, move)})
				key = binary.AppendVarint(key, c.Ticks(s, move))
			}
			if _, ok := places[string(key)]; !ok {
				places[string(key)], m.earnings = int32(len(m.earnings)), append(m.earnings, slices.Clone(earned))
			}
			m.earning = append(m.earning, places[string(key)])
		}
	}
}

// Err returns the error if the monitor has grown beyond its limits. Its states then mean nothing.
func (m *Monitor) Err() error { return m.err }

// Uniform reports whether the formula alone says what becomes of all endless runs, and if they win.
// Otherwise that is left to [Monitor.EndlessWins].
func (m *Monitor) Uniform() (endlessWins, uniform bool) { return m.endlessWins, !m.mixed }

// EndlessWins reports whether a run meets the formula if it is in the mode again and again.
func (m *Monitor) EndlessWins(q Mode) bool {
	return q == Won || q >= 0 && slices.ContainsFunc(m.modes[q].residue, func(c clause) bool {
		return !slices.ContainsFunc(c, func(o *obligation) bool { return o.node.scope != safe })
	})
}

// Describe returns what is left to show in an undecided mode.
func (m *Monitor) Describe(q Mode) string { return m.modes[q].residue.String() }

// Start reads the initial state of a run.
func (m *Monitor) Start(s model.State) State {
	to := &m.starts[m.letter[s]]
	if *to == unknown {
		*to = m.intern(m.reading(s, 0, nil).start(m.root))
	}
	return State{Mode: *to}
}

// Next reads a step of an undecided run: the move of s has entered a state.
func (m *Monitor) Next(q State, s model.State, move model.Move, entered model.State) State {
	e, from := edge{from: q.Mode}, &m.modes[q.Mode]
	if from.timed {
		q.Ticks = min(q.Ticks+m.clock.Ticks(s, move), m.LastTick())
		for _, turn := range m.turns[1:] {
			if turn <= q.Ticks {
				e.zone++
			}
		}
	}
	if from.metering {
		e.earning = m.earning[move]
	}
	if e != m.latest {
		if m.latest, m.row = e, m.rows[e]; m.row == nil {
			m.row = slices.Repeat([]Mode{unknown}, len(m.examples))
			m.rows[e], m.algebra.work = m.row, m.algebra.work+allocationWork+4*len(m.row)
		}
	}
	to := &m.row[m.letter[entered]]
	if *to == unknown {
		*to = m.intern(m.reading(entered, q.Ticks, func(c *clock) int64 { return c.Ticks(s, move) }).resume(from.residue))
	}
	if *to < 0 || !m.modes[*to].timed {
		return State{Mode: *to}
	}
	return State{*to, q.Ticks}
}

func (m *Monitor) reading(s model.State, now int64, ticks func(*clock) int64) *reading {
	return &reading{&m.algebra, s, now, ticks, map[*node]residue{}}
}

func (m *Monitor) intern(r residue) Mode {
	if len(m.modes) > MaxModes || m.algebra.work > maxWork {
		m.err = cmp.Or(m.err, fmt.Errorf("%w: the formula's monitor has more than %d modes, or modes with too many alternatives; "+
			"shorten the bounds inside other operators, or ask for parts of the formula one by one", model.ErrLimit, MaxModes))
	}
	switch {
	case len(r) == 0 || m.err != nil:
		return Lost
	case len(r[0]) == 0:
		return Won
	}
	key := r.key()
	if q, ok := m.index[key]; ok {
		return q
	}
	made := mode{residue: r}
	for _, o := range slices.Concat(r...) {
		for _, l := range o.node.limits {
			made.timed, made.metering = made.timed || l.shared, made.metering || l.metered()
		}
	}
	m.index[key], m.modes = Mode(len(m.modes)), append(m.modes, made)
	return m.index[key]
}
