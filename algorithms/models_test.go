package algorithms_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// drone loads the example with its strategy. Each pair of edits replaces a text in the model.
func drone(t testing.TB, n, skew int, edits ...string) (*model.Game, model.Objective, *model.Strategy) {
	t.Helper()
	text, err := os.ReadFile("../examples/drone.prism")
	require.NoError(t, err)
	loaded, err := formats.Load(t.Context(), "-", formats.Options{
		Stdin:     strings.NewReader(strings.NewReplacer(edits...).Replace(string(text))),
		Constants: []string{fmt.Sprintf("N=%d,SKEW=%d", n, skew)}, Disturb: []string{"gust_*"}, Property: `P>0.1 [F "home"]`,
	})
	require.NoError(t, err)
	objective, err := loaded.Objective()
	require.NoError(t, err)
	strategy, err := loaded.Strategy("../examples/along-the-fence.json")
	require.NoError(t, err)
	return loaded.Game, objective, strategy
}

// These components are large enough for grids and long solutions, so the checker is the oracle.
func TestLongAnswersOnTheDroneAreProved(t *testing.T) {
	longSlip := []string{"slip = 3/100", "slip = 3/100003"}
	for name, c := range map[string]struct {
		n      int
		edits  []string
		regime model.Regime
	}{
		"orchard":    {21, longSlip, model.Finite},
		"open field": {13, []string{"tree = !home", "tree = false & !home"}, model.Omega},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			game, objective, strategy := drone(t, c.n, 0, c.edits...)
			proved := func(result algorithms.Result) {
				assert.Equal(t, c.regime, result.Expected.Regime)
				_, err := proofs.Check(t.Context(), result.Certificate, proofs.Subject{Game: game, Objective: &objective})
				require.NoError(t, err)
			}
			evaluation, err := algorithms.Evaluate(t.Context(), game, objective, strategy, algorithms.Options{Certificate: true})
			require.NoError(t, err)
			proved(evaluation.Result)
			attacked, err := algorithms.Evaluate(t.Context(), game, objective, strategy, algorithms.Options{Attack: true})
			require.NoError(t, err)
			assertPoints(t, evaluation.Answer, attacked.Answer)
			synthesis, err := algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{Certificate: true})
			require.NoError(t, err)
			proved(synthesis.Result)
		})
	}
}

func TestAnAttackInFloatsSaysSoInItsFile(t *testing.T) {
	game, objective, strategy := drone(t, 7, 0)
	for _, engine := range []algorithms.Engine{algorithms.Auto, algorithms.Float} {
		evaluation, err := algorithms.Evaluate(t.Context(), game, objective, strategy, algorithms.Options{Engine: engine, Attack: true})
		require.NoError(t, err)
		var file bytes.Buffer
		require.NoError(t, native.WriteAttack(&file, game, strategy, evaluation.ExpectedAttack))
		read, err := native.ReadAttack("attack.json", file.Bytes(), game, strategy)
		require.NoError(t, err)
		assert.Equal(t, engine == algorithms.Float, read.Approximate)
	}
}
