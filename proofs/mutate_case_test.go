package proofs_test

import (
	"encoding/json"
	"maps"
	"math/rand"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
)

type object = map[string]any

func fromJSON(t testing.TB, text string, value any) {
	require.NoError(t, json.Unmarshal([]byte(text), value))
}

// child returns the object under a key, which it adds if need be.
func child(parent object, key string) object {
	if _, ok := parent[key].(object); !ok {
		parent[key] = object{}
	}
	return parent[key].(object)
}

// anyKey returns a key of an object, or a new one if it is empty.
func anyKey(random *rand.Rand, o object) string {
	if len(o) == 0 {
		return "extra"
	}
	return pick(random, slices.Sorted(maps.Keys(o)))
}

// anyDistribution returns one key of an object for certain, or a coin between two.
func anyDistribution(random *rand.Rand, o object) any {
	heads, tails := anyKey(random, o), anyKey(random, o)
	if heads == tails || random.Intn(2) == 0 {
		return heads
	}
	odds := pick(random, [][2]string{{"1/2", "1/2"}, {"1/3", "2/3"}, {"1/100", "99/100"}})
	return object{heads: odds[0], tails: odds[1]}
}

// The submatches are the operator, the direction, an equals sign and the bound.
var comparison = regexp.MustCompile(`^([PRT][^<>]*?)([<>])(=?)(\S+)`)

// mutateCase returns the file of a case after one change to its objective, its game, its strategy
// or its task. The file may be invalid.
func mutateCase(t testing.TB, random *rand.Rand, c conform.Case) []byte {
	var file object
	fromJSON(t, c.String(), &file)
	states := child(child(file, "game"), "states")
	name := anyKey(random, states)
	state := child(states, name)
	moves := child(state, pick(random, []string{"actions", "disturbances"}))
	rewrite := func(replacement string) { file["objective"] = comparison.ReplaceAllString(c.Property, replacement) }
	changes := []func(){
		func() { rewrite("${1}${2}" + map[bool]string{true: "="}[c.Objective.Strict] + "$4") },
		func() { rewrite("${1}${2}${3}" + pick(random, []string{"0", "1/4", "1/3", "1/2", "2/3", "9/10", "1"})) },
		func() {
			path := pick(random, []string{`[F "goal"]`, `[G !"bad"]`, `[!"bad" U "goal"]`})
			file["objective"] = comparison.FindString(c.Property) + " " + path
		},
	}
	if c.Task == conform.Prob {
		changes = []func(){
			func() { file["budget"] = pick(random, []string{"0", "1", "2", "1/2", "1/10", "3/2"}) },
			func() { file["measure"] = pick(random, []string{"worst", "expected"}) },
			func() { file["query"] = strings.NewReplacer("max", "min", "min", "max").Replace(c.Property) },
			func() { delete(file, "strategy") },
		}
	}
	for _, rewards := range c.Game.Rewards() {
		changes = append(changes,
			func() { child(state, "rewards")[rewards.Name()] = random.Intn(3) },
			func() { child(child(state, "rewards"), rewards.Name())[anyKey(random, moves)] = random.Intn(3) },
			func() {
				rewrite("${1}" + pick(random, []string{"<", ">"}) + "${3}" + pick(random, []string{"$4", "2", "5"}))
			},
		)
	}
	pick(random, append(changes, []func(){
		func() { moves[anyKey(random, moves)] = anyDistribution(random, states) },
		func() { moves[anyKey(random, moves)] = name },
		func() { moves["extra"] = anyDistribution(random, states) },
		func() { moves["extra"] = name },
		func() { delete(moves, anyKey(random, moves)) },
		func() { child(state, "costs")[anyKey(random, child(state, "disturbances"))] = 1 + random.Intn(3) },
		func() { state["player"] = 1 + random.Intn(2) },
		func() { child(file, "game")["initial"] = anyDistribution(random, states) },
		func() {
			child(child(file, "strategy"), "choices")[name] = anyDistribution(random, child(state, "actions"))
		},
		func() { delete(child(child(file, "strategy"), "choices"), name) },
		func() {
			file["task"] = map[conform.Task]conform.Task{conform.Eval: conform.Synth, conform.Synth: conform.Eval}[c.Task]
			child(file, "strategy")["format"] = "brink-strategy/1"
		},
	}...))()
	return []byte(asJSON(t, file))
}
