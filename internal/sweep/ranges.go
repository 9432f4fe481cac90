package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/internal/commalist"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// IsRange tells from:to and from:step:to from a single value, which may be a conditional expression.
func IsRange(text string) bool { return strings.Contains(text, ":") && !strings.Contains(text, "?") }

// ParseRange returns the numbers of a range, or the one number that the text is. The steps are exact,
// so 0.1:0.1:0.3 does end in 0.3.
func ParseRange(text string) ([]rational.Number, error) {
	var parts []rational.Number
	for part := range strings.SplitSeq(text, ":") {
		number, err := rational.Parse(strings.TrimSpace(part))
		if err != nil {
			return nil, fmt.Errorf("%w; a range is from:to or from:step:to, in numbers", err)
		}
		parts = append(parts, number)
	}
	from, step, to := parts[0], rational.One(), parts[len(parts)-1]
	if len(parts) == 3 {
		step = parts[1]
	}
	if len(parts) > 3 || step.IsZero() {
		return nil, errors.New("a range is from:to, or from:step:to with a step other than 0")
	}
	switch steps := to.Sub(from).Div(step); {
	case steps.Sign() < 0:
		return nil, fmt.Errorf("steps of %s never lead from %s to %s; a range is from:step:to", report.Decimal(step), report.Decimal(from), report.Decimal(to))
	case steps.Cmp(rational.Int(MaxPoints)) >= 0:
		return nil, errTooLarge
	default:
		count, _ := steps.Floor().Int64()
		values := make([]rational.Number, count+1)
		for i := range values {
			values[i] = from.Add(step.Mul(rational.Int(int64(i))))
		}
		return values, nil
	}
}

var errTooLarge = fmt.Errorf("%w: a sweep has at most %d points; take larger steps, or make several runs", model.ErrLimit, MaxPoints)

// SplitConstants takes entries such as "N=7:14,SKEW=0" apart, into the definitions that have one value
// and an axis for each range. The function says which constants belong to the properties.
func SplitConstants(entries []string, ofProperties func(name string) bool) (fixed []string, axes []Axis, err error) {
	defined := map[string]int{}
	for _, entry := range entries {
		var kept []string
		for _, definition := range commalist.Split(entry) {
			name, value, _ := strings.Cut(definition, "=")
			name = strings.TrimSpace(name)
			if defined[name]++; !IsRange(value) || strings.Contains(value, ";") {
				kept = append(kept, definition) // its reader says what is wrong with it
				continue
			}
			axis := Axis{Kind: ModelConstant, Name: name}
			if ofProperties(name) {
				axis.Kind = PropertyConstant
			}
			if axis.Values, err = ParseRange(value); err != nil {
				return nil, nil, fmt.Errorf("--const %s: %w", definition, err)
			}
			axes = append(axes, axis)
		}
		if kept != nil {
			fixed = append(fixed, strings.Join(kept, ","))
		}
	}
	if i := slices.IndexFunc(axes, func(a Axis) bool { return defined[a.Name] > 1 }); i >= 0 {
		return nil, nil, fmt.Errorf("--const gives %s a range, and also another value", axes[i].Name)
	}
	return fixed, axes, nil
}
