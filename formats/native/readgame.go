package native

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// ReadGame reads a game file. States are numbered in the order of the file, and Player 1 is settled.
func ReadGame(name string, data []byte) (*model.Game, error) {
	return Reader{NoRecovery: true}.Game(context.Background(), name, data)
}

// Game reads a game file, as [ReadGame] does.
func (o Reader) Game(ctx context.Context, name string, data []byte) (*model.Game, error) {
	var initial, states, players, labels, rewards, averaged value
	err := open(name, data, gameFormat, required("initial", anyKind, &initial), required("states", jsontree.Object, &states),
		optional("players", jsontree.List, &players), optional("labels", jsontree.List, &labels), optional("rewards", jsontree.List, &rewards),
		optional("averaged", jsontree.List, &averaged))
	if err != nil {
		return nil, err
	}
	r := gameReader{index: map[string]model.State{}, labels: source.Labels{}, numbers: map[string]probability{},
		recovery: rounded.Recovery{Off: o.NoRecovery}, recovered: map[string][]model.ProbabilityID{},
		rewards: map[string]*model.RewardsBuilder{}}
	opposed := r.numberStates(states)
	if len(r.names) == 0 {
		return nil, states.Errorf("the game has no states")
	}
	playerNames, err := readPlayers(players, opposed)
	if err != nil {
		return nil, err
	}
	r.builder = model.NewBuilder(playerNames...)
	if err := eachLabel(labels, r.labels.Declare); err != nil {
		return nil, err
	}
	for name := range rewards.Items() {
		if _, err := r.structure(name); err != nil {
			return nil, err
		}
	}
	for _, state := range states.Members() {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		if err := r.state(state); err != nil {
			return nil, err
		}
	}
	if err := r.markAveraged(averaged); err != nil {
		return nil, err
	}
	if err := r.distribution(initial); err != nil {
		return nil, err
	}
	if err := r.addRow(r.builder.SetInitial); err != nil {
		return nil, initial.Errorf("the initial distribution: %w", err)
	}
	game, err := r.finish(playerNames[0])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r.recovery.Report(name, o.Notice)
	return game, nil
}

type gameReader struct {
	builder   *model.Builder
	names     []string
	index     map[string]model.State
	numbers   map[string]probability // by their text
	recovery  rounded.Recovery
	recovered map[string][]model.ProbabilityID // rows that needed it, by their texts
	labels    source.Labels
	variables source.Table
	rewards   map[string]*model.RewardsBuilder
	current   model.State
	row       []model.Entry
	written   []probability // those of row
}

// numberStates runs first, since a move may lead to a later state. It reports whether any state
// is not plainly Player 1's.
func (r *gameReader) numberStates(states value) (opposed bool) {
	for key, state := range states.Members() {
		name := key.Text()
		r.index[name], r.names = model.State(len(r.names)), append(r.names, name)
		if !opposed {
			player := state.Get("player")
			opposed = player.Exists() && player.Text() != "1"
		}
	}
	return opposed
}

func readPlayers(players value, opposed bool) ([]string, error) {
	if !players.Exists() {
		if opposed {
			return []string{"1", "2"}, nil
		}
		return []string{"1"}, nil
	}
	var names []string
	for item := range players.Items() {
		if err := item.Expect(jsontree.String, "a player's name"); err != nil {
			return nil, err
		}
		names = append(names, item.Text())
	}
	if len(names) != 2 || names[0] == names[1] {
		return nil, players.Errorf(`"players" lists two different names: that of Player 1, then that of Player 2`)
	}
	return names, nil
}

func (r *gameReader) finish(controller string) (*model.Game, error) {
	valuations, err := r.variables.Pack(len(r.names))
	if err != nil {
		return nil, err
	}
	if err := r.labels.Apply(r.builder, len(r.names)); err != nil {
		return nil, err
	}
	r.builder.SetValuations(valuations)
	r.builder.SetNames(r.names)
	game, err := r.builder.Build()
	if err != nil {
		return nil, err
	}
	return game.Configure(model.Options{Players: []string{controller}})
}

