package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
)

const mostListed = 24

// Info is the inventory of a game.
type Info struct {
	States       int            `json:"states"`
	Choices      int            `json:"choices"` // actions and disturbances, over all states
	Transitions  int            `json:"transitions"`
	Initial      []string       `json:"initial"`
	Players      []Tally        `json:"players"`
	Variables    []VariableInfo `json:"variables"`
	Labels       []Tally        `json:"labels"`
	Actions      []Tally        `json:"actions"`
	Disturbances []Tally        `json:"disturbances"`
	Rewards      []RewardsInfo  `json:"rewards"`
}

// RewardsInfo says how many states and choices earn something under a reward structure.
type RewardsInfo struct {
	Name    string `json:"name"`
	States  int    `json:"states"`
	Choices int    `json:"choices"`
}

// Tally says in how many states a player moves, a label holds or an action is offered.
type Tally struct {
	Name   string `json:"name"`
	States int    `json:"states"`
}

// VariableInfo is a variable and its range, which is "bool" or like "0..6".
type VariableInfo struct {
	Name  string `json:"name"`
	Range string `json:"range"`
}

// Inventory counts what a game holds.
func Inventory(game *model.Game) (*Info, error) {
	info := &Info{
		States: game.NumStates(), Choices: game.NumMoves(), Transitions: game.NumBranches(),
		Variables: []VariableInfo{}, Labels: []Tally{}, Rewards: []RewardsInfo{},
	}
	for _, start := range game.Initial() {
		info.Initial = append(info.Initial, game.Name(start.State))
	}
	for _, name := range game.Players() {
		info.Players = append(info.Players, Tally{Name: name})
	}
	for s := range model.State(game.NumStates()) {
		info.Players[game.Owner(s)].States++
	}
	for _, v := range game.Variables() {
		span := fmt.Sprintf("%d..%d", v.Low, v.High)
		if v.Boolean {
			span = "bool"
		}
		info.Variables = append(info.Variables, VariableInfo{v.Name, span})
	}
	for _, name := range game.Labels() {
		states, err := game.Label(name)
		if err != nil {
			return nil, err
		}
		info.Labels = append(info.Labels, Tally{name, states.Len()})
	}
	info.Actions, info.Disturbances = tallyMoves(game, false), tallyMoves(game, true)
	for _, r := range game.Rewards() {
		info.Rewards = append(info.Rewards, tallyRewards(game, r))
	}
	return info, nil
}

func tallyRewards(game *model.Game, r *model.Rewards) RewardsInfo {
	tally := RewardsInfo{Name: r.Name()}
	for s := range model.State(game.NumStates()) {
		tally.States += r.OfState(s).Abs().Sign()
	}
	for m := range model.Move(game.NumMoves()) {
		tally.Choices += r.OfMove(m).Abs().Sign()
	}
	return tally
}

func tallyMoves(game *model.Game, disturbances bool) []Tally {
	type count struct {
		states int
		last   model.State
	}
	counts := map[string]*count{}
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			if (game.Cost(m) > 0) != disturbances {
				continue
			}
			if c := counts[game.Action(m)]; c == nil {
				counts[game.Action(m)] = &count{1, s}
			} else if c.last != s {
				*c = count{c.states + 1, s}
			}
		}
	}
	list := []Tally{}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		list = append(list, Tally{name, counts[name].states})
	}
	return list
}

// String returns the inventory as a table, in which a name is followed by its number of states.
func (info *Info) String() string {
	var text strings.Builder
	row := func(title string, items ...string) {
		if len(items) > mostListed {
			items = append(items[:mostListed:mostListed], fmt.Sprintf("and %d more", len(items)-mostListed))
		}
		if len(items) == 0 {
			items = []string{"none"}
		}
		fmt.Fprintf(&text, "%-13s %s\n", title, Printable(strings.Join(items, ", ")))
	}
	var variables []string
	for _, v := range info.Variables {
		variables = append(variables, v.Name+" ("+v.Range+")")
	}
	row("states", strconv.Itoa(info.States))
	row("choices", strconv.Itoa(info.Choices))
	row("transitions", strconv.Itoa(info.Transitions))
	row("initial", info.Initial...)
	row("variables", variables...)
	if len(info.Players) > 1 {
		row("players", describeTallies(info.Players)...)
	}
	row("labels", describeTallies(info.Labels)...)
	row("actions", describeTallies(info.Actions)...)
	row("disturbances", describeTallies(info.Disturbances)...)
	var rewards []string
	for i, r := range info.Rewards {
		rewards = append(rewards, fmt.Sprintf("%s (%s, %s)", cmp.Or(r.Name, "number "+strconv.Itoa(i+1)), Count(r.States, "state"), Count(r.Choices, "choice")))
	}
	if len(rewards) > 0 {
		row("rewards", rewards...)
	}
	return text.String()
}

// describeTallies names the unit once, after the first number.
func describeTallies(tallies []Tally) []string {
	var items []string
	for i, t := range tallies {
		name, states := t.Name, strconv.Itoa(t.States)
		if name == "" {
			name = "[]"
		}
		if i == 0 {
			states = Count(t.States, "state")
		}
		items = append(items, name+" ("+states+")")
	}
	return items
}
