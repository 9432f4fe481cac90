package formats_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/prism"
)

func TestPropertiesShareOneModel(t *testing.T) {
	const text = `smg const N; player ann [go] endplayer player bob endplayer
		module m x : [0..N]; [go] true -> (x'=min(x+1,N)); endmodule rewards "time" true : 1; endrewards`
	all, err := prism.ParseProperties("m.props", `const T; S=? [x=1] <<2>> Pmax=? [F<=T x=N] <<>> R{"time"}min=? [C<=T]`, "")
	require.NoError(t, err)
	m, err := formats.Load(t.Context(), "-", formats.Options{Stdin: strings.NewReader(text), Properties: all, Constants: []string{"N=2,T=1"}})
	require.NoError(t, err)

	_, err = m.Ask(all[0])
	require.ErrorContains(t, err, "m.props:1:10: steady-state")
	_, err = m.Ask(all[1], "N=3")
	require.ErrorContains(t, err, `no open constant "N"`)
	deadline, err := m.Ask(all[1], "T=7")
	require.NoError(t, err)
	reward, err := m.Ask(all[2])
	require.NoError(t, err)

	assert.Equal(t, "<<2>> Pmax=? [F<=7 x=N]", deadline.Headline())
	assert.Equal(t, `const T; <<"bob">> Pmax=? [F<=T x=N]`, deadline.PropertyText())
	query, err := reward.Query()
	require.NoError(t, err)
	assert.EqualValues(t, 1, query.Reward.Steps)
	assert.True(t, reward.Game.HasController())
	assert.Empty(t, reward.Game.Controllers())
}

func TestASemicolonBetweenConstantsIsNamed(t *testing.T) {
	_, err := formats.Load(t.Context(), "m.prism", formats.Options{Constants: []string{"N=1;K=2"}})
	assert.ErrorContains(t, err, "commas, not semicolons")
}
