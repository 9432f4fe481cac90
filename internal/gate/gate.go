// Package gate tests an answer against the conditions of --require.
package gate

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var requirementSyntax = regexp.MustCompile(`^\s*(?:(worst|expected)(?:[.\-_ ](transient|frequency))?|(value))\s*(>=|<=|==|!=|=|>|<)\s*(\S+)\s*$`)

// Requirement is the value of one --require. It compares a value, or one half of a breaking point, with a
// bound. A half is a number, omega or unbreakable, which are ordered as breaking points are. An infinite
// value counts as unbreakable.
type Requirement struct {
	text      string
	subject   string // worst, expected or value
	frequency bool
	relation  string
	bound     model.BreakingPoint
}

// Parse also rejects each requirement that will not be computed, as the function says.
func Parse(texts []string, computed func(Requirement) error) ([]Requirement, error) {
	var list []Requirement
	for _, text := range texts {
		r, err := parse(text)
		if err == nil {
			err = computed(r)
		}
		if err != nil {
			return nil, fmt.Errorf("--require %q: %w", text, err)
		}
		list = append(list, r)
	}
	return list, nil
}

// Under says which requirements eval and synth can test.
func Under(measure model.Measure) func(Requirement) error {
	return func(r Requirement) error {
		switch {
		case r.subject == report.Value:
			return errors.New("only prob has a value; write worst or expected")
		case measure != model.Both && measure.String() != r.subject:
			return fmt.Errorf("--measure %s does not compute it", measure)
		}
		return nil
	}
}

func parse(text string) (r Requirement, err error) {
	parts := requirementSyntax.FindStringSubmatch(text)
	if parts == nil {
		return r, errors.New("write it, in quotes, like 'worst>=3', 'expected>5/2', 'worst.frequency>=0.1' or 'value>0.9'")
	}
	r = Requirement{text: strings.TrimSpace(text), subject: parts[1] + parts[3], frequency: parts[2] == "frequency", relation: parts[4]}
	switch bound, value := parts[5], r.subject == report.Value; {
	case bound == "unbreakable" && !value, bound == "infinity" && value:
		r.bound.Regime = model.Unbreakable
	case bound == "omega" && r.frequency:
		err = errors.New("a frequency is a number or unbreakable, never omega")
	case bound == "omega" && !value:
		r.bound.Regime = model.Omega
	default:
		r.bound.Value, err = rational.Parse(bound)
	}
	return r, err
}

// half returns the half of p that r is about, in the form of its bound.
func (r Requirement) half(p model.BreakingPoint) model.BreakingPoint {
	switch {
	case r.frequency && p.Regime == model.Omega:
		return model.BreakingPoint{Value: p.Value}
	case r.frequency || p.Regime == model.Omega:
		return model.BreakingPoint{Regime: p.Regime}
	default:
		return p
	}
}

// outcomes reports whether r holds for some number within the bounds of a figure, and whether it fails for some.
func (r Requirement) outcomes(f report.Figure) (mayHold, mayFail bool) {
	for order := r.half(f.Low).Cmp(r.bound); order <= r.half(f.High).Cmp(r.bound); order++ {
		holds := strings.Contains(r.relation, [...]string{"<", "=", ">"}[order+1]) != (r.relation == "!=")
		mayHold, mayFail = mayHold || holds, mayFail || !holds
	}
	return mayHold, mayFail
}

// OfValue says which requirements prob can test.
func OfValue(r Requirement) error {
	if r.subject != report.Value {
		return errors.New("prob computes no breaking point; write it like 'value>0.9'")
	}
	return nil
}

// Unmet is the error for requirements that are not proved.
type Unmet struct{ error }

// Settled returns the requirements that the figures decide, and whether there are others.
func Settled(list []Requirement, figures []report.Figure) (settled []Requirement, open bool) {
	for _, r := range list {
		f, known := report.Named(figures, r.subject)
		if mayHold, mayFail := r.outcomes(f); known && mayHold != mayFail {
			settled = append(settled, r)
		}
	}
	return settled, len(settled) < len(list)
}

// Check returns an [Unmet] error that names every requirement that is not proved.
func Check(list []Requirement, figures []report.Figure, words report.Wording) error {
	var failures []error
	for _, r := range list {
		f, known := report.Named(figures, r.subject)
		switch mayHold, mayFail := r.outcomes(f); {
		case !known:
			failures = append(failures, fmt.Errorf("requirement %s fails: the certificate claims nothing about %q", r.text, r.subject))
		case mayFail && mayHold:
			failures = append(failures, fmt.Errorf("requirement %s is not proved: %s", r.text, r.describe(f, words)))
		case mayFail:
			failures = append(failures, fmt.Errorf("requirement %s fails: %s", r.text, r.describe(f, words)))
		}
	}
	if failures == nil {
		return nil
	}
	return Unmet{errors.Join(failures...)}
}

func (r Requirement) describe(f report.Figure, words report.Wording) string {
	switch text := words.Figure(f); {
	case r.subject == report.Value:
		return "the value is " + text
	case r.frequency && f.Point.Regime == model.Finite:
		return "the breaking point is " + text + ", so its frequency is 0"
	default:
		return "the breaking point is " + text
	}
}
