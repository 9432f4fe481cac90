package native

import (
	"context"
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
	return source.Try(func() *model.Game { return o.game(ctx, name, data) })
}

func (o Reader) game(ctx context.Context, name string, data []byte) *model.Game {
	var initial, states, players, labels, rewards, averaged value
	open(name, data, gameFormat, required("initial", anyKind, &initial), required("states", jsontree.Object, &states),
		optional("players", jsontree.List, &players), optional("labels", jsontree.List, &labels), optional("rewards", jsontree.List, &rewards),
		optional("averaged", jsontree.List, &averaged))
	r := gameReader{index: map[string]model.State{}, labels: source.Labels{}, numbers: map[string]probability{},
		recovery: rounded.Recovery{Off: o.NoRecovery}, recovered: map[string][]model.ProbabilityID{},
		rewards: map[string]*model.RewardsBuilder{}}
	opposed := r.numberStates(states)
	if len(r.names) == 0 {
		states.Failf("the game has no states")
	}
	playerNames := readPlayers(players, opposed)
	r.builder = model.NewBuilder(playerNames...)
	eachName(labels, "a label", r.labels.Declare)
	for name := range rewards.Items() {
		r.structure(name)
	}
	for _, state := range states.Members() {
		source.Raise(context.Cause(ctx))
		r.state(state)
	}
	r.markAveraged(averaged)
	r.distribution(initial)
	if err := r.addRow(r.builder.SetInitial); err != nil {
		initial.Failf("the initial distribution: %w", err)
	}
	game := source.In(name, func() *model.Game { return r.finish(playerNames[0]) })
	r.recovery.Report(name, o.Notice)
	return game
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

func readPlayers(players value, opposed bool) (names []string) {
	if !players.Exists() {
		if opposed {
			return []string{"1", "2"}
		}
		return []string{"1"}
	}
	eachName(players, "a player's name", func(name string) { names = append(names, name) })
	if len(names) != 2 || names[0] == names[1] {
		players.Failf(`"players" lists two different names: that of Player 1, then that of Player 2`)
	}
	return names
}

func (r *gameReader) finish(controller string) *model.Game {
	source.Raise(r.variables.Apply(r.builder, len(r.names)))
	source.Raise(r.labels.Apply(r.builder, len(r.names)))
	r.builder.SetNames(r.names)
	game := source.Must(r.builder.Build())
	return source.Must(game.Configure(model.Options{Players: []string{controller}}))
}

func (r *gameReader) state(state value) {
	var player, actions, disturbances, costs, labels, vars, rewards value
	state.Unpack("a state", optional("player", anyKind, &player), optional("actions", jsontree.Object, &actions),
		optional("disturbances", jsontree.Object, &disturbances), optional("costs", jsontree.Object, &costs),
		optional("labels", jsontree.List, &labels), optional("vars", jsontree.Object, &vars), optional("rewards", jsontree.Object, &rewards))
	owner := player.Int(`"player"`, 1, 2)
	r.current = r.builder.AddState(max(0, int(owner)-1))
	prices := r.costs(costs, disturbances, owner == 2)
	earnings := r.readRewards(rewards, actions, disturbances)
	r.moves(actions, nil, earnings)
	r.moves(disturbances, prices, earnings)
	eachName(labels, "a label", func(name string) { r.labels.Add(name, r.current) })
	r.vars(vars)
}

// costs returns the cost of each disturbance of the current state.
func (r *gameReader) costs(costs, disturbances value, opponent bool) map[string]int64 {
	if !costs.Exists() && !disturbances.Exists() {
		return nil
	}
	prices := map[string]int64{}
	var known []string
	for key := range disturbances.Members() {
		if opponent {
			key.Failf("state %s belongs to Player 2, and only Player 1 can be disturbed", r.names[r.current])
		}
		known = append(known, key.Text())
		prices[known[len(known)-1]] = 1
	}
	for key, cost := range costs.Members() {
		name := key.Text()
		if prices[name] == 0 {
			key.Failf("state %s has no disturbance %q%s", r.names[r.current], name, suggest.Among(name, "disturbances", known))
		}
		prices[name] = cost.Int("a cost", 1, model.MaxCost)
	}
	return prices
}

// moves adds the members of an object to the current state; those with a price are disturbances.
func (r *gameReader) moves(moves value, prices map[string]int64, earnings map[string][]earning) {
	var keys []string
	for key := range moves.Members() {
		if keys = append(keys, key.Text()); len(key.Bytes()) == 0 {
			key.Failf(`a move needs a name; "#1" stands for the first move without one`)
		}
	}
	names, i := sharedNames(keys), 0
	for _, distribution := range moves.Members() {
		r.distribution(distribution)
		action := r.builder.Action(names[i], prices[keys[i]])
		if err := r.addRow(func(row []model.Entry) error { return r.builder.AddMove(action, row) }); err != nil {
			distribution.Failf("%q in state %s: %w", keys[i], r.names[r.current], err)
		}
		for _, e := range earnings[keys[i]] {
			e.structure.SetMove(e.reward)
		}
		i++
	}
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

func eachName(list value, what string, use func(string)) {
	for name := range list.Items() {
		name.Expect(jsontree.String, what)
		use(name.Text())
	}
}

func (r *gameReader) vars(vars value) {
	for key, stated := range vars.Members() {
		column, err := r.variables.Column(key.Text())
		key.Check(err)
		if stated.Kind() == jsontree.Bool {
			stated.Check(r.variables.SetText(column, r.current, stated.Bytes()))
		} else {
			stated.Check(r.variables.Set(column, r.current, stated.Int("a variable", -math.MaxInt64, math.MaxInt64), false))
		}
	}
}
