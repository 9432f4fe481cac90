package algorithms_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// slowGame has four open states, which disturbances wear down over thousands of layers. State 4 wins, and 5 loses.
func slowGame(random *rand.Rand) string {
	text := "smg player one [a], [b], [d], [e] endplayer player two [l], [r], [end] endplayer module m s : [0..5];"
	for s := range 4 {
		actions := []string{"a", "b", "d", "e"}
		if s == 3 {
			actions = []string{"l", "r"}
		}
		for i, action := range actions {
			row := fmt.Sprintf("1/2:(s'=%d) + 1/2:(s'=%d)", random.IntN(4), 4-random.IntN(2)*random.IntN(5))
			if i >= 2 {
				row = fmt.Sprintf("1/%[1]d:(s'=%[2]d) + 1-1/%[1]d:(s'=%[3]d)", 10000+random.IntN(20000), 5-random.IntN(4)/3, random.IntN(4))
			}
			text += fmt.Sprintf("[%s] s=%d -> %s;", action, s, row)
		}
	}
	return text + "[end] s>3 -> (s'=4+(s=5?1:0)); endmodule rewards true : 1; [d] true : 1; [a] true : 1; [r] true : 2; endrewards"
}

// A certificate lists every layer, so a run that writes one does not jump.
func TestJumpsOverLayersEncloseTheSameValue(t *testing.T) {
	random, budget := rand.New(rand.NewPCG(1, 2)), []rational.Number{rational.Int(6000)}
	queries := []string{"Pmax=? [F s=4]", "Pmin=? [F s=5]", "Rmin=? [F s>3]", "Rmax=? [F s>3]"}
	for round := range 8 {
		text := slowGame(random)
		loaded, err := formats.Load(t.Context(), "-", formats.Options{
			Stdin: strings.NewReader(text), Property: "<<one>> " + queries[round%len(queries)],
			Disturb: []string{fmt.Sprint("d=", 1+random.IntN(4)/3), fmt.Sprint("e=", 1+random.IntN(4)/3)},
		})
		require.NoError(t, err)
		query, err := loaded.Query()
		require.NoError(t, err)
		within := func(certificate bool) algorithms.Optimum {
			opts := algorithms.Options{Precision: rational.New(1, 10_000_000), Certificate: certificate, AnswerOnly: true}
			values, err := algorithms.Guarantee(t.Context(), loaded.Game, query, nil, model.Worst, budget, opts)
			require.NoError(t, err)
			return values[0]
		}
		every, jumped := within(true), within(false)
		require.Equal(t, every.Infinite, jumped.Infinite, text)
		if !every.Infinite {
			require.True(t, every.Bounds.Lower.Cmp(jumped.Bounds.Upper) <= 0 && jumped.Bounds.Lower.Cmp(every.Bounds.Upper) <= 0, text)
		}
	}
}