func (r *gameReader) state(state value) error {
	var player, actions, disturbances, costs, labels, vars, rewards value
	err := state.Unpack("a state", optional("player", anyKind, &player), optional("actions", jsontree.Object, &actions),
		optional("disturbances", jsontree.Object, &disturbances), optional("costs", jsontree.Object, &costs),
		optional("labels", jsontree.List, &labels), optional("vars", jsontree.Object, &vars), optional("rewards", jsontree.Object, &rewards))
	if err != nil {
		return err
	}
	owner, err := player.Int(`"player"`, 1, 2)
	if err != nil {
		return err
	}
	r.current = r.builder.AddState(max(0, int(owner)-1))
	prices, err := r.costs(costs, disturbances, owner == 2)
	if err != nil {
		return err
	}
	earnings, err := r.readRewards(rewards, actions, disturbances)
	if err != nil {
		return err
	}
	if err := r.moves(actions, nil, earnings); err != nil {
		return err
	}
	if err := r.moves(disturbances, prices, earnings); err != nil {
		return err
	}
	if err := eachLabel(labels, func(name string) { r.labels.Add(name, r.current) }); err != nil {
		return err
	}
	return r.vars(vars)
}

// costs returns the cost of each disturbance of the current state.
func (r *gameReader) costs(costs, disturbances value, opponent bool) (map[string]int64, error) {
	if !costs.Exists() && !disturbances.Exists() {
		return nil, nil
	}
	prices := map[string]int64{}
	var known []string
	for key := range disturbances.Members() {
		if opponent {
			return nil, key.Errorf("state %s belongs to Player 2, and only Player 1 can be disturbed", r.names[r.current])
		}
		known = append(known, key.Text())
		prices[known[len(known)-1]] = 1
	}
	for key, cost := range costs.Members() {
		name := key.Text()
		if prices[name] == 0 {
			return nil, key.Errorf("state %s has no disturbance %q%s", r.names[r.current], name, suggest.Among(name, "disturbances", known))
		}
		var err error
		if prices[name], err = cost.Int("a cost", 1, model.MaxCost); err != nil {
			return nil, err
		}
	}
	return prices, nil
}

// moves adds the members of an object to the current state; those with a price are disturbances.
func (r *gameReader) moves(moves value, prices map[string]int64, earnings map[string][]earning) error {
	var keys []string
	for key := range moves.Members() {
		if keys = append(keys, key.Text()); len(key.Bytes()) == 0 {
			return key.Errorf(`a move needs a name; "#1" stands for the first move without one`)
		}
	}
	names, i := sharedNames(keys), 0
	for _, distribution := range moves.Members() {
		if err := r.distribution(distribution); err != nil {
			return err
		}
		action := r.builder.Action(names[i], prices[keys[i]])
		if err := r.addRow(func(row []model.Entry) error { return r.builder.AddMove(action, row) }); err != nil {
			return distribution.Errorf("%q in state %s: %w", keys[i], r.names[r.current], err)
		}
		for _, e := range earnings[keys[i]] {
			e.structure.SetMove(e.reward)
		}
		i++
	}
	return nil
}

// sharedNames undoes model.Game.MoveName: "go#1", "go#2" become "go", "go". A key keeps its
// number unless MoveName would give exactly that key back.
func sharedNames(keys []string) []string {
	if !strings.Contains(strings.Join(keys, ""), "#") {
		return keys
	}
	names := make([]string, len(keys))
	count, irregular := map[string]int{}, map[string]bool{}
	for i, key := range keys {
		irregular[key] = true // its namesakes could not be told from it
		at := strings.LastIndexByte(key, '#')
		if names[i] = key; at >= 0 {
			names[i] = key[:at]
			count[names[i]]++
			irregular[names[i]] = irregular[names[i]] || key[at+1:] != strconv.Itoa(count[names[i]])
		}
	}
	for i, name := range names {
		if irregular[name] || (count[name] < 2 && name != "") {
			names[i] = keys[i]
		}
	}
	return names
}

func eachLabel(labels value, use func(string)) error {
	for label := range labels.Items() {
		if err := label.Expect(jsontree.String, "a label"); err != nil {
			return err
		}
		use(label.Text())
	}
	return nil
}

func (r *gameReader) vars(vars value) error {
	for key, stated := range vars.Members() {
		column, err := r.variables.Column(key.Text())
		if err != nil {
			return key.Wrap(err)
		}
		var n int64
		boolean := stated.Kind() == jsontree.Bool
		if !boolean {
			if n, err = stated.Int("a variable", -math.MaxInt64, math.MaxInt64); err != nil {
				return err
			}
		} else if stated.Text() == "true" {
			n = 1
		}
		if err := r.variables.Set(column, r.current, n, boolean); err != nil {
			return stated.Wrap(err)
		}
	}
	return nil
}
