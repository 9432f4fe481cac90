package sketch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Time stands for the one reward structure of a sketch, wherever its query names one.
var Time = new(model.Rewards)

const timeName = "time"

// Label returns the atom for a label.
func Label(name string) *model.Formula { return &model.Formula{Text: name} }

// Budget makes a sketch ask what is guaranteed within Amount, unless Measure is [model.Both].
type Budget struct {
	Measure model.Measure
	Amount  rational.Number
}

// Asked reports whether the sketch asks for a value, and not for breaking points.
func (b Budget) Asked() bool { return b.Measure != model.Both }

// written returns the property of the form [Written].
func (k *Sketch) written() string {
	operator, path := "P", ""
	if reward := k.Query.Reward; reward == nil {
		path = formulaText(k.Query.Formula)
	} else {
		if operator = `R{"` + timeName + `"}`; reward.Rewards == nil {
			operator = "T"
		}
		path = [...]string{`F "goal"`, fmt.Sprint("C<=", reward.Steps), fmt.Sprint("I=", reward.Steps), fmt.Sprint("Cdiscount=", reward.Discount)}[reward.Kind]
	}
	direction := "max"
	if k.Query.Minimize {
		direction = "min"
	}
	if k.Budget.Asked() {
		return fmt.Sprintf("%s%s=? [%s]", operator, direction, path)
	}
	return fmt.Sprintf("%s%s%s [%s]", operator, relation(k.Query.Minimize, k.Strict), oracle.Convert(k.Query, k.Threshold), path)
}

func relation(upper, strict bool) string {
	text := ">"
	if upper {
		text = "<"
	}
	if !strict {
		text += "="
	}
	return text
}

func formulaText(f *model.Formula) string {
	if f.Operator == model.Atom {
		return strconv.Quote(f.Text)
	}
	sign := [...]string{"", "!", "&", "|", "X", "F", "G", "U", "W", "R"}[f.Operator]
	if len(f.Bounds) > 1 {
		sign += fmt.Sprintf("[%s,%s]", f.Bounds[0].Limit, f.Bounds[1].Limit)
	} else if len(f.Bounds) == 1 {
		if f.Bounds[0].Rewards != nil {
			sign += `{"` + timeName + `"}`
		}
		sign += relation(f.Bounds[0].Upper, f.Bounds[0].Strict) + f.Bounds[0].Limit.String()
	}
	var parts []string
	for _, operand := range f.Operands {
		if parts = append(parts, formulaText(operand)); operand.Operator != model.Atom {
			parts[len(parts)-1] = "(" + parts[len(parts)-1] + ")"
		}
	}
	if f.Operator == model.Not || f.Operator >= model.Next && f.Operator <= model.Always {
		return sign + " " + parts[0]
	}
	return strings.Join(parts, " "+sign+" ")
}

// Meaning returns the objective of the sketch in its game, unless it asks about a budget, and the query
// for the number that it is about.
func (k *Sketch) Meaning(game *model.Game) (objective model.Objective, query model.Query, err error) {
	if k.Form != Written {
		return k.Objective(), k.Objective().Query(), nil
	}
	property, err := prism.ParseProperty(k.Property())
	if err == nil && k.Budget.Asked() {
		query, err = prism.NewScope(game).Query(property)
	} else if err == nil {
		objective, err = prism.NewScope(game).Objective(property)
		query = objective.Query()
	}
	if err == nil && query.Formula != nil {
		var explored *oracle.Game
		if explored, err = oracle.Explore(game, query, nil); err == nil && explored.EndsBothWays() {
			err = fmt.Errorf("%w: endless runs that win beside others that lose", model.ErrUnsupported)
		}
	}
	return objective, query, err
}

// Mark gives the state a label.
func (s *State) Mark(label string) {
	switch {
	case label == "goal":
		s.Goal = true
	case label == "bad":
		s.Bad = true
	case !slices.Contains(s.Labels, label):
		s.Labels = append(slices.Clone(s.Labels), label)
	}
}

// OfQuery is [Of] for any query, with the budget and the threshold left to the caller. It keeps one
// reward structure, and the labels that the query needs.
func OfQuery(game *model.Game, query model.Query, strategy *model.Strategy) *Sketch {
	k := skeleton(game, strategy)
	k.Form, k.Query.Minimize = Written, query.Minimize
	t := &translator{game: game, sketch: k}
	switch path := query.Path; {
	case query.Formula != nil:
		k.Query.Formula = t.formula(query.Formula)
	case query.Reward != nil:
		reward := *query.Reward
		t.mark("goal", reward.Goal)
		reward.Rewards, reward.Goal = t.rewards(reward.Rewards), model.StateSet{}
		k.Query.Reward = &reward
	case path.EndlessWins:
		k.Query.Formula = model.Not.Of(t.until(path.Complement()))
	default:
		k.Query.Formula = t.until(path)
	}
	return k
}

// translator puts a query about a game in the terms of its sketch.
type translator struct {
	game   *model.Game
	sketch *Sketch
	atoms  int // that are no label of the game
}

func (t *translator) until(path model.Path) *model.Formula {
	if path.Lost.Len() == 0 {
		return model.Eventually.Of(t.atom(path.Won))
	}
	return model.Until.Of(model.Not.Of(t.atom(path.Lost)), t.atom(path.Won))
}

func (t *translator) formula(f *model.Formula) *model.Formula {
	if f.Operator == model.Atom {
		return t.atom(f.States)
	}
	result := f.Operator.Of().Within(f.Bounds...)
	for _, operand := range f.Operands {
		result.Operands = append(result.Operands, t.formula(operand))
	}
	for i, bound := range f.Bounds {
		result.Bounds[i].Rewards = t.rewards(bound.Rewards)
	}
	return result
}

func (t *translator) atom(states model.StateSet) *model.Formula {
	if states.Len() == 0 { // a label needs a state
		return model.Not.Of(t.atom(t.sketch.set(func(State) bool { return true })))
	}
	for _, name := range t.game.Labels() {
		label, _ := t.game.Label(name)
		switch differ := model.SetOf(t.game.NumStates(), func(s model.State) bool { return label.Has(s) != states.Has(s) }); differ.Len() {
		case 0:
			return t.mark(name, label)
		case t.game.NumStates():
			return model.Not.Of(t.mark(name, label))
		}
	}
	t.atoms++
	return t.mark(fmt.Sprint("p", t.atoms), states)
}

func (t *translator) mark(label string, states model.StateSet) *model.Formula {
	for s := range t.sketch.States {
		if states.Has(model.State(s)) {
			t.sketch.States[s].Mark(label)
		}
	}
	return Label(label)
}

func (t *translator) rewards(rewards *model.Rewards) *model.Rewards {
	if rewards == nil {
		return nil
	}
	for i := range t.sketch.States {
		s := &t.sketch.States[i]
		first, _ := t.game.Moves(model.State(i))
		s.Reward = rewards.OfState(model.State(i))
		for m := range s.Moves {
			s.Moves[m].Reward = rewards.OfMove(first + model.Move(m))
		}
	}
	return Time
}
