package conform

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/conform/internal/sketch"
)

// shrinkTime limits the search for one finding, which matters for programs that are slow or hang.
const shrinkTime = time.Minute

// Finding is a failure on a case that has been shrunk. It keeps the name of the original.
type Finding struct {
	Result
	Case Case `json:"-"`
	// Minimal says that no single step of [Shrink] fails in the same way. It is false if the search
	// ran out of time.
	Minimal bool `json:"minimal"`
	// Dir is where [Report.Save] has put the files, and Replay the shell command that tries them again.
	Dir    string `json:"dir,omitempty"`
	Replay string `json:"replay,omitempty"`
}

func (r *runner) shrinkAll(ctx context.Context, failures []Finding) []Finding {
	findings := representatives(failures, cmp.Or(r.options.Findings, DefaultFindings))
	var group errgroup.Group
	group.SetLimit(r.options.Jobs)
	for i := range findings {
		group.Go(func() error {
			r.shrink(ctx, &findings[i])
			return nil
		})
	}
	_ = group.Wait() // nothing returns an error
	seen := map[string]bool{}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		file := f.Case.String()
		repeated := seen[file]
		seen[file] = true
		return repeated
	})
}

// representatives returns the simplest failure of each kind, up to a limit. Each verdict gets one
// before any gets a second, so that crashes do not crowd out wrong answers.
func representatives(failures []Finding, limit int) (chosen []Finding) {
	sizes := map[string]sketch.Size{}
	for _, f := range failures {
		sizes[f.Name] = f.Case.sketch().Size()
	}
	slices.SortFunc(failures, func(a, b Finding) int {
		return cmp.Or(sizes[a.Name].Cmp(sizes[b.Name]), cmp.Compare(a.Name, b.Name))
	})
	sameVerdict := func(a, b Finding) bool { return a.Verdict == b.Verdict }
	sameMistake := func(a, b Finding) bool {
		if a.Verdict == Wrong {
			return sameVerdict(a, b) && a.Case.Task == b.Case.Task && a.Regime == b.Regime
		}
		return sameVerdict(a, b) && wording(a.Detail) == wording(b.Detail)
	}
	for _, alike := range []func(a, b Finding) bool{sameVerdict, sameMistake} {
		for _, f := range failures {
			if len(chosen) < limit && !slices.ContainsFunc(chosen, func(other Finding) bool { return alike(f, other) }) {
				chosen = append(chosen, f)
			}
		}
	}
	return chosen
}

// wording returns the letters of a message, which tell one cause of a crash from another.
func wording(message string) string {
	return strings.Join(strings.FieldsFunc(message, func(c rune) bool { return !unicode.IsLetter(c) }), "")
}

// shrink takes the first step that fails in the same way, again and again.
func (r *runner) shrink(ctx context.Context, f *Finding) {
	deadline := time.Now().Add(shrinkTime)
	passed := map[string]bool{}
	for !f.Minimal {
		r.progress("shrinking %s, at %d states", f.Name, f.Case.Game.NumStates())
		f.Minimal = true
		for simpler := range Shrink(f.Case) {
			if ctx.Err() != nil || time.Now().After(deadline) {
				f.Minimal = false
				return
			}
			file := simpler.String()
			if passed[file] {
				continue
			}
			if result := r.try(ctx, simpler); result.Verdict == f.Verdict {
				*f = Finding{Result: result, Case: simpler}
				break
			}
			passed[file] = true
		}
	}
}
