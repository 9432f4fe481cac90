package native

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// maxSpent leaves room to add a cost to it.
const maxSpent = math.MaxInt64 / 2

// namedChoice is a choice as the file has it: its actions are names, not yet moves of a state.
type namedChoice struct {
	place   value
	periods []namedPeriod
}

type namedPeriod struct {
	from  int64
	steps []namedStep
}

type namedStep struct {
	from   int64
	shares []namedShare
}

type namedShare struct {
	place       value
	action      string
	probability rational.Number
}

// readChoice reads steps, or an object that lists them by the clock.
func (r *strategyReader) readChoice(v value) namedChoice {
	list := v.Get("clock")
	if list.Kind() != jsontree.List {
		return namedChoice{v, []namedPeriod{{steps: r.readSteps(v)}}}
	}
	v.Unpack("a choice by the clock", required("clock", jsontree.List, &list))
	return namedChoice{v, r.readPeriods(list)}
}

// readSteps reads an action, a distribution, a list of those, or a list of [cost, choice] pairs.
func (r *strategyReader) readSteps(v value) (steps []namedStep) {
	items := []value{v}
	if v.Kind() == jsontree.List {
		items = choicesIn(v)
	}
	for i, item := range items {
		from := int64(i)
		if items[0].Kind() == jsontree.List {
			var cost value
			cost, item = readPair(item, "a cost")
			if from = cost.Int("the cost so far", 0, maxSpent); i == 0 && from != 0 || i > 0 && from <= steps[i-1].from {
				cost.Failf("the costs of the pairs must start at 0 and ascend")
			}
		}
		steps = append(steps, namedStep{from, r.readShares(item)})
	}
	return steps
}

func choicesIn(list value) []value {
	items := slices.Collect(list.Items())
	if len(items) == 0 {
		list.Failf("a list of choices cannot be empty")
	}
	return items
}

// readPair splits a pair such as [10, "east"], whose number stands for what is named.
func readPair(item value, what string) (from, choice value) {
	pair := slices.Collect(item.Items())
	if len(pair) != 2 {
		item.Failf(`expected a pair of %s and a choice, such as [10, "east"]`, what)
	}
	return pair[0], pair[1]
}

func (r *strategyReader) readShares(v value) (shares []namedShare) {
	if v.Kind() == jsontree.String {
		return []namedShare{{v, v.Text(), rational.One()}}
	}
	if v.Kind() != jsontree.Object {
		v.Failf("expected an action's name or an object of probabilities, found %s", v.Kind())
	}
	var row []rounded.Number
	for key, stated := range v.Members() {
		p := readWritten(stated)
		if p.Value.Sign() < 0 {
			stated.Failf("the probability %s is negative", p.Value.Short())
		}
		shares, row = append(shares, namedShare{place: key, action: key.Text()}), append(row, p)
	}
	values, err := r.recovery.Row(row)
	v.Check(err)
	for i, p := range values {
		shares[i].probability = p
	}
	return shares
}

// movesOf returns the choice as moves of s, or else the first share whose action s does not have.
func (r *strategyReader) movesOf(c namedChoice, s model.State) ([]model.Period, *namedShare) {
	periods := make([]model.Period, len(c.periods))
	for k, period := range c.periods {
		steps := make([]model.Step, len(period.steps))
		for i, step := range period.steps {
			steps[i].From = step.from
			for j, share := range step.shares {
				m := r.find(s, share.action, false)
				if m == model.NoMove {
					return nil, &step.shares[j]
				}
				steps[i].Choice = append(steps[i].Choice, model.Share{Move: m, Probability: share.probability})
			}
		}
		periods[k] = model.Period{From: period.from, Steps: steps}
	}
	return periods, nil
}

// moveFinder looks up the moves that a file names.
type moveFinder struct {
	game      *model.Game
	ambiguity string // the first name that fitted several moves
}

// find also takes a name such as "go#1" that stored files use for several actions or disturbances of s: for the first.
func (r *moveFinder) find(s model.State, name string, disturbance bool) model.Move {
	m := findMove(r.game, s, name, disturbance)
	if m != model.NoMove || !strings.Contains(name, "#") {
		return m
	}
	if m = findMove(r.game, s, name+"#1", disturbance); m != model.NoMove && r.ambiguity == "" {
		noun := "actions"
		if disturbance {
			noun = "disturbances"
		}
		r.ambiguity = fmt.Sprintf("in state %s, %q fits several %s, and is read as the first, %q", r.game.Name(s), name, noun, name+"#1")
	}
	return m
}

func (r *moveFinder) report(file string, notice func(string)) {
	if r.ambiguity != "" && notice != nil {
		notice(file + ": " + r.ambiguity)
	}
}

// findMove is model.Game.LookupAction or LookupDisturbance without the cost of wording an error.
func findMove(game *model.Game, s model.State, name string, disturbance bool) model.Move {
	for m, end := game.Moves(s); m < end; m++ {
		if game.Cost(m) > 0 == disturbance && strings.HasPrefix(name, game.Action(m)) && game.MoveName(s, m) == name {
			return m
		}
	}
	return model.NoMove
}

// steps writes a counting choice as a plain list while that is short, and else as pairs.
func (p printer) steps(game *model.Game, s model.State, steps []model.Step) {
	const longestPlainList = 32
	last := steps[len(steps)-1].From
	if last == 0 {
		p.choice(game, s, steps[0].Choice)
		return
	}
	items := p.separated("[", ", ")
	if last < max(longestPlainList, 2*int64(len(steps))) {
		for spent := range last + 1 {
			if len(steps) > 1 && steps[1].From == spent {
				steps = steps[1:]
			}
			items.next().choice(game, s, steps[0].Choice)
		}
	} else {
		for _, step := range steps {
			items.next().raw("[").integer(step.From).raw(", ").choice(game, s, step.Choice).raw("]")
		}
	}
	items.end("]")
}

func (p printer) choice(game *model.Game, s model.State, choice model.Choice) printer {
	if len(choice) == 1 {
		return p.text(game.MoveName(s, choice[0].Move))
	}
	members := p.separated("{", ", ")
	for _, share := range choice {
		members.next().key(game.MoveName(s, share.Move)).number(share.Probability)
	}
	return p.raw("}")
}
