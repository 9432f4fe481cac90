package jani_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

func firstMoves(t *testing.T, o obj, options formats.Options) string {
	t.Helper()
	return strings.Join(moves(load(t, o, options).Game, 0, nil), "; ")
}

func TestExpressions(t *testing.T) {
	functions := list{
		function("factorial", "int", op("ite", op("≤", "n", 1), 1, op("*", "n", call("factorial", op("-", "n", 1)))), "n"),
		function("shadow", "int", op("+", "x", call("global")), "x"),
		function("fork", "int", op("ite", op(">", "n", 5), op("+", call("fork", 2), call("fork", 3)), "n"), "n"),
		function("global", "int", op("+", "x", 2)),
	}
	below := op("-", "x", 3.5)
	for want, expressions := range map[int]list{
		0: {op("sgn", "x"), op("ite", op("⇒", true, op("≠", "x", 0)), 1, 0)},
		1: {op("ite", op("=", op("+", 0.1, 0.2), 0.3), 1, 0), op("abs", op("sgn", below)), json.Number("1.0")},
		2: {op("%", op("-", "x", 7), 3), op("floor", op("log", 100, 10)), op("min", 2, op("max", "x", 5))},
		3: {op("abs", op("trc", below)), op("trc", op("abs", below))},
		4: {op("ceil", op("/", 1, op("pow", 2, op("-", "x", 2)))), op("pow", 2, op("+", "x", 2))},
		5: {call("fork", op("+", "x", 6))},
		6: {call("factorial", op("+", "x", 3)), call("shadow", 4)},
	} {
		for _, e := range expressions {
			m := mdp(once(to(1, set("x", e)))).with("functions", functions)
			assert.Equal(t, fmt.Sprint(": 1 x=", want), firstMoves(t, m, formats.Options{}), e)
		}
	}
}

func TestDecimalsAreExactAndRoundedRowsAreRecovered(t *testing.T) {
	long := mdp(once(to(json.Number("0.10000000000000000001"), set("x", 1)), to(json.Number("8.9999999999999999999e-1"))))
	assert.Contains(t, firstMoves(t, long, formats.Options{}), "10000000000000000001/100000000000000000000 x=1")

	thirds := mdp(once(to(0.333333, set("x", 1), set("r", 3)), to(0.666666))).declaring(transient("r", "real", 0))
	game := load(t, thirds, formats.Options{}).Game
	assert.Equal(t, []string{": 1/3 x=1 + 2/3 x=0 earns 0+1"}, moves(game, 0, game.Rewards()[0]))
	assert.True(t, game.Rewards()[0].Averaged())
	_, err := tryLoad(t, thirds, formats.Options{NoRecovery: true})
	assert.ErrorContains(t, err, "sum")
}

func TestInstancesHaveTheirOwnVariablesAndUsableNames(t *testing.T) {
	a := automaton("a", edge(true, to(1, set("n", 1)).with("location", "m")).with("action", "go")).
		with("locations", list{obj{"name": "m"}, obj{"name": "l"}}, "variables", list{variable("n", upTo(1), 0)})
	m := mdp(a, a).with("automata", list{a}, "constants", list{obj{"name": "p.max", "type": "int"}}).
		declaring(variable("a-n", "bool", true), variable("init", "int", "p.max"))
	loaded := load(t, m, formats.Options{Constants: []string{"p.max=-4"}})
	assert.Equal(t, []string{"go: 1 x=0,a_n=true,init_=-4,a_location=0,a_n_2=1,a_2_location=0,a_2_n=1"}, moves(loaded.Game, 0, nil))
	states, err := loaded.States("a_location=1 & init_=p_max")
	require.NoError(t, err)
	assert.Equal(t, 1, states.Len())
}

