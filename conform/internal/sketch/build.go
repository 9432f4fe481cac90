package sketch

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Update is a [model.Update] that lists its states; nil matches all.
type Update struct {
	From    int
	On      model.Trigger
	Entered []int
	To      int
}

// Build returns the game and, for an evaluation, the strategy.
func (k *Sketch) Build() (*model.Game, *model.Strategy, error) {
	game, err := k.game()
	if err != nil || !k.Evaluation {
		return game, nil, err
	}
	strategy, err := k.strategy(game)
	return game, strategy, err
}

func (k *Sketch) game() (*model.Game, error) {
	b := model.NewBuilder("1", "2")
	row := func(d Distribution) (entries []model.Entry) {
		for _, share := range d {
			entries = append(entries, model.Entry{Target: model.State(share.Index), Probability: b.Probability(share.Probability)})
		}
		return entries
	}
	var names, labels []string
	time := sync.OnceValue(func() *model.RewardsBuilder { return b.AddRewards(timeName) })
	earn := func(set func(*model.RewardsBuilder, rational.Number), reward rational.Number) {
		if !reward.IsZero() {
			set(time(), reward)
		}
	}
	for _, s := range k.States {
		owner := 0
		if s.Opponent {
			owner = 1
		}
		b.AddState(owner)
		names, labels = append(names, s.Name), append(labels, s.Labels...)
		earn((*model.RewardsBuilder).SetState, s.Reward)
		for _, move := range s.Moves {
			if err := b.AddMove(b.Action(move.Name, move.Cost), row(move.To)); err != nil {
				return nil, err
			}
			earn((*model.RewardsBuilder).SetMove, move.Reward)
		}
	}
	b.SetNames(names)
	slices.Sort(labels)
	for _, label := range slices.Compact(labels) {
		b.SetLabel(label, k.set(func(s State) bool { return slices.Contains(s.Labels, label) }))
	}
	if err := errors.Join(
		b.SetInitial(row(k.Initial)),
		k.label(b, "goal", forms[k.Form].goal, func(s State) bool { return s.Goal }),
		k.label(b, "bad", forms[k.Form].bad, func(s State) bool { return s.Bad }),
	); err != nil {
		return nil, err
	}
	game, err := b.Build()
	if err != nil {
		return nil, err
	}
	return game.Configure(model.Options{Players: []string{"1"}})
}

func (k *Sketch) label(b *model.Builder, name string, needed bool, member func(State) bool) error {
	if states := k.set(member); states.Len() > 0 {
		b.SetLabel(name, states)
	} else if needed {
		return fmt.Errorf("no state has the label %q", name)
	}
	return nil
}

func (k *Sketch) strategy(game *model.Game) (*model.Strategy, error) {
	var modes []string
	for mode := 0; mode <= k.Modes && k.Modes > 0; mode++ {
		modes = append(modes, fmt.Sprint("m", mode))
	}
	b := model.NewStrategyBuilder(game, modes...)
	var err error
	for i, s := range k.States {
		for mode, choices := range s.Choices {
			if len(choices) > 0 {
				err = errors.Join(err, b.Count(mode, model.State(i), steps(game, model.State(i), choices)))
			}
		}
	}
	for _, u := range k.Updates {
		update := model.Update{From: u.From, On: u.On, To: u.To}
		if u.Entered != nil {
			entered := model.SetOf(len(k.States), func(s model.State) bool { return slices.Contains(u.Entered, int(s)) })
			update.Entered = &entered
		}
		err = errors.Join(err, b.AddUpdate(update))
	}
	return b.Build(), err
}

func steps(game *model.Game, s model.State, choices []Choice) []model.Step {
	first, _ := game.Moves(s)
	result := make([]model.Step, len(choices))
	for spent, choice := range choices {
		result[spent].From = int64(spent)
		for _, share := range choice {
			result[spent].Choice = append(result[spent].Choice,
				model.Share{Move: first + model.Move(share.Index), Probability: share.Probability})
		}
	}
	return result
}

// Of is the inverse of [Sketch.Build], for a tiny game. A plain objective keeps no labels but goal
// and bad, which go to the states that decide it. Without a strategy it sketches a synthesis.
func Of(game *model.Game, objective model.Objective, property string, strategy *model.Strategy) *Sketch {
	if !objective.Plain() {
		k := OfQuery(game, objective.Query(), strategy)
		k.Threshold, k.Strict = oracle.Goal(objective).Threshold(), objective.Strict
		return k
	}
	k := skeleton(game, strategy)
	k.Form, k.Threshold, k.Strict = formOf(property, objective.Path), objective.Threshold(), objective.Strict
	goal, _ := game.Label("goal") // empty if absent
	bad, _ := game.Label("bad")
	for s := range model.State(game.NumStates()) {
		won, lost := objective.Path.Won.Has(s), objective.Path.Lost.Has(s)
		k.States[s].Goal = won || !lost && !forms[k.Form].goal && goal.Has(s)
		k.States[s].Bad = lost || !won && !forms[k.Form].bad && bad.Has(s)
	}
	return k
}

// skeleton sketches a game without its labels and rewards, and the strategy unless that is nil.
func skeleton(game *model.Game, strategy *model.Strategy) *Sketch {
	k := &Sketch{}
	for _, start := range game.Initial() {
		k.Initial = append(k.Initial, Share{int(start.State), start.Probability})
	}
	for s := range model.State(game.NumStates()) {
		k.States = append(k.States, State{Name: game.Name(s), Opponent: !game.Controlled(s), Moves: movesOf(game, s)})
	}
	if strategy != nil {
		k.adopt(strategy)
	}
	return k
}

func movesOf(game *model.Game, s model.State) (moves []Move) {
	for m, end := game.Moves(s); m < end; m++ {
		move := Move{Name: game.Action(m), Cost: game.Cost(m)}
		for b, end := game.Branches(m); b < end; b++ {
			move.To = append(move.To, Share{int(game.Target(b)), game.Probability(b)})
		}
		moves = append(moves, move)
	}
	if only := moves[0]; len(moves) == 1 && only.Name == "" && len(only.To) == 1 && only.To[0].Index == int(s) {
		return nil // the loop of a state without actions
	}
	return moves
}

func (k *Sketch) adopt(strategy *model.Strategy) {
	k.Evaluation, k.Modes = true, len(strategy.Modes())-1
	for i := range k.States {
		for mode := range k.Modes + 1 {
			k.States[i].Choices = append(k.States[i].Choices, choicesOf(strategy, mode, model.State(i)))
		}
	}
	for _, update := range strategy.Updates() {
		u := Update{From: update.From, On: update.On, To: update.To}
		if update.Entered != nil {
			u.Entered = []int{}
			for i := range k.States {
				if update.Entered.Has(model.State(i)) {
					u.Entered = append(u.Entered, i)
				}
			}
		}
		k.Updates = append(k.Updates, u)
	}
}

func choicesOf(strategy *model.Strategy, mode int, s model.State) (choices []Choice) {
	first, _ := strategy.Game().Moves(s)
	for _, step := range strategy.Steps(mode, s) {
		for int64(len(choices)) < step.From {
			choices = append(choices, choices[len(choices)-1])
		}
		var choice Choice
		for _, share := range step.Choice {
			choice = append(choice, Share{int(share.Move - first), share.Probability})
		}
		choices = append(choices, choice)
	}
	return choices
}
