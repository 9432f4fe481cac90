package algorithms

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// maxUnfolded limits the transitions of an unfolded game, which is held in memory whole.
const maxUnfolded = 50_000_000

// Unfold returns the paper's k-unfolded game, an ordinary game of the players "1" and "2". Its
// value is the probability that Player 1 can ensure when the disturbances may cost k in all.
//
// The state "(s,i)" is s with a budget of i left. Where s has disturbances and i is positive,
// Player 1's action a leads to "(s,i,a)", in which Player 2 picks "pass" or a disturbance within
// the budget, named as in [Gadget]. Rewards are kept as there.
func Unfold(game *model.Game, k int) (*model.Game, error) {
	if k < 0 {
		return nil, fmt.Errorf("cannot unfold for %d disturbances: the budget must not be negative", k)
	}
	if k >= maxUnfolded/game.NumBranches() {
		return nil, fmt.Errorf("%w: unfolding for %d disturbances gives over %d transitions", model.ErrLimit, k, maxUnfolded)
	}
	return (&transformation{game: game, counts: true, budget: k}).run()
}

// Gadget returns the paper's gadget game, an ordinary game of the players "1" and "2". Its value
// is the probability that Player 1 can ensure against any number of disturbances.
//
// Where s has disturbances, Player 1's action a leads to "(s,a)", in which Player 2 picks "pass"
// or a disturbance. An action has no cost, so a disturbance d of cost 3 is named "cost3_d".
// The reward of the whole step is earned on leaving "(s,a)", so that every run collects the same.
func Gadget(game *model.Game) (*model.Game, error) {
	return (&transformation{game: game}).run()
}

// place is a state of a transformed game. It has the labels and variables of its original state.
type place struct {
	state  model.State
	budget int
	chosen model.Move // Player 1's action, which Player 2 may yet override; else NoMove
}

type transformation struct {
	game   *model.Game
	counts bool // whether disturbances use up a budget
	budget int

	builder *model.Builder
	ids     []model.ProbabilityID // by the original's ProbabilityID
	rewards map[*model.Rewards]*model.RewardsBuilder
	places  []place // first every (s,i), at i·|S|+s; then the intermediate states
}

func (t *transformation) run() (*model.Game, error) {
	if err := t.game.RequireController(); err != nil {
		return nil, err
	}
	t.builder = model.NewBuilder("1", "2")
	for _, p := range t.game.Probabilities() {
		t.ids = append(t.ids, t.builder.Probability(p))
	}
	t.rewards = map[*model.Rewards]*model.RewardsBuilder{}
	for _, r := range t.game.Rewards() {
		if t.rewards[r] = t.builder.AddRewards(r.Name()); r.Averaged() {
			t.rewards[r].MarkAveraged()
		}
	}
	for budget := range t.budget + 1 {
		for s := range model.State(t.game.NumStates()) {
			t.places = append(t.places, place{s, budget, model.NoMove})
		}
	}
	for next := 0; next < len(t.places); next++ {
		if err := t.addState(t.places[next]); err != nil {
			return nil, err
		}
	}
	var initial []model.Entry
	for _, start := range t.game.Initial() {
		initial = append(initial, model.Entry{Target: t.at(start.State, t.budget), Probability: t.builder.Probability(start.Probability)})
	}
	if err := t.builder.SetInitial(initial); err != nil {
		return nil, err
	}
	if err := t.copyLabels(); err != nil {
		return nil, err
	}
	t.builder.SetNames(t.names())
	t.builder.SetValuations(t.valuations())
	built, err := t.builder.Build()
	if err != nil {
		return nil, err
	}
	return built.Configure(model.Options{Players: []string{"1"}})
}

func (t *transformation) at(s model.State, budget int) model.State {
	return model.State(budget*t.game.NumStates()) + s
}

