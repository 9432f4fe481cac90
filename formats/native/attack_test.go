package native_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestAStoredAttackMeansTheFirstMoveOfAnAmbiguousName(t *testing.T) {
	b := model.NewBuilder("1", "2")
	b.AddState(0)
	loop := []model.Entry{{Probability: b.Probability(rational.One())}}
	for i, name := range []string{"go", "go", "go#1", "go#1", "go", "go"} {
		require.NoError(t, b.AddMove(b.Action(name, int64(i/3)), loop))
	}
	require.NoError(t, b.SetInitial(loop))
	game, err := b.Build()
	require.NoError(t, err)
	for key, want := range map[string]model.Move{"action": 0, "disturbance": 3} {
		stored := []byte(`{"format": "brink-attack/1", "measure": "worst", "transient": "1", "frequency": "0", "attained": true,
			"violation": "1", "plans": [{"weight": "1", "decisions": [{"state": "0", "` + key + `": "go#1"}]}]}`)
		var notices []string
		attack, err := native.Reader{Notice: func(text string) { notices = append(notices, text) }}.Attack("a.json", stored, game, nil)
		require.NoError(t, err)
		require.Equal(t, want, attack.Plans[0].Decisions[0].Move)
		require.Equal(t, []string{`a.json: in state 0, "go#1" fits several ` + key + `s, and is read as the first, "go#1#1"`}, notices)
	}
}
