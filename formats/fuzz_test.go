package formats_test

import (
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/internal/drn"
	"github.com/brink/brink/formats/internal/explicit"
	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/policy"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/internal/umb"
	"github.com/brink/brink/model"
)

const fuzzStates = 500

func loadText(t *testing.T, text string) (*formats.Model, error) {
	return formats.Load(t.Context(), "-", formats.Options{Stdin: strings.NewReader(text), MaxStates: fuzzStates})
}

// requireStable checks that a model is refused by name, or comes back the same from the writer.
func requireStable(t *testing.T, text string, write func(io.Writer, *model.Game) error) {
	first, err := loadText(t, text)
	if err != nil {
		require.ErrorContains(t, err, "<stdin>")
		return
	}
	var out strings.Builder
	if write(&out, first.Game) != nil {
		return
	}
	second, err := loadText(t, out.String())
	require.NoError(t, err)
	if first.Game.HasController() == second.Game.HasController() {
		require.Equal(t, describe(first.Game, byNumber), describe(second.Game, byNumber))
		require.Len(t, earnings(second.Game, byNumber), len(earnings(first.Game, byNumber)))
	}
}

func FuzzExplicit(f *testing.F) {
	f.Add(smallTra + "# States\n" + smallSta + "# Labels\n" + smallLab)
	f.Add(smallTra + smallSrew + smallTrew)
	f.Add("2 2\n0 1:1\n1 1:1\n# Transition rewards\n2 1\n0 5:1\n1\n")
	f.Add("2 2\n- 1 -\n0 1 0.3333333333 a\n0 0 6.666666667e-1\n")
	f.Add("dtmc\n0 1 1\n# Labels\n#DECLARATION\ninit goal\n#END\n0 init\n")
	f.Add(content(f, "testdata/prism/courier2.tra") + content(f, "testdata/prism/courier2.sta") + content(f, "testdata/prism/courier2.lab"))
	f.Fuzz(func(t *testing.T, text string) {
		requireStable(t, text, func(out io.Writer, g *model.Game) error {
			w, err := explicit.NewWriter(g)
			if err != nil {
				return err
			}
			return w.Combined(out)
		})
	})
}

func FuzzDRN(f *testing.F) {
	f.Add(smallDRN)
	f.Add("@type: DTMC\n@placeholders\n$0 : 1\n@nr_states\n1\n@model\nstate 0 init \"a b\"\naction 0\n0 : $0")
	f.Add(content(f, "testdata/storm/courier2-mdp.drn"))
	f.Fuzz(func(t *testing.T, text string) { requireStable(t, text, drn.Write) })
}

// FuzzUMB changes one member of an archive, since random bytes seldom pass the checksums of a tar.
func FuzzUMB(f *testing.F) {
	var exact bytes.Buffer
	require.NoError(f, umb.Write(&exact, load(f, smallExplicit(f), formats.Options{}).Game))
	archives := []map[string]string{sparseUMB, membersOf(f, "testdata/storm/courier2.umb"), membersOf(f, write(f, "m.umb", exact.String()))}
	for i, members := range archives {
		for j, name := range slices.Sorted(maps.Keys(members)) {
			f.Add(uint8(i), uint8(j), members[name])
		}
	}
	f.Fuzz(func(t *testing.T, i, j uint8, data string) {
		members := maps.Clone(archives[int(i)%len(archives)])
		name := slices.Sorted(maps.Keys(members))[int(j)%len(members)]
		if members[name] = data; data == "" {
			delete(members, name)
		}
		requireStable(t, archive(t, members), umb.Write)
	})
}

func FuzzContainers(f *testing.F) {
	for _, seed := range []string{compress(f, smallTra, openGzip), compress(f, smallTra, openXZ), archive(f, map[string]string{"m": smallTra}),
		"\xff\xfe1\x00\r\x00", "caf\xe9\r\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		data, err := source.Unpack("file", data)
		if err != nil {
			require.ErrorContains(t, err, "file: ")
			return
		}
		text := string(source.Text(data))
		require.Equal(t, strings.ToValidUTF8(text, "?"), text)
		require.NotContains(t, text, "\r")
	})
}

// fuzzPolicy reads strategies for the courier, as a model that Brink built and as an export.
func fuzzPolicy(f *testing.F, read func(string, []byte, policy.Target) *model.Strategy, seeds ...string) {
	exported := load(f, "testdata/prism/courier2.tra", formats.Options{}).Game
	game, err := exported.Configure(model.Options{Players: []string{"0"}, Disturb: []string{"drop"}, Tremble: true})
	require.NoError(f, err)
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, numbered := range []*model.Game{nil, exported} {
			target := policy.Target{Game: game, Numbered: numbered, Partial: numbered == nil, Options: peer.Options{Notice: func(string) {}}}
			if strategy, err := source.Try(func() *model.Strategy { return read("file", source.Text(data), target) }); err != nil {
				require.ErrorContains(t, err, "file:")
			} else {
				require.NotContains(t, slices.Collect(maps.Values(choices(strategy, byNumber))), "drop")
			}
		}
	})
}

func FuzzPRISMStrategy(f *testing.F) {
	fuzzPolicy(f, policy.ReadPRISM, content(f, "testdata/prism/courier2.strat.txt"), "2:1\n3:radio\n6:*", "2=0.3333333333:0+0.6666666667:wire")
}

func FuzzStormScheduler(f *testing.F) {
	fuzzPolicy(f, policy.ReadStorm, `[{"s":2,"c":[{"index":3,"prob":0.5},{"index":4,"prob":0.5}]},{"s":1,"c":"undefined"}]`,
		`[{"s":{"hop":0,"jammed":1,"lost":false},"c":[{"index":4,"labels":["wire"],"origin":{"action-label":"wire"},"prob":1.0}]}]`)
}

func FuzzTable(f *testing.F) {
	fuzzPolicy(f, policy.ReadTable, "hop,jammed,lost,action\n0,1,false,wire\n",
		"title\nState;Action;probability;disturbances\n\"hop=0,jammed=1,lost=false\";'wire;100%;0\n")
}
