package formats_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/internal/drn"
	"github.com/brink/brink/formats/internal/explicit"
	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
)

func compress(t testing.TB, text string, open func(io.Writer) (io.WriteCloser, error)) string {
	t.Helper()
	var out bytes.Buffer
	w, err := open(&out)
	require.NoError(t, err)
	_, err = io.WriteString(w, text)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.String()
}

func openGzip(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }

func openXZ(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: 4096}.NewWriter(w) }

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encoded := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			text, err := e.NewEncoder().String(text)
			require.NoError(t, err)
			return text
		}
	}
	for name, save := range map[string]func(string) string{
		"mark":              encoded(unicode.UTF8BOM),
		"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16, no mark":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32, no mark":   encoded(utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)),
		"UTF-32BE, no mark": encoded(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)),
		"Windows-1252":      encoded(charmap.Windows1252),
		"CRLF":              strings.NewReplacer("\n", "\r\n").Replace,
		"CR":                strings.NewReplacer("\n", "\r").Replace,
		"tabs":              strings.NewReplacer(" ", "\t").Replace,
		"blanks":            strings.NewReplacer("\n", " \t\n\n").Replace,
		"no last newline":   strings.TrimSpace,
		"gzip":              func(text string) string { return compress(t, text, openGzip) },
		"xz":                func(text string) string { return compress(t, text, openXZ) },
		"gzip in a tar":     func(text string) string { return compress(t, archive(t, map[string]string{"m": text}), openGzip) },
	} {
		t.Run(name, func(t *testing.T) {
			requireSmall(t, write(t, "M.TRA", save("# café\n"+smallTra), "M.STA", save(smallSta), "M.lab.gz", save(smallLab)), formats.Options{})
			for file, text := range map[string]string{"M.JSON": smallJSON, "M.DRN.GZ": "// café\n" + smallDRN, "M.PRISM": smallPrism} {
				requireSmall(t, write(t, file, save(text)), formats.Options{})
				requireSmall(t, "-", formats.Options{Stdin: strings.NewReader(save(text))})
			}
			m := load(t, smallExplicit(t), formats.Options{})
			for _, text := range []string{"(0)=slow\n(1)=go\n", `{"format": "brink-strategy/1", "choices": {"x=0": "slow"}}`,
				`[{"s": {"x": 0}, "c": [{"index": 1, "prob": 1.0}]}]` + "\n"} {
				require.Equal(t, map[string]string{"x=0": "slow"}, choices(strategyOf(t, m, write(t, "S.TXT", save(text))), byValues))
			}
			text, err := formats.PropertyText(write(t, "P.PROPS", save("// café\n\"a\": P>0.5 [F \"goal\"];\n")), "a")
			require.NoError(t, err)
			requireBound(t, text, "1/2")
		})
	}
}

func TestAGuessedEncodingOfJSONGetsANotice(t *testing.T) {
	var notices []string
	m := load(t, write(t, "m.json", strings.Replace(smallJSON, "goal", "caf\xe9", 1)), noting(formats.Options{}, &notices))
	require.Equal(t, []string{"café"}, m.Game.Labels())
	require.Len(t, notices, 1)
	require.Contains(t, notices[0], "Windows-1252")
}

func TestReadText(t *testing.T) {
	text, err := formats.ReadText("-", strings.NewReader(compress(t, "\xff\xfea\x00\r\x00\n\x00", openGzip)))
	require.NoError(t, err)
	require.Equal(t, "a\n", string(text))
}

func requireBound(t *testing.T, property, want string, constants ...string) {
	t.Helper()
	objective, err := load(t, smallExplicit(t), formats.Options{Property: property, Constants: constants}).Objective()
	require.NoError(t, err)
	require.Equal(t, want, objective.Bound.String())
	require.True(t, objective.Path.Won.Has(2) && objective.Path.Won.Len() == 1)
}