func TestInitialStates(t *testing.T) {
	a := automaton("a").with("locations", list{obj{"name": "k"}, obj{"name": "l"}, obj{"name": "m"}}, "initial-locations", list{"k", "m"},
		"variables", list{obj{"name": "y", "type": upTo(1000)}}, "restrict-initial", obj{"exp": op("=", op("*", "y", "y"), 49)})
	m := mdp(a).with("restrict-initial", obj{"exp": op(">", "x", 8)},
		"variables", list{obj{"name": "x", "type": upTo(9)}})
	_, err := tryLoad(t, m, formats.Options{})
	require.ErrorContains(t, err, "several initial states, such as x=9,a_location=0,y=7 and x=9,a_location=2,y=7")
	assert.Equal(t, "x=9,a_location=2,y=7", load(t, m, formats.Options{Initial: "a_location>0"}).Game.Name(0))
}

func TestSystems(t *testing.T) {
	a := automaton("a", edge(true, to(1, set("x", 1))).with("action", "go"), edge(true, to(1, set("x", 2))))
	b := automaton("b", edge(op("=", "x", 1), to(1)).with("action", "go"))
	alone, second := obj{"automaton": "a"}, obj{"automaton": "b"}
	enabled := mdp(a, b)["system"].(obj).with("elements", list{alone, second.with("input-enable", list{"go"})})
	for _, c := range []struct {
		model        obj
		want, notice string
	}{
		{mdp(a, b), ": 1 x=2", ""},
		{mdp(a, b).with("system", enabled), ": 1 x=2; go: 1 x=1", ""},
		{mdp(a).with("type", "dtmc"), ": 1/2 x=1 + 1/2 x=2", ""},
		{mdp(a).with("system", obj{"elements": list{alone}}), ": 1 x=2; go: 1 x=1", "its one automaton takes every edge"},
		{mdp(a).with("system", obj{"elements": list{alone}, "syncs": list{}}), ": 1 x=2", `no synchronisation has the action "go" of a`},
	} {
		var notices string
		assert.Equal(t, c.want, firstMoves(t, c.model, formats.Options{Notice: func(line string) { notices += line }}))
		assert.Contains(t, notices, c.notice)
		assert.Equal(t, c.notice == "", notices == "", notices)
	}
}

