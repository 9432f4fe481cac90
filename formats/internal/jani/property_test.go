package jani_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

// asking is a count from 0 to 9 with the property p. A step earns r=2 and s=3, and a state s=x.
func asking(values any) obj {
	a := automaton("a", edge(op("<", "x", 9), to(1, set("x", op("+", "x", 1)), set("r", 2), set("s", 3)))).
		setting(set("end", op("=", "x", 9)), set("s", "x"))
	return mdp(a).declaring(transient("end", "bool", false), transient("r", "real", 0), transient("s", "int", 0), variable("F", "bool", true)).with(
		"constants", list{obj{"name": "K", "type": "int", "value": 4}}, "functions", list{function("f", "bool", op("<", "n", 5), "n")},
		"properties", list{obj{"name": "p", "expression": obj{"op": "filter", "fun": "max", "states": op("initial"), "values": values}}})
}

func rewardBound(reward any, bounds obj) obj {
	return obj{"exp": reward, "accumulate": list{"steps"}, "bounds": bounds}
}

func expected(reward any, when ...any) obj {
	return op("Emin", reward).with("accumulate", append(list{}, when...))
}

func TestPropertiesInPRISMSyntax(t *testing.T) {
	reach := op("Pmax", op("F", "end"))
	for want, values := range map[string]obj{
		`Pmax=? [F "end"]`:                  op("Pmax", op("U", true, "end")),
		`Pmin=? [G (!"deadlock" | "init")]`: op("Pmin", op("G", op("∨", op("¬", op("deadlock")), op("initial")))),
		`Pmax=? [(F) W (x-(1-s)*2>K)]`:      op("Pmax", op("W", "F", op(">", op("-", "x", op("*", op("-", 1, "s"), 2)), "K"))),
		`Pmax=? [f R>=2 "end"]`:             op("Pmax", op("R", call("f", "x"), "end").with("step-bounds", obj{"lower": 2})),
		`Pmax=? [F<(K) "end"]`:              op("Pmax", op("F", "end").with("step-bounds", obj{"upper": "K", "upper-exclusive": true})),
		`Pmax=? [F{"r"}<=3 "end"]`:          op("Pmax", op("F", "end").with("reward-bounds", list{rewardBound("r", obj{"upper": 3})})),
		`Pmax=? [F^{steps>=1,rew{"s on steps"}>0.5,rew{"s on steps"}<=3} "end"]`: op("Pmax", op("F", "end").with("step-bounds", obj{"lower": 1},
			"reward-bounds", list{rewardBound("s", obj{"lower": 0.5, "lower-exclusive": true, "upper": 3})})),
		`Pmax=? [(F "end") & (G (F))]`:  op("Pmax", op("∧", op("F", "end"), op("G", "F"))),
		`P>0.5 [F "end"]`:               op("<", 0.5, reach),
		`P>=1 [F "end"]`:                op("=", reach, 1),
		`Tmin=? [F "end"]`:              expected(1, "steps").with("reach", "end"),
		`R{"r"}<=(K/2) [F "end"]`:       op("≤", expected("r", "steps").with("reach", "end"), op("/", "K", 2)),
		`R{"s"}min=? [C<=3]`:            expected("s", "steps", "exit").with("step-instant", 3),
		`R{"x*x on exit"}min=? [I=(K)]`: expected(op("*", "x", "x")).with("step-instant", "K"),
	} {
		m := load(t, asking(values), formats.Options{Property: "p"})
		assert.Equal(t, want, m.PropertyText())
		again := load(t, asking(values), formats.Options{Property: want}) // as a certificate is checked
		_, asQuery := again.Query()
		_, asObjective := again.Objective()
		assert.True(t, asQuery == nil || asObjective == nil, "%v; %v", asQuery, asObjective)
	}
}

