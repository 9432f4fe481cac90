package conform

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Report is the outcome of a run.
type Report struct {
	Results  []Result // in the order of the suite
	Findings []Finding
}

// Err returns nil if the implementation attempted something and failed nothing.
func (r *Report) Err() error {
	if failed := len(r.filter(func(x Result) bool { return x.Verdict.Failed() })); failed > 0 {
		return fmt.Errorf("%d of %d cases failed", failed, len(r.Results))
	}
	if len(r.Results) == 0 {
		return errors.New("nothing was attempted: the suite, or this shard of it, has no case")
	}
	if r.Verdicts()[NotAttempted] == len(r.Results) {
		return errors.New(`nothing was attempted: no reply had a "transient" or "frequency" under "worst" or "expected", or a "value" for "prob"`)
	}
	return nil
}

// Verdicts counts the cases by verdict.
func (r *Report) Verdicts() map[Verdict]int {
	counts := map[Verdict]int{}
	for _, result := range r.Results {
		counts[result.Verdict]++
	}
	return counts
}

// Regimes counts the cases by regime.
func (r *Report) Regimes() Regimes {
	counts := Regimes{}
	for _, result := range r.Results {
		counts[result.Regime]++
	}
	return counts
}

func (r *Report) filter(keep func(Result) bool) (kept []Result) {
	for _, result := range r.Results {
		if keep(result) {
			kept = append(kept, result)
		}
	}
	return kept
}

// String returns a summary for people.
func (r *Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d cases, by regime:\n%sBy verdict:\n", len(r.Results), r.Regimes())
	counts := r.Verdicts()
	for _, verdict := range verdicts {
		if counts[verdict] > 0 || verdict == Agreed {
			fmt.Fprintf(&text, "%8d  %s\n", counts[verdict], verdict)
		}
	}
	if near := r.filter(func(x Result) bool { return x.NearTie }); near != nil {
		fmt.Fprintf(&text, "\n%d cases lie within the tolerance of a tie.\n", len(near))
		list(&text, "Close calls among them, which do not fail the run", r.filter(func(x Result) bool { return x.Verdict == CloseCall }))
	}
	list(&text, "\nFailures", r.filter(func(x Result) bool { return x.Verdict.Failed() }))
	for _, f := range r.Findings {
		fmt.Fprintf(&text, "\n%s, shrunk to a %d-state game under %s\n  %s\n", f.Name, f.Case.Game.NumStates(), f.Case.Property, f.line())
		if f.Dir != "" {
			fmt.Fprintf(&text, "  The case, its answer and a certificate are in %s\n", f.Dir)
		}
		if f.Replay != "" {
			fmt.Fprintf(&text, "  Replay: %s\n", f.Replay)
		}
	}
	return text.String()
}

func list(text *strings.Builder, title string, results []Result) {
	const shown = 10
	if results == nil {
		return
	}
	fmt.Fprintf(text, "%s:\n", title)
	for _, result := range results[:min(shown, len(results))] {
		fmt.Fprintf(text, "  %s: %s\n", result.Name, result.line())
	}
	if len(results) > shown {
		fmt.Fprintf(text, "  and %d more\n", len(results)-shown)
	}
}

// line returns the verdict and its detail on one line, free of a program's control characters.
func (r Result) line() string {
	const ends = 100
	words := strings.FieldsFunc(r.Detail, func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) })
	detail := []rune(strings.Join(words, " "))
	if len(detail) > 2*ends {
		return fmt.Sprintf("%s: %s … %s", r.Verdict, string(detail[:ends]), string(detail[len(detail)-ends:]))
	}
	return fmt.Sprintf("%s: %s", r.Verdict, string(detail))
}
