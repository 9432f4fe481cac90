package main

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

// requirement is the value of one --require. It compares a value, or one half of a breaking point, with a
// bound. A half is a number, omega or unbreakable, which are ordered as breaking points are. An infinite
// value counts as unbreakable.
type requirement struct {
	text      string
	subject   string // worst, expected or value
	frequency bool
	relation  string
	bound     model.BreakingPoint
}

// parseRequirements also rejects each requirement that will not be computed, as the function says.
func parseRequirements(texts []string, computed func(requirement) error) ([]requirement, error) {
	var list []requirement
	for _, text := range texts {
		r, err := parseRequirement(text)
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

// under says which requirements eval and synth can test.
func under(measure model.Measure) func(requirement) error {
	return func(r requirement) error {
		switch {
		case r.subject == report.Value:
			return errors.New("only prob has a value; write worst or expected")
		case measure != model.Both && measure.String() != r.subject:
			return fmt.Errorf("--measure %s does not compute it", measure)
		}
		return nil
	}
}

func parseRequirement(text string) (r requirement, err error) {
	parts := requirementSyntax.FindStringSubmatch(text)
	if parts == nil {
		return r, errors.New("write it, in quotes, like 'worst>=3', 'expected>5/2', 'worst.frequency>=0.1' or 'value>0.9'")
	}
	r = requirement{text: strings.TrimSpace(text), subject: parts[1] + parts[3], frequency: parts[2] == "frequency", relation: parts[4]}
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
func (r requirement) half(p model.BreakingPoint) model.BreakingPoint {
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
func (r requirement) outcomes(f report.Figure) (mayHold, mayFail bool) {
	for order := r.half(f.Low).Cmp(r.bound); order <= r.half(f.High).Cmp(r.bound); order++ {
		holds := strings.Contains(r.relation, [...]string{"<", "=", ">"}[order+1]) != (r.relation == "!=")
		mayHold, mayFail = mayHold || holds, mayFail || !holds
	}
	return mayHold, mayFail
}

// settledBy returns the requirements that the figures decide, and whether there are others.
func settledBy(list []requirement, figures []report.Figure) (settled []requirement, open bool) {
	for _, r := range list {
		f, known := report.Named(figures, r.subject)
		if mayHold, mayFail := r.outcomes(f); known && mayHold != mayFail {
			settled = append(settled, r)
		}
	}
	return settled, len(settled) < len(list)
}

// checkRequirements returns a refuted error that names every requirement that is not proved.
func checkRequirements(list []requirement, figures []report.Figure, words report.Wording) error {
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
	return refuted{errors.Join(failures...)}
}

func (r requirement) describe(f report.Figure, words report.Wording) string {
	switch text := words.Figure(f); {
	case r.subject == report.Value:
		return "the value is " + text
	case r.frequency && f.Point.Regime == model.Finite:
		return "the breaking point is " + text + ", so its frequency is 0"
	default:
		return "the breaking point is " + text
	}
}
