package jani_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

type (
	obj  map[string]any
	list = []any
)

// with returns a copy that has more keys, given in turn with their values.
func (o obj) with(pairs ...any) obj {
	o = maps.Clone(o)
	for pair := range slices.Chunk(pairs, 2) {
		o[pair[0].(string)] = pair[1]
	}
	return o
}

func op(name string, args ...any) obj {
	o := obj{"op": name}
	for i, key := range [][]string{nil, {"exp"}, {"left", "right"}, {"if", "then", "else"}}[len(args)] {
		o[key] = args[i]
	}
	return o
}

func call(function string, args ...any) obj {
	return obj{"op": "call", "function": function, "args": append(list{}, args...)}
}

func function(name string, result, body any, parameters ...string) obj {
	declared := list{}
	for _, p := range parameters {
		declared = append(declared, obj{"name": p, "type": "int"})
	}
	return obj{"name": name, "type": result, "parameters": declared, "body": body}
}

func upTo(high any) obj {
	return obj{"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": high}
}

func variable(name string, kind, initial any) obj {
	return obj{"name": name, "type": kind, "initial-value": initial}
}

func transient(name string, kind, initial any) obj {
	return variable(name, kind, initial).with("transient", true)
}

func set(name string, value any) obj { return obj{"ref": name, "value": value} }

func to(probability any, assignments ...any) obj {
	return obj{"location": "l", "probability": obj{"exp": probability}, "assignments": append(list{}, assignments...)}
}

func edge(guard any, destinations ...any) obj {
	return obj{"location": "l", "guard": obj{"exp": guard}, "destinations": append(list{}, destinations...)}
}

func automaton(name string, edges ...any) obj {
	return obj{"name": name, "locations": list{obj{"name": "l"}}, "initial-locations": list{"l"}, "edges": append(list{}, edges...)}
}

// setting gives transient variables values in the one location of an automaton.
func (o obj) setting(values ...any) obj {
	return o.with("locations", list{obj{"name": "l", "transient-values": values}})
}

// mdp has a variable x from 0 to 9, and automata that all synchronise on the action go.
func mdp(automata ...any) obj {
	var elements, vector list
	for _, a := range automata {
		elements, vector = append(elements, obj{"automaton": a.(obj)["name"]}), append(vector, "go")
	}
	return obj{
		"jani-version": 1, "name": "m", "type": "mdp", "actions": list{obj{"name": "go"}}, "variables": list{variable("x", upTo(9), 0)},
		"automata": automata, "system": obj{"elements": elements, "syncs": list{obj{"synchronise": vector, "result": "go"}}},
	}
}

func (o obj) declaring(variables ...any) obj {
	return o.with("variables", slices.Concat(o["variables"].(list), variables))
}

// once is an automaton that takes one edge, from x=0.
func once(destinations ...any) obj { return automaton("a", edge(op("=", "x", 0), destinations...)) }

func (o obj) text() []byte {
	text, err := json.MarshalIndent(o, "", " ")
	if err != nil {
		panic(err)
	}
	return text
}

func tryLoad(tb testing.TB, o obj, options formats.Options) (*formats.Model, error) {
	tb.Helper()
	options.Stdin = bytes.NewReader(o.text())
	return formats.Load(tb.Context(), "-", options)
}

func load(tb testing.TB, o obj, options formats.Options) *formats.Model {
	tb.Helper()
	m, err := tryLoad(tb, o, options)
	require.NoError(tb, err)
	return m
}

// moves describes the moves of a state with what they earn, as in "go: 1/2 x=1 + 1/2 x=2 earns 3", sorted.
func moves(game *model.Game, s model.State, rewards *model.Rewards) (lines []string) {
	for m, end := game.Moves(s); m < end; m++ {
		var outcomes []string
		for b, end := game.Branches(m); b < end; b++ {
			outcomes = append(outcomes, game.Probability(b).String()+" "+game.Name(game.Target(b)))
		}
		slices.Sort(outcomes)
		line := game.Action(m) + ": " + strings.Join(outcomes, " + ")
		if rewards != nil {
			line += fmt.Sprint(" earns ", rewards.OfState(s), "+", rewards.OfMove(m))
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}
