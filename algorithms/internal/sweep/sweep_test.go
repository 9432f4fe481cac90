package sweep_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/sweep"
)

func TestSweepsTakeLoopsToTheirLimitAndReadLongMoves(t *testing.T) {
	e := arenatest.Reach(t, `
		s: slow 999/1000 s 1/2000 G 1/2000 B | wide 1/8 a 1/8 b 1/8 c 1/8 e 1/8 f 3/8 G
		a: on B
		b: on G
		c: on G
		e: on G
		f: on s`)
	var rows sweep.Rows
	var open []arena.State
	n := e.NumStates()
	w := sweep.Sweeper{
		Adversary: arena.Filled(n, sweep.Pass), Controller: arena.Filled(n, arena.NoMove), Payoffs: arena.Filled(n, 1.0),
		Leader: arena.Controller, Price: 1, Endless: 1, Scale: 1,
	}
	for s, outcome := range e.Outcome {
		if outcome == arena.Open {
			open = append(open, arena.State(s))
		}
	}
	w.Payoffs[e.State("G")], w.Controller[0] = 0, 0
	rows.Compile(sweep.Game{Arena: e.Arena, Roles: e.Roles(arena.Off), Chances: linear.NewTable(e.Probabilities).Float, Endless: 1}, open)

	w.Sweep(&rows, arena.Controller, false)
	assert.InDelta(t, 0.5, w.Payoffs[0], 1e-12, "held to the slow move, whose loop needs no repeating")

	for p := (sweep.Progress{Change: 1}); p.Change > 1e-15 && p.Sweeps < 100; {
		w.Round(&rows, arena.Off, 1e-15, &p)
	}
	assert.InDelta(t, 1.0/7, w.Payoffs[0], 1e-14)
	assert.Equal(t, "s:wide", e.Played(w.Controller))
}

func TestAmongBiasesAMoveThatOnlyLoopsIsOneStep(t *testing.T) {
	e := arenatest.Reach(t, `s: stay s | leave G`)
	var rows sweep.Rows
	n, s := e.NumStates(), e.State("s")
	w := sweep.Sweeper{
		Adversary: arena.Filled(n, sweep.Pass), Controller: arena.Filled(n, e.FirstMove[s]),
		Payoffs: arena.Filled(n, -5.0), Pairs: arena.Filled(n, linear.Pair{0, 5}), Leader: arena.Controller, Price: 1, Scale: 1,
	}
	rows.Compile(sweep.Game{
		Arena: e.Arena, Roles: e.Roles(arena.Off), Chances: linear.NewTable(e.Probabilities).Float, Averaged: true,
		Yield: func(arena.Move) (gain, cost float64) { return 1, 1 },
	}, []arena.State{s})

	w.Sweep(&rows, arena.Controller, false)
	assert.Equal(t, linear.Pair{1, 6}, w.Pairs[s])
	assert.InDelta(t, -5, w.Payoffs[s], 0, "a step at the mean cost leaves the bias as it is")
}

// losing returns a sweeper for the chance of losing a game without choices, with the rows of its open states.
func losing(t *testing.T, text string) (arenatest.Example, *sweep.Sweeper, *sweep.Rows) {
	e := arenatest.Avoid(t, text)
	n, rows := e.NumStates(), &sweep.Rows{}
	w := &sweep.Sweeper{
		Adversary: slices.Clone(e.FirstMove[:n]), Controller: arena.Filled(n, arena.NoMove), Payoffs: make([]float64, n),
		Leader: arena.Adversary, Price: 1, Scale: 1,
	}
	var open []arena.State
	for s := range arena.State(n) {
		switch e.Outcome[s] {
		case arena.Lost:
			w.Payoffs[s] = 1
		case arena.Open:
			open = append(open, s)
		}
	}
	rows.Compile(sweep.Game{Arena: e.Arena, Roles: e.Roles(arena.Adversary), Chances: linear.NewTable(e.Probabilities).Float}, open)
	return e, w, rows
}

// Runs mix quickly, and end after 500 steps on average, in B or G alike. Plain sweeps would take thousands.
func TestHastyRoundsTakeEvenlyShrinkingStepsAtOnce(t *testing.T) {
	const n = 101
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "s%d: on 0.499 s%d 0.499 s%d 0.001 B 0.001 G\n", i, (2*i+1)%n, (2*i+2)%n)
	}
	_, w, rows := losing(t, text.String())
	p := sweep.Progress{Hasty: true, Change: 1}
	for p.Change > 1e-12 && p.Sweeps < 300 {
		w.Round(rows, arena.Off, 1e-12, &p)
	}
	assert.InDelta(t, 0.5, w.Payoffs[0], 1e-9)
}

func TestAHastyRoundNamesTheFewStatesThatStillMove(t *testing.T) {
	text := "s0: on 1/2 a 1/2 s1\na: on b\nb: on 0.999 a 0.001 B\ns20: on B\n"
	for i := 1; i < 20; i++ {
		text += fmt.Sprintf("s%d: on s%d\n", i, i+1)
	}
	e, w, rows := losing(t, text)
	p := sweep.Progress{Hasty: true}
	for p.Sweeps < 100 {
		w.Round(rows, arena.Off, 1e-12, &p)
	}
	assert.ElementsMatch(t, []arena.State{e.State("s0"), e.State("a"), e.State("b")}, p.Restless)
}
