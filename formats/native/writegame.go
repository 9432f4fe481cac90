package native

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// WriteGame writes a game file, one state a line. It must be settled who Player 1 is; in a game of
// more than two, the players of each side become one.
func WriteGame(w io.Writer, game *model.Game) error {
	if err := game.RequireController(); err != nil {
		return fmt.Errorf("a game file tells Player 1 from Player 2: %w", err)
	}
	g := gameWriter{newPrinter(w, gameFormat), game, make([]string, game.NumStates()), game.Variables(), source.LabelsOf(game), game.Rewards()}
	for s := range g.names {
		g.names[s] = game.Name(model.State(s))
	}
	g.declarations()
	g.raw(",\n \"initial\": ")
	g.distribution(game.Initial())
	states := g.raw(",\n \"states\": {").separated("\n  ", ",\n  ")
	for s := range model.State(game.NumStates()) {
		states.next().key(g.names[s])
		keys := g.state(s)
		if err := g.stateRewards(&keys, s); err != nil {
			return err
		}
		g.raw("}")
	}
	return g.raw("}").close()
}

type gameWriter struct {
	printer
	game      *model.Game
	names     []string
	variables []model.Variable
	labelsOf  func(model.State) []string
	rewards   []*model.Rewards
}

// declarations writes what the states cannot show: the players' names, labels that hold nowhere,
// and the order of the reward structures.
func (g gameWriter) declarations() {
	if players := source.Sides(g.game); players != nil {
		g.raw(",\n \"players\": ").texts(players)
	}
	var structures, averaged []string
	for i, r := range g.rewards {
		if structures = append(structures, rewardKey(r.Name(), i)); r.Averaged() {
			averaged = append(averaged, structures[i])
		}
	}
	if len(structures) > 0 {
		g.raw(",\n \"rewards\": ").texts(structures)
	}
	if len(averaged) > 0 {
		g.raw(",\n \"averaged\": ").texts(averaged)
	}
	empty := slices.DeleteFunc(g.game.Labels(), func(name string) bool {
		set, _ := g.game.Label(name)
		return set.Len() > 0
	})
	if len(empty) > 0 {
		g.raw(",\n \"labels\": ").texts(empty)
	}
}

// state leaves its object open.
func (g gameWriter) state(s model.State) sequence {
	keys := g.raw("{").separated("", ", ")
	if !g.game.Controlled(s) {
		keys.next().raw(`"player": 2`)
	}
	if !g.loopsByDefault(s) {
		g.moves(&keys, "actions", s, func(cost int64) bool { return cost == 0 }, g.outcomes)
	}
	g.moves(&keys, "disturbances", s, func(cost int64) bool { return cost > 0 }, g.outcomes)
	g.moves(&keys, "costs", s, func(cost int64) bool { return cost > 1 }, func(m model.Move) { g.integer(g.game.Cost(m)) })
	if labels := g.labelsOf(s); len(labels) > 0 {
		keys.next().key("labels").texts(labels)
	}
	vars := g.separated("{", ", ")
	for i, variable := range g.variables {
		n := g.game.Value(s, i)
		if n == model.Unset {
			continue
		}
		if vars.nextUnder(&keys, "vars").key(variable.Name); variable.Boolean {
			g.raw(strconv.FormatBool(n != 0))
		} else {
			g.integer(n)
		}
	}
	vars.end("}")
	return keys
}

// loopsByDefault reports whether the only action of s is the one that a state without any gets.
func (g gameWriter) loopsByDefault(s model.State) bool {
	m := g.game.FirstAction(s)
	first, end := g.game.Branches(m)
	return g.game.Action(m) == "" && end == first+1 && g.game.Target(first) == s && g.game.NumActions(s) == 1 &&
		!slices.ContainsFunc(g.rewards, func(r *model.Rewards) bool { return !r.OfMove(m).IsZero() })
}

// moves writes an object with a member for each move whose cost is wanted, unless there is none.
func (g gameWriter) moves(keys *sequence, key string, s model.State, wanted func(cost int64) bool, write func(model.Move)) {
	members := g.separated("{", ", ")
	for m, end := g.game.Moves(s); m < end; m++ {
		if wanted(g.game.Cost(m)) {
			members.nextUnder(keys, key).key(g.game.MoveName(s, m))
			write(m)
		}
	}
	members.end("}")
}

func (g gameWriter) outcomes(m model.Move) {
	row := make([]model.Start, 0, 8)
	for b, end := g.game.Branches(m); b < end; b++ {
		row = append(row, model.Start{State: g.game.Target(b), Probability: g.game.Probability(b)})
	}
	g.distribution(row)
}

func (g gameWriter) distribution(row []model.Start) {
	if len(row) == 1 {
		g.text(g.names[row[0].State])
		return
	}
	members := g.separated("{", ", ")
	for _, outcome := range row {
		members.next().key(g.names[outcome.State]).number(outcome.Probability)
	}
	members.end("}")
}