func TestProperties(t *testing.T) {
	requireBound(t, "P≥0.25\u00a0[F “goal”]", "1/4")
	file := write(t, "p.props", "const double p;\n\"time\": R=? [F x=2];\n\"safe\": P>p [F x=2];\n")
	for argument, name := range map[string]string{file: "safe", file + ":safe": "", file + ":2": ""} {
		text, err := formats.PropertyText(argument, name)
		require.NoError(t, err)
		requireBound(t, text, "1/3", "p=1/3")
	}
	_, err := formats.PropertyText(file, "")
	require.ErrorContains(t, err, `"time", "safe"`)
	_, err = formats.PropertyText("absent.props", "")
	require.ErrorContains(t, err, "cannot read absent.props")
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]formats.Options{
		`unknown constant "N"`:          constants("N=3"),
		"decimal comma":                 constants("p=0,5"),
		"expected NAME=VALUE":           constants("N"),
		"two values":                    constants("N=1,N=2"),
		"matches no action":             {Players: []string{"courier"}, Disturb: []string{"gust_*"}},
		"--disturb 'a=2' --disturb 'b'": {Players: []string{"courier"}, Disturb: []string{"a=2, b"}},
		"no comma list":                 {Players: []string{"courier"}, Disturb: []string{"drop,wire"}},
		"a move of Player 2":            {Players: []string{"courier"}, Disturb: []string{"jam_*"}},
		"say who Player 1 is":           {Tremble: true},
		`did you mean "courier"`:        {Players: []string{"curier"}},
		"disagree":                      {Players: []string{"courier"}, Property: `<<jammer>> P>0 [F "lost"]`},
		"no initial state satisfies":    {Initial: "hop=1"},
	} {
		_, err := formats.Load(t.Context(), "testdata/prism/courier2.umb", options)
		require.ErrorContains(t, err, want)
	}
}

func TestFilesThatHoldNoModel(t *testing.T) {
	for want, path := range map[string]string{
		"cannot read absent.tra":       "absent.tra",
		"the file is empty":            write(t, "m.drn", " \n"),
		"give the .tra":                write(t, "m.sta", smallSta),
		"no UMB file":                  write(t, "m.umb", "version 1"),
		"damaged or cut short":         write(t, "m.umb", content(t, "testdata/prism/drone7.umb")[:900]),
		"JSON has no comments":         write(t, "m.json", "// mine\n"+smallJSON),
		"m.jani:1:1: expected a value": write(t, "m.jani", "// a model\n{}"),
		`needs the key "type"`:         write(t, "m.json", `{"name": "m", "jani-version": 1}`),
		"zip archive":                  write(t, "m.prism", "PK\x03\x04\x14\x00"),
		"bzip2 archive":                write(t, "m.drn.bz2", "BZh91AY&SY\x80"),
		"zstd archive":                 write(t, "m.zst", "\x28\xb5\x2f\xfd\x00"),
		"JANI":                         write(t, "m.jani", "{}"),
	} {
		_, err := formats.Load(t.Context(), path, formats.Options{})
		require.ErrorContains(t, err, want)
	}
	_, err := load(t, "-", formats.Options{Stdin: strings.NewReader(smallJSON)}).Strategy("-")
	require.ErrorContains(t, err, "only one file")
}

func TestInitialPicksAmongTheInitialStates(t *testing.T) {
	for _, path := range []string{
		write(t, "m.drn", strings.Replace(smallDRN, "state 1 [1]", "state 1 init", 1)),
		write(t, "m.json", strings.Replace(smallJSON, `"initial": "a"`, `"initial": {"a": 0.5, "b": 0.5}`, 1)),
	} {
		g := load(t, path, formats.Options{Initial: "x>0"}).Game
		require.Len(t, g.Initial(), 1)
		require.EqualValues(t, 1, g.Initial()[0].State)
		_, err := formats.Load(t.Context(), path, formats.Options{Initial: "x<3"})
		require.ErrorContains(t, err, "several initial states satisfy")
	}
	unnamed := write(t, "m.tra", smallTra, "m.lab", smallLab+"1: 0\n")
	require.EqualValues(t, 1, load(t, unnamed, formats.Options{Initial: "1"}).Game.Initial()[0].State)
}