func TestFaultsHaveAPlaceAndACause(t *testing.T) {
	good := mdp(once(to(1, set("x", 1))))
	assigning := func(e any) obj { return mdp(once(to(1, set("x", e)))) }
	writer := func(name string, value int) obj {
		return automaton(name, edge(true, to(1, set("x", value))).with("action", "go"))
	}
	flag := func(name string, value bool) obj { return automaton(name).setting(set("t", value)) }
	for want, m := range map[string]obj{
		`the model type "ctmc" is not supported`:           good.with("type", "ctmc"),
		`the feature "arrays" is not supported`:            good.with("features", list{"functions", "arrays"}, "datatypes", list{}),
		`the JANI version "2" is not supported`:            good.with("jani-version", 2),
		`the type "clock" is not supported`:                good.declaring(variable("c", "clock", 0)),
		`the kind of type "array" is not supported`:        good.declaring(variable("c", obj{"kind": "array", "base": "int"}, 0)),
		`the real variable "c" is not supported`:           good.declaring(variable("c", "real", 0)),
		`the name "x" is declared twice`:                   good.declaring(variable("x", "int", 0)),
		`the operator "sin" is not supported`:              assigning(op("sin", 1)),
		`the constant "π" is not supported`:                assigning(obj{"constant": "π"}),
		`sampling from a distribution is not supported`:    assigning(obj{"distribution": "Bernoulli"}),
		`unknown variable or constant "xx"`:                assigning("xx"),
		`an operation needs the key "right"`:               assigning(obj{"op": "+", "left": 1}),
		`the new value of x must be of type int, not`:      assigning(0.5),
		`sets x to 10, outside its range [0..9], in state`: assigning(10),
		`sets n to -1, outside its range [0..`:             mdp(once(to(1, set("n", -1)))).declaring(variable("n", obj{"kind": "bounded", "base": "int", "lower-bound": 0}, 0)),
		`division by zero, in state x=0`:                   assigning(op("floor", op("/", 1, "x"))),
		`give one with --const N=`:                         assigning("N").with("constants", list{obj{"name": "N", "type": "int"}}),
		`the constant "N" is above the upper bound`:        good.with("constants", list{obj{"name": "N", "type": upTo(3), "value": 4}}),
		`the parameter "n" must be of type int`:            assigning(call("f", true)).with("functions", list{function("f", "int", "n", "n")}),
		`too few arguments`:                                assigning(call("f")).with("functions", list{function("f", "int", "n", "n")}),
		`the function "f" calls itself more than 100 deep`: assigning(call("f")).with("functions", list{function("f", "int", call("f"))}),
		`a rate on an edge is not supported`:               mdp(automaton("a", edge(true, to(1)).with("rate", obj{"exp": 2}))),
		`unknown key "gaurd" in an edge`:                   mdp(automaton("a", edge(true, to(1)).with("gaurd", true))),
		`unknown action "stop"`:                            mdp(automaton("a", edge(true, to(1)).with("action", "stop"))),
		`"destinations" must not be empty`:                 mdp(once()),
		`unknown location "m"`:                             mdp(once(to(1).with("location", "m"))),
		`sets x twice at the index 0`:                      mdp(once(to(1, set("x", 1), set("x", 2)))),
		`both set the global variable x`:                   mdp(writer("a", 1), writer("b", 2)),
		`two automata give t different values at once`:     mdp(flag("a", true), flag("b", false)).declaring(transient("t", "bool", false)),
		`x is not transient`:                               mdp(automaton("a").setting(set("x", 1))),
	} {
		_, err := tryLoad(t, m, formats.Options{})
		require.ErrorContains(t, err, want)
		assert.Regexp(t, `^<stdin>:\d+:\d+: `, err.Error())
		if strings.Contains(want, "not supported") {
			assert.ErrorIs(t, err, model.ErrUnsupported)
		}
	}
	_, err := formats.Load(t.Context(), "-", formats.Options{Stdin: strings.NewReader("{\"jani-version\": 1,\n \"name\": \"é\", \"type\": \"ma\"}")})
	assert.ErrorContains(t, err, "<stdin>:2:23: ")
}

func TestLimits(t *testing.T) {
	deep := any(true)
	for range 2000 {
		deep = op("∧", deep, op("<", "x", 5))
	}
	text, err := json.Marshal(mdp(automaton("a", edge(deep, to(1, set("x", op("+", "x", 1)))))))
	require.NoError(t, err)
	m, err := formats.Load(t.Context(), "-", formats.Options{Stdin: bytes.NewReader(text)})
	require.NoError(t, err)
	assert.Equal(t, 6, m.Game.NumStates())

	var doubling, passing list
	for i := range 100 {
		doubling = append(doubling, set("x", op("+", "x", "x")).with("index", i))
	}
	for i := range 20 {
		e := edge(true, to(1, set("x", "x").with("index", i))).with("action", "go")
		passing = append(passing, automaton(fmt.Sprint("a", i), e, e))
	}
	endless := mdp(automaton("a", edge(true, to(1, set("n", op("+", "n", 1)))))).declaring(variable("n", "int", 0))
	forking := function("f", "int", op("+", call("f", op("+", "n", 1)), call("f", op("+", "n", 2))), "n")
	for want, m := range map[string]obj{
		"more than 1000 states": endless, "operators": mdp(once(to(1, doubling...))), "combinations of destinations": mdp(passing...),
		"less recursion": mdp(once(to(1, set("x", call("f", "x"))))).with("functions", list{forking}),
	} {
		_, err := tryLoad(t, m, formats.Options{MaxStates: 1000})
		require.ErrorIs(t, err, model.ErrLimit)
		assert.ErrorContains(t, err, want)
	}
}
