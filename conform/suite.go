package conform

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
	"github.com/brink/brink/testdata"
)

// DefaultCount is the number of generated cases, unless another is asked for.
const DefaultCount = 300

// Suite selects cases: those of the worked ones that keep to the generator's bounds, and then
// generated ones. The zero value is the default suite.
type Suite struct {
	Generator
	Seed int64
	// Count is the number of generated cases in all shards together. Zero means DefaultCount, and a
	// negative number none.
	Count int
	// Given, if not nil, takes the place of the worked cases.
	Given []Case
	// Shards, if positive, keeps one case in so many. Shard says which, counting from 0 or from 1:
	// shard 0 is shard Shards.
	Shard, Shards int
}

// selection is the cases of a suite, each made when it is asked for.
type selection struct {
	count int
	at    func(int) Case
}

func (s Suite) selection() (selection, error) {
	if s.MaxStates != 0 && s.MaxStates < MinStates {
		return selection{}, fmt.Errorf("games need room for at least %d states, not %d", MinStates, s.MaxStates)
	}
	if s.Shard < 0 || s.Shard > s.Shards {
		return selection{}, fmt.Errorf("there is no shard %d of %d", s.Shard, s.Shards)
	}
	given := s.Given
	if given == nil {
		all, err := worked()
		if err != nil {
			return selection{}, err
		}
		given = slices.DeleteFunc(slices.Clone(all), func(c Case) bool { return !s.admits(c) })
	}
	total, shards := len(given)+max(0, cmp.Or(s.Count, DefaultCount)), max(1, s.Shards)
	first := s.Shard - 1
	if first < 0 {
		first = shards - 1
	}
	if first >= total {
		return selection{}, nil
	}
	return selection{(total-first-1)/shards + 1, func(i int) Case {
		if i = first + i*shards; i < len(given) {
			return given[i]
		}
		return s.Case(s.Seed, i-len(given))
	}}, nil
}

// worked returns an evaluation and a synthesis for each embedded file.
var worked = sync.OnceValues(func() ([]Case, error) {
	names, err := fs.Glob(testdata.Worked, "worked/*.json")
	if err != nil {
		return nil, err
	}
	var all []Case
	for _, name := range names {
		data, err := testdata.Worked.ReadFile(name)
		if err != nil {
			return nil, err
		}
		for _, task := range []Task{Eval, Synth} {
			c, err := readCase(strings.TrimSuffix(path.Base(name), ".json")+"-"+string(task), data, task)
			if err != nil {
				return nil, err
			}
			all = append(all, c)
		}
	}
	return all, nil
})

// admits reports whether a worked case keeps to the generator's bounds.
func (g Generator) admits(c Case) bool {
	if g.Objectives || c.Game.NumStates() > cmp.Or(g.MaxStates, DefaultMaxStates) {
		return false
	}
	return g.Extended || c.sketch().Plain()
}

// Emit writes each case of the suite, with its answer, to a file in dir, and counts the regimes.
func (s Suite) Emit(ctx context.Context, dir string) (Regimes, error) {
	cases, err := s.selection()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	regimes := Regimes{}
	for i := range cases.count {
		c := cases.at(i)
		if err := cmp.Or(ctx.Err(), atomicfile.Write(filepath.Join(dir, c.fileName()+".json"), c.Write)); err != nil {
			return nil, err
		}
		regimes[c.Regime()]++
	}
	return regimes, nil
}

// fileName returns the name of a case without the folder and extension of the file that it came from.
func (c Case) fileName() string { return strings.TrimSuffix(filepath.Base(c.Name), ".json") }

// Regimes counts cases by [Case.Regime].
type Regimes map[string]int

var regimeNames = [...]string{"already broken", "finite", "omega, in the limit", "omega, at a frequency", "unbreakable"}

const withinBudget = "a value within a budget"

// Regime describes the worst-case breaking point: "already broken", "finite", "omega, in the limit",
// "omega, at a frequency" or "unbreakable". For [Prob] it is "a value within a budget".
func (c Case) Regime() string {
	if c.Task == Prob {
		return withinBudget
	}
	place := 2 * int(c.Answer.Worst.Regime)
	if c.Answer.Worst.Regime != model.Unbreakable && !c.Answer.Worst.Value.IsZero() {
		place++
	}
	return regimeNames[place]
}

// String returns a table of the counts.
func (r Regimes) String() string {
	var table strings.Builder
	for _, name := range regimeNames {
		fmt.Fprintf(&table, "%8d  %s\n", r[name], name)
	}
	if r[withinBudget] > 0 {
		fmt.Fprintf(&table, "%8d  %s\n", r[withinBudget], withinBudget)
	}
	return table.String()
}
