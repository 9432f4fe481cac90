package proofs

import (
	"errors"
	"fmt"

	"github.com/brink/brink/proofs/internal/words"
)

// Rejection is the error for a proof that does not hold. The claim may be true all the same.
type Rejection struct {
	Part   string // of the certificate, as in "worst, guard, layer 3"; empty for the nodes and the strategy
	Rule   string // its name in the specification
	State  string // where it fails, with the strategy's memory unless that is the initial one; may be empty
	Reason string // the inequality, with its numbers
}

func (r *Rejection) Error() string {
	text := "rule " + r.Rule + " fails"
	if r.Part != "" {
		text = r.Part + ": " + text
	}
	if r.State != "" {
		text += " in state " + r.State
	}
	return words.Printable(text + ": " + r.Reason)
}

func reject(rule, format string, args ...any) error {
	return &Rejection{Rule: rule, Reason: fmt.Sprintf(format, args...)}
}

func (g *graph) rejectAt(node int, rule, format string, args ...any) error {
	return g.rejectIn(g.nodes[node].place, rule, format, args...)
}

func (g *graph) rejectIn(at place, rule, format string, args ...any) error {
	state := g.game.Name(at.state)
	if at != (place{state: at.state}) {
		state += fmt.Sprintf(" (mode %d, %d spent)", at.mode, at.spent)
	}
	return &Rejection{Rule: rule, State: state, Reason: fmt.Sprintf(format, args...)}
}

// within adds to a rejection the part that encloses it. Other errors, and nil, pass unchanged.
func within(part string, err error) error {
	if r, ok := errors.AsType[*Rejection](err); ok {
		if r.Part != "" {
			part += ", " + r.Part
		}
		r.Part = part
	}
	return err
}
