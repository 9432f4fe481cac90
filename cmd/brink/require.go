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

var requirementSyntax = regexp.MustCompile(`^\s*(worst|expected)(?:[.\-_ ](transient|frequency))?\s*(>=|<=|==|!=|=|>|<)\s*(\S+)\s*$`)

// requirement is the value of one --require. It compares one half of a breaking point with a bound.
// A half is a number, omega or unbreakable, which are ordered as breaking points are.
type requirement struct {
	text      string
	measure   model.Measure
	frequency bool
	relation  string
	bound     model.BreakingPoint
}

// parseRequirements also rejects a requirement on a measure that will not be computed.
func parseRequirements(texts []string, computed model.Measure) ([]requirement, error) {
	var list []requirement
	for _, text := range texts {
		r, err := parseRequirement(text)
		if err == nil && !computed.Includes(r.measure) {
			err = fmt.Errorf("--measure %s does not compute it", computed)
		}
		if err != nil {
			return nil, fmt.Errorf("--require %q: %w", text, err)
		}
		list = append(list, r)
	}
	return list, nil
}

func parseRequirement(text string) (r requirement, err error) {
	parts := requirementSyntax.FindStringSubmatch(text)
	if parts == nil {
		return r, errors.New("write it, in quotes, like 'worst>=3', 'expected>5/2' or 'worst.frequency>=0.1'")
	}
	r = requirement{text: strings.TrimSpace(text), measure: model.Worst, frequency: parts[2] == "frequency", relation: parts[3]}
	if parts[1] == "expected" {
		r.measure = model.Expected
	}
	switch bound := parts[4]; {
	case bound == "unbreakable":
		r.bound.Regime = model.Unbreakable
	case bound == "omega" && r.frequency:
		err = errors.New("a frequency is a number or unbreakable, never omega")
	case bound == "omega":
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

func (r requirement) holds(p model.BreakingPoint) bool {
	order := r.half(p).Cmp(r.bound)
	if r.relation == "!=" {
		return order != 0
	}
	return strings.Contains(r.relation, [...]string{"<", "=", ">"}[order+1])
}

// checkRequirements returns a refuted error that names every requirement that the answer fails.
func checkRequirements(list []requirement, answer model.Answer, words report.Wording) error {
	var failures []error
	for _, r := range list {
		p := answer.Worst
		if r.measure == model.Expected {
			p = answer.Expected
		}
		if r.holds(*p) {
			continue
		}
		found := words.Point(*p)
		if r.frequency && p.Regime == model.Finite {
			found += ", so its frequency is 0"
		}
		failures = append(failures, fmt.Errorf("requirement %s fails: the breaking point is %s", r.text, found))
	}
	if failures == nil {
		return nil
	}
	return refuted{errors.Join(failures...)}
}
