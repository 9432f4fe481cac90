package formats_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

// The variable STORMPY names a Python that has stormpy, if python3 does not.
func TestStormReadsWhatSaveWrites(t *testing.T) {
	python := cmp.Or(os.Getenv("STORMPY"), "python3")
	if err := exec.CommandContext(t.Context(), python, "-c", "import stormpy").Run(); err != nil {
		require.Empty(t, os.Getenv("STORMPY"), "it cannot import stormpy")
		t.Skip("stormpy is not installed")
	}
	wide := strings.NewReplacer("1/3", "1/pow(3.0,60)", "2/3", "1-1/pow(3.0,60)", "0.25", "1e-9", "0.75", "1-1e-9").Replace(smallPrism)
	arguments, dir := []string{"testdata/storm/show.py"}, t.TempDir()
	var want []string
	for name, m := range map[string]*formats.Model{
		"drone": load(t, drone, constants("N=7,SKEW=0")), "wide": load(t, write(t, "m.nm", wide), formats.Options{}),
		"chain": load(t, write(t, "m.pm", "dtmc"+wide[len("mdp"):]), formats.Options{}), "game": load(t, courier, constants("L=3")),
		"rewards": load(t, write(t, "m.json", strings.Replace(rewardedJSON, `"time": 1.0`, `"fuel": {"go": "-1/3"}, "far": "-1e30"`, 1)), formats.Options{}),
	} {
		for _, file := range []string{name + ".umb", name + ".drn"} {
			if file != "game.drn" {
				require.NoError(t, formats.Save(filepath.Join(dir, file), m.Game))
				want = append(want, facts(len(arguments)-1, m.Game)...)
				arguments = append(arguments, filepath.Join(dir, file))
			}
		}
	}
	shown, err := exec.CommandContext(t.Context(), python, arguments...).CombinedOutput()
	require.NoError(t, err, "%s", shown)
	require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(strings.Lines(string(shown))))
}

func facts(file int, g *model.Game) (lines []string) {
	for s := range model.State(g.NumStates()) {
		first, end := g.Moves(s)
		for m := first; m < end; m++ {
			for b, end := g.Branches(m); b < end; b++ {
				lines = append(lines, fmt.Sprintln(file, s, m-first, g.Target(b), g.Probability(b)))
			}
		}
		for _, r := range g.Rewards() {
			if !r.OfState(s).IsZero() {
				lines = append(lines, fmt.Sprintln(file, s, r.Name(), r.OfState(s)))
			}
			for m := first; m < end; m++ {
				if !r.OfMove(m).IsZero() {
					lines = append(lines, fmt.Sprintln(file, s, m-first, r.Name(), r.OfMove(m)))
				}
			}
		}
		if _, err := g.Label("init"); err != nil && s == g.Initial()[0].State {
			lines = append(lines, fmt.Sprintln(file, s, "init"))
		}
		for _, label := range g.Labels() {
			if set, _ := g.Label(label); set.Has(s) {
				lines = append(lines, fmt.Sprintln(file, s, label))
			}
		}
	}
	return lines
}
