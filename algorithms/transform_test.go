package algorithms

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// retryGame has a state s whose action wins, and whose disturbance of cost 2 loses half the time.
func retryGame(t *testing.T, names ...string) *model.Game {
	b := model.NewBuilder()
	one, half := b.Probability(rational.One()), b.Probability(rational.New(1, 2))
	fuel := b.AddRewards("fuel")
	b.AddState(0)
	fuel.SetState(rational.Int(1))
	require.NoError(t, b.AddMove(b.Action("a", 0), []model.Entry{{Target: 1, Probability: one}}))
	fuel.SetMove(rational.Int(10))
	require.NoError(t, b.AddMove(b.Action("d", 2), []model.Entry{{Target: 0, Probability: half}, {Target: 2, Probability: half}}))
	fuel.SetMove(rational.Int(100))
	b.AddState(0)
	b.AddState(0)
	require.NoError(t, b.SetInitial([]model.Entry{{Target: 0, Probability: one}}))
	b.SetNames(names)
	b.SetLabel("start", model.SetOf(3, func(s model.State) bool { return s == 0 }))
	values := model.NewValuations([]model.Variable{{Name: "budget", High: 2}})
	for s := range int64(3) {
		values.Append([]int64{s})
	}
	b.SetValuations(values)
	game, err := b.Build()
	require.NoError(t, err)
	return game
}

// describeState lists the owner of a state and its moves.
func describeState(t *testing.T, game *model.Game, name string) string {
	s, err := game.Lookup(name)
	require.NoError(t, err)
	text := "player " + game.Players()[game.Owner(s)]
	for m, end := game.Moves(s); m < end; m++ {
		text += "; " + game.Action(m)
		for b, end := game.Branches(m); b < end; b++ {
			text += fmt.Sprintf(" %v:%s", game.Probability(b), game.Name(game.Target(b)))
		}
	}
	return text
}

func TestUnfoldChargesTheBudget(t *testing.T) {
	game, err := Unfold(retryGame(t, "s", "G", "B"), 2)
	require.NoError(t, err)
	require.Equal(t, 11, game.NumStates())
	require.False(t, game.HasDisturbances())
	require.Equal(t, "(s,2)", game.Name(game.Initial()[0].State))
	require.Equal(t, "player 1; a 1:(s,2,a)", describeState(t, game, "(s,2)"))
	require.Equal(t, "player 2; pass 1:(G,2); cost2_d 1/2:(s,0) 1/2:(B,0)", describeState(t, game, "(s,2,a)"))
	require.Equal(t, "player 2; pass 1:(G,1)", describeState(t, game, "(s,1,a)"))
	require.Equal(t, "player 1; a 1:(G,0)", describeState(t, game, "(s,0)"))

	start, err := game.Label("start")
	require.NoError(t, err)
	require.Equal(t, 5, start.Len())
	require.Equal(t, []model.Variable{{Name: "budget", High: 2}, {Name: "chosen", High: 1}, {Name: "budget_", High: 2}}, game.Variables())
	require.EqualValues(t, 2, game.Value(game.Initial()[0].State, 2))
}

func TestUnfoldPaysEachStepOnce(t *testing.T) {
	game, err := Unfold(retryGame(t, "s", "G", "B"), 2)
	require.NoError(t, err)
	fuel, err := game.RewardsNamed("fuel")
	require.NoError(t, err)
	earned := map[string]string{}
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			if sum := fuel.OfState(s).Add(fuel.OfMove(m)); !sum.IsZero() {
				earned[game.Name(s)+" "+game.Action(m)] = sum.String()
			}
		}
	}
	require.Equal(t, map[string]string{"(s,0) a": "11", "(s,1,a) pass": "11", "(s,2,a) pass": "11", "(s,2,a) cost2_d": "101"}, earned)
}

func TestUnfoldRefusesBudgetsOutOfRange(t *testing.T) {
	_, err := Unfold(retryGame(t, "s", "G", "B"), -1)
	require.ErrorContains(t, err, "negative")
	_, err = Unfold(retryGame(t, "s", "G", "B"), 1<<30)
	require.ErrorIs(t, err, model.ErrLimit)
}

func TestGadgetKeepsNamesApart(t *testing.T) {
	game, err := Gadget(retryGame(t, "s", "(s,a)", "B"))
	require.NoError(t, err)
	require.Equal(t, 4, game.NumStates())
	require.Equal(t, "player 1; a 1:(s,a)'", describeState(t, game, "s"))
	require.Equal(t, "player 2; pass 1:(s,a); cost2_d 1/2:s 1/2:B", describeState(t, game, "(s,a)'"))
}