func TestLimits(t *testing.T) {
	megabyte := strings.Repeat(" ", 1<<20)
	repeat := func(format string, times int) (text string) {
		for i := range times {
			text += fmt.Sprintf(format, 100_000+i)
		}
		return text
	}
	for name, text := range map[string]string{
		"digits.tra":    "1 1\n0 0 0." + strings.Repeat("9", 2_000_000),
		"long.tra":      "1 1\n0 0 0." + strings.Repeat("9", 999_990),
		"long.json":     strings.Replace(smallJSON, "0.75", "0."+strings.Repeat("7", 999_990), 1),
		"stray.gz":      compress(t, strings.Repeat("\x80", 5<<20), openGzip),
		"exponent.tra":  "1 1\n0 0 1e-999999999",
		"exponent.json": strings.Replace(smallJSON, "0.75", "1e999999999", 1),
		"exponents.tra": "1 300\n" + repeat("0 0 %de-9999\n", 300),
		"unrelated.tra": "1 5000\n" + repeat("0 0 1/%d\n", 5000),
		"states.tra":    "999999999999999999999 1 1\n0 0 0 1\n",
		"isolated.tra":  "19000000 1 1\n0 0 0 1\n",
		"players.tra":   "1:999999999 1 1\n0:0 0 0 1\n",
		"storm.tra":     "dtmc\n0 4000000000 1\n",
		"states.drn":    strings.Replace(smallDRN, "\n4\n", "\n19000000\n", 1),
		"nesting.json":  `{"states": ` + strings.Repeat("[", 1<<20),
		"blanks.gz":     compress(t, strings.Repeat(compress(t, megabyte, openGzip), 300), openGzip),
		"blanks.xz":     strings.Repeat(compress(t, megabyte, openXZ), 300),
		"endless.prism": "dtmc module m x : [0..1000000000]; [] true -> (x'=x+1); endmodule",
	} {
		options := formats.Options{}
		if filepath.Ext(name) == ".prism" {
			options.MaxStates = 1000
		}
		_, err := formats.Load(t.Context(), write(t, name, text), options)
		require.ErrorIs(t, err, model.ErrLimit, name)
		require.Less(t, len(err.Error()), 400, name)
	}
	for _, path := range []string{smallExplicit(t), write(t, "m.json", smallJSON), write(t, "m.drn", smallDRN), "testdata/storm/drone5.umb"} {
		_, err := formats.Load(t.Context(), path, formats.Options{MaxStates: 3})
		require.ErrorIs(t, err, model.ErrLimit)
	}
}

// cancelling ends a context when it is read, and then never answers.
type cancelling struct {
	cancel func()
	io.Reader
}

func (c cancelling) Read(p []byte) (int, error) {
	c.cancel()
	return c.Reader.Read(p)
}

func TestReadingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	silent, other := io.Pipe()
	_, err := formats.Load(ctx, "-", formats.Options{Stdin: cancelling{cancel, silent}})
	require.ErrorIs(t, err, context.Canceled)
	require.NoError(t, other.Close())

	options := peer.Options{MaxStates: 1e6}
	err = source.Catch(func() { explicit.Read(ctx, "m", []byte("100000 0\n# Labels\n"), nil, options) })
	require.ErrorIs(t, err, context.Canceled)
	err = source.Catch(func() { drn.Read(ctx, "m", []byte(smallDRN), options) })
	require.ErrorIs(t, err, context.Canceled)
	_, err = native.Reader{}.Game(ctx, "m", []byte(smallJSON))
	require.ErrorIs(t, err, context.Canceled)
}
