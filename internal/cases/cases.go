// Package cases gives tests the games whose answers are known: those in testdata/worked, and those
// in the folder "shared" beside the checkout, where there is one.
package cases

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// Case is a game with an objective, a strategy, and the exact answers for evaluation and synthesis.
// The files do not say whether an expected value is attained, so that field is false.
type Case struct {
	Name          string
	Game          *model.Game
	Objective     model.Objective
	ObjectiveText string
	Strategy      *model.Strategy
	Eval, Synth   model.Answer
	// GameFile and StrategyFile are the native files that the case embeds.
	GameFile, StrategyFile []byte
}

// Root returns the folder of the checkout.
func Root(t testing.TB) string {
	t.Helper()
	require.NotEmpty(t, root, "no go.mod above the working directory")
	return root
}

// root is found before any test can change the working directory.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	return ""
}()

// Shared returns the path of a file or folder in ../shared, and skips the test if it is absent.
func Shared(t testing.TB, relative string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.FromSlash(relative))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("skipped: ../shared/%s is not beside the checkout", relative)
	}
	return path
}

// Worked returns the cases in testdata/worked, each named as its file without the extension.
func Worked(t testing.TB) []Case {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(Root(t), "testdata", "worked", "*.json"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	var all []Case
	for _, path := range paths {
		all = append(all, parse(t, strings.TrimSuffix(filepath.Base(path), ".json"), read(t, path)))
	}
	return all
}

// Random returns the cases in ../shared/cases/random.jsonl, each named by its line, or skips the test.
func Random(t testing.TB) []Case {
	t.Helper()
	return Lines(t, "random")
}

// Lines is [Random] for ../shared/cases/NAME.jsonl.
func Lines(t testing.TB, name string) []Case {
	t.Helper()
	var all []Case
	for line := range bytes.Lines(read(t, Shared(t, "cases/"+name+".jsonl"))) {
		all = append(all, parse(t, fmt.Sprintf("%s-%d", name, len(all)+1), line))
	}
	require.NotEmpty(t, all)
	return all
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

// Game reads the text of a native game file, and an objective in that game.
func Game(t testing.TB, name, text, objectiveText string) (*model.Game, model.Objective) {
	t.Helper()
	game, err := native.ReadGame(name, []byte(text))
	require.NoError(t, err)
	property, err := prism.ParseProperty(objectiveText)
	require.NoError(t, err, name)
	objective, err := prism.NewScope(game).Objective(property)
	require.NoError(t, err, name)
	return game, objective
}

type statedPoint struct{ Transient, Frequency string }

type statedAnswer struct{ Worst, Expected statedPoint }

func parse(t testing.TB, name string, data []byte) Case {
	t.Helper()
	var file struct {
		Game, Strategy json.RawMessage
		Objective      string
		Answers        struct{ Eval, Synth statedAnswer }
	}
	require.NoError(t, json.Unmarshal(data, &file), name)
	c := Case{Name: name, ObjectiveText: file.Objective, GameFile: file.Game, StrategyFile: file.Strategy}
	c.Game, c.Objective = Game(t, name, string(file.Game), file.Objective)
	var err error
	c.Strategy, err = native.ReadStrategy(name, file.Strategy, c.Game, prism.NewScope(c.Game).States)
	require.NoError(t, err)
	point := func(stated statedPoint) *model.BreakingPoint {
		p, err := model.ParseBreakingPoint(stated.Transient, stated.Frequency)
		require.NoError(t, err, name)
		return &p
	}
	c.Eval = model.Answer{Worst: point(file.Answers.Eval.Worst), Expected: point(file.Answers.Eval.Expected)}
	c.Synth = model.Answer{Worst: point(file.Answers.Synth.Worst), Expected: point(file.Answers.Synth.Expected)}
	return c
}

// Row is one run in an answers.json. The keys of Exact and Near are paths into the output of
// --json, such as "worst.transient".
type Row struct {
	Args      []string
	Exact     map[string]any // strings, and numbers as json.Number; compare by fmt.Sprint
	Near      map[string]float64
	Tolerance float64
	Error     []string // words that the message contains
	Notice    []string // words on standard error, beside an answer
	Status    []int    // the exit statuses that are allowed
	Source    string
	Size      string
	Needs     string
	Dir       string `json:"-"` // where to run it
}

// Rows returns the rows of ../shared/FOLDER/answers.json, or skips the test.
func Rows(t testing.TB, folder string) []Row {
	t.Helper()
	return RowsIn(t, Shared(t, folder+"/answers.json"))
}

// RowsIn returns the rows of an answers.json.
func RowsIn(t testing.TB, path string) []Row {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(read(t, path)))
	decoder.UseNumber()
	var rows []Row
	require.NoError(t, decoder.Decode(&rows))
	require.NotEmpty(t, rows)
	for i := range rows {
		rows[i].Dir = filepath.Dir(path)
	}
	return rows
}