func TestAccumulation(t *testing.T) {
	for want, e := range map[string]obj{
		"0+3":  expected("s", "steps"),
		"1+0":  expected("s", "exit"),
		"1+3":  expected("s", "exit", "steps", "time"),
		"0+0":  expected("s", "time"),
		"0+2":  expected("x", "steps"), // after the assignments
		"6+11": expected(op("+", op("*", op("max", "r", 1), "s"), 5), "steps", "exit"),
	} {
		warned := false
		m := load(t, asking(e.with("reach", "end")), formats.Options{Property: "p", Notice: func(line string) {
			warned = warned || strings.Contains(line, "no time passes")
		}})
		assert.Equal(t, slices.Contains(e["accumulate"].(list), "time"), warned)
		q, err := m.Query()
		require.NoError(t, err)
		assert.Equal(t, []string{": 1 x=2,F=true earns " + want}, moves(m.Game, 1, q.Reward.Rewards))
	}
}

func TestOtherPropertiesAreRefusedByName(t *testing.T) {
	reach := op("Pmax", op("F", "end"))
	for want, values := range map[string]any{
		"a long-run average (Smax)":        op("Smax", "end"),
		"a path quantifier (∃)":            op("∃", op("F", "end")),
		"a bound on time":                  op("Pmax", op("F", "end").with("time-bounds", obj{"upper": 1})),
		"Pmax inside an expression":        op("-", 1, reach),
		"equality with a value":            op("=", reach, 0.5),
		"total reward":                     expected("r", "steps"),
		`without "accumulate"`:             expected("r").with("reach", "end"),
		`with "reward-instants"`:           expected("r", "steps").with("reward-instants", list{}),
		"a property without a probability": "end",
	} {
		load(t, asking(values), formats.Options{})
		_, err := tryLoad(t, asking(values), formats.Options{Property: "p"})
		require.ErrorIs(t, err, model.ErrUnsupported)
		assert.ErrorContains(t, err, want)
		assert.Regexp(t, `^<stdin>:\d+:\d+: `, err.Error())
	}
	_, err := tryLoad(t, asking(reach), formats.Options{Property: "q"})
	assert.ErrorContains(t, err, `no property is named "q"`)
}

// The same condition is a transient variable, which is never printed, and the goal of a property.
func TestPrintingKeepsTheMeaning(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(names ...string) string { return names[random.IntN(len(names))] }
	var number, truth func(depth int) any
	number = func(depth int) any {
		if depth == 0 {
			return list{"x", "x", -2, 3, -0.5, "K"}[random.IntN(6)]
		}
		return list{
			op(pick("+", "-", "-", "*", "min"), number(depth-1), number(random.IntN(depth))), op("-", number(0), number(depth-1)),
			op(pick("abs", "sgn", "trc", "ceil"), number(depth-1)), op("ite", truth(depth-1), number(depth-1), number(0)),
			op("/", number(depth-1), op("pow", 2, op("-", "x", 4))),
		}[random.IntN(5)]
	}
	truth = func(depth int) any {
		if depth == 0 {
			return op(pick("<", "≥", "≠"), "x", random.IntN(9))
		}
		return list{
			op(pick("∧", "∨", "⇒", "=", "≠"), truth(depth-1), truth(depth-1)), op("¬", truth(depth-1)),
			op(pick("<", "≤", ">"), number(depth-1), number(depth-1)), op("ite", truth(depth-1), truth(depth-1), truth(0)),
		}[random.IntN(4)]
	}
	for range 150 {
		condition := truth(3)
		o := asking(op("Pmax", op("F", condition))).declaring(transient("t", "bool", false))
		o = o.with("automata", list{o["automata"].(list)[0].(obj).setting(set("t", condition))})
		m := load(t, o, formats.Options{Property: "p"})
		q, err := m.Query()
		require.NoError(t, err)
		want, err := m.Game.Label("t")
		require.NoError(t, err)
		for s := range model.State(m.Game.NumStates()) {
			require.Equal(t, want.Has(s), q.Path.Won.Has(s), fmt.Sprint(m.PropertyText(), " in ", m.Game.Name(s)))
		}
	}
}
