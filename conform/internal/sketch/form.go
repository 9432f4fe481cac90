package sketch

import (
	"fmt"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Form is the way in which an objective is written. The first two are the paper's.
type Form int

// The forms. Those that begin with Rarely bound the probability of violation from above.
const (
	Reach Form = iota
	Safe
	Until
	RarelyBad
	RarelyNoGoal
	RarelyBadFirst
	NumForms
	// Written is none of these, but a formula or a reward.
	Written = NumForms
)

var forms = [NumForms + 1]struct {
	path        string
	goal, bad   bool // whether the label decides a run
	endlessWins bool
	upper       bool
}{
	Reach:          {path: `[F "goal"]`, goal: true},
	Safe:           {path: `[G !"bad"]`, bad: true, endlessWins: true},
	Until:          {path: `[!"bad" U "goal"]`, goal: true, bad: true},
	RarelyBad:      {path: `[F "bad"]`, bad: true, endlessWins: true, upper: true},
	RarelyNoGoal:   {path: `[G !"goal"]`, goal: true, upper: true},
	RarelyBadFirst: {path: `[!"goal" U "bad"]`, goal: true, bad: true, endlessWins: true, upper: true},
	Written:        {},
}

// EndlessWins reports whether a run that is never decided satisfies the form.
func (f Form) EndlessWins() bool { return forms[f].endlessWins }

// Property returns the objective in PRISM's notation.
func (k *Sketch) Property() string {
	if k.Form == Written {
		return k.written()
	}
	form, bound := forms[k.Form], rational.One().Sub(k.Threshold)
	if form.upper {
		bound = k.Threshold
	}
	return fmt.Sprintf("P%s%s %s", relation(form.upper, k.Strict), bound, form.path)
}

// Objective returns what Property means or, for the form [Written], only its goal for the oracle.
func (k *Sketch) Objective() model.Objective {
	form := forms[k.Form]
	return model.Objective{
		Path: model.Path{
			Won:         k.set(func(s State) bool { return s.Goal && form.goal }),
			Lost:        k.set(func(s State) bool { return s.Bad && form.bad }),
			EndlessWins: form.endlessWins,
		},
		Bound:  rational.One().Sub(k.Threshold),
		Strict: k.Strict,
	}
}

func (k *Sketch) set(member func(State) bool) model.StateSet {
	return model.SetOf(len(k.States), func(s model.State) bool { return member(k.States[s]) })
}

// formOf returns the form in which property is written or else one that can express its path.
func formOf(property string, path model.Path) Form {
	won, lost := path.Won.Len() > 0, path.Lost.Len() > 0
	found := Reach
	for f := NumForms - 1; f >= 0; f-- {
		if form := forms[f]; form.goal == won && form.bad == lost && form.endlessWins == path.EndlessWins {
			if strings.HasSuffix(property, form.path) {
				return f
			}
			found = f
		}
	}
	return found
}
