package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestConfigureKeepsRewards(t *testing.T) {
	b := model.NewBuilder()
	fuel, _ := b.AddRewards("fuel"), b.AddRewards("idle")
	row := []model.Entry{{Target: 0, Probability: b.Probability(rational.One())}}
	for s, names := range [][]string{{"gust"}, {"a", "b"}} {
		b.AddState(0)
		fuel.SetState(rational.Int(int64(s)))
		for i, name := range names {
			require.NoError(t, b.AddMove(b.Action(name, 0), row))
			fuel.SetMove(rational.Int(int64(2 + s + i)))
		}
	}
	require.NoError(t, b.SetInitial(row))
	game, err := b.Build()
	require.NoError(t, err)
	game, err = game.Configure(model.Options{Disturb: []string{"gust"}, Tremble: true})
	require.NoError(t, err)

	rewards, err := game.RewardsNamed("fuel")
	require.NoError(t, err)
	var earned []string
	for m := range model.Move(game.NumMoves()) {
		earned = append(earned, game.Action(m)+"="+rewards.OfMove(m).String())
	}
	assert.Equal(t, []string{"gust=2", "=0", "a=3", "b=4", "a=3", "b=4"}, earned)
	assert.Equal(t, []rational.Number{{}, rational.One()}, []rational.Number{rewards.OfState(0), rewards.OfState(1)})
	assert.False(t, game.Rewards()[1].HasStateRewards() || game.Rewards()[1].HasMoveRewards())
	_, err = game.RewardsNamed("fule")
	assert.ErrorContains(t, err, `did you mean "fuel"?`)
}