func (t *transformation) addState(p place) error {
	if t.game.Controlled(p.state) && p.chosen == model.NoMove {
		t.builder.AddState(0)
	} else {
		t.builder.AddState(1)
	}
	first, end := t.game.Moves(p.state)
	disturbable := t.game.NumActions(p.state) < int(end-first) && (!t.counts || p.budget > 0)
	if !disturbable || p.chosen != model.NoMove {
		for r, copied := range t.rewards {
			copied.SetState(r.OfState(p.state))
		}
	}
	if p.chosen != model.NoMove {
		return t.addOverrides(p)
	}
	for m := first; m < end; m++ {
		var err error
		switch {
		case t.game.Cost(m) > 0:
		case disturbable:
			row := []model.Entry{{Target: model.State(len(t.places)), Probability: t.builder.Probability(rational.One())}}
			t.places = append(t.places, place{p.state, p.budget, m})
			err = t.builder.AddMove(t.builder.Action(t.game.Action(m), 0), row)
		default:
			err = t.copyMove(t.game.Action(m), m, p.budget)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addOverrides gives an intermediate state its moves: the paper's ⊥, and the disturbances.
func (t *transformation) addOverrides(p place) error {
	if err := t.copyMove("pass", p.chosen, p.budget); err != nil {
		return err
	}
	for m, end := t.game.Moves(p.state); m < end; m++ {
		cost, left := t.game.Cost(m), p.budget
		if t.counts {
			left -= int(cost)
		}
		if cost == 0 || left < 0 {
			continue
		}
		name := fmt.Sprintf("cost%d_%s", cost, t.game.Action(m))
		if err := t.copyMove(name, m, left); err != nil {
			return err
		}
	}
	return nil
}

// copyMove adds m with its rewards, as an action that leaves the given budget.
func (t *transformation) copyMove(name string, m model.Move, budget int) error {
	var row []model.Entry
	for b, end := t.game.Branches(m); b < end; b++ {
		row = append(row, model.Entry{Target: t.at(t.game.Target(b), budget), Probability: t.ids[t.game.ProbabilityID(b)]})
	}
	if err := t.builder.AddMove(t.builder.Action(name, 0), row); err != nil {
		return err
	}
	for r, copied := range t.rewards {
		copied.SetMove(r.OfMove(m))
	}
	return nil
}

func (t *transformation) copyLabels() error {
	for _, label := range t.game.Labels() {
		set, err := t.game.Label(label)
		if err != nil {
			return err
		}
		t.builder.SetLabel(label, model.SetOf(len(t.places), func(s model.State) bool { return set.Has(t.places[s].state) }))
	}
	return nil
}

// names returns the paper's tuples, primed where the original names would make two alike.
func (t *transformation) names() []string {
	names, taken := make([]string, len(t.places)), make(map[string]bool, len(t.places))
	for s, p := range t.places {
		parts := []string{t.game.Name(p.state)}
		if t.counts {
			parts = append(parts, strconv.Itoa(p.budget))
		}
		if p.chosen != model.NoMove {
			parts = append(parts, t.game.MoveName(p.state, p.chosen))
		}
		name := parts[0]
		if len(parts) > 1 {
			name = "(" + strings.Join(parts, ",") + ")"
		}
		for taken[name] {
			name += "'"
		}
		names[s], taken[name] = name, true
	}
	return names
}

// valuations adds to the original's variables, if it has any, two that keep the states apart:
// the budget, and the place of the chosen action among its state's moves, from 1.
func (t *transformation) valuations() *model.Valuations {
	variables := slices.Clone(t.game.Variables())
	originals := len(variables)
	if originals == 0 {
		return model.NewValuations(nil)
	}
	declare := func(name string, high int64) {
		for slices.ContainsFunc(variables, func(v model.Variable) bool { return v.Name == name }) {
			name += "_"
		}
		variables = append(variables, model.Variable{Name: name, High: high})
	}
	var most int64
	for _, p := range t.places {
		most = max(most, t.chosenPlace(p))
	}
	declare("chosen", most)
	if t.counts {
		declare("budget", int64(t.budget))
	}
	table, values := model.NewValuations(variables), make([]int64, originals+2)
	for _, p := range t.places {
		for i := range originals {
			values[i] = t.game.Value(p.state, i)
		}
		values[originals], values[originals+1] = t.chosenPlace(p), int64(p.budget)
		table.Append(values[:len(variables)])
	}
	return table
}

func (t *transformation) chosenPlace(p place) int64 {
	if p.chosen == model.NoMove {
		return 0
	}
	first, _ := t.game.Moves(p.state)
	return int64(p.chosen-first) + 1
}
