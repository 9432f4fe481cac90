package rules_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/rules"
)

func TestTheGraphDecidesWhatItCanAndStartsWithProgress(t *testing.T) {
	e := arenatest.Reach(t, `
		s: wait s | try 1/2 t 1/2 p
		t: wait t | go 1/2 G 1/2 t
		p: stay p | leave G`)
	g := rules.Analyse(e.Arena, e.Roles(arena.Off), rules.Reaching(arena.Controller, e.Having(arena.Won)))
	assert.True(t, g.Live(e.State("s")))
	assert.True(t, g.Certain(e.State("t")))
	assert.True(t, g.Hopeless(e.State("p")))
	assert.Equal(t, "s:try t:go", e.Played(g.Start.Controller))
	assert.Equal(t, "p:stay", e.Played(g.Start.Adversary))
}
