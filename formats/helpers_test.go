package formats_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

const (
	drone   = "../examples/drone.prism"
	courier = "../examples/courier.prism"
)

func content(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// write takes names and contents in turn, puts them in a new folder, and returns the path of the first.
func write(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600))
	}
	return filepath.Join(dir, files[0])
}

func load(t testing.TB, path string, options formats.Options) *formats.Model {
	t.Helper()
	m, err := formats.Load(t.Context(), path, options)
	require.NoError(t, err)
	return m
}

func constants(list string) formats.Options { return formats.Options{Constants: []string{list}} }

// noting returns options that add the notices to a list.
func noting(options formats.Options, notices *[]string) formats.Options {
	options.Notice = func(text string) { *notices = append(*notices, text) }
	return options
}

// naming is how a description refers to states.
type naming func(*model.Game, model.State) string

func byNumber(_ *model.Game, s model.State) string { return fmt.Sprint(s) }

// byValues does not depend on the order of the variables.
func byValues(g *model.Game, s model.State) string {
	var values []string
	for i, variable := range g.Variables() {
		if value := g.Value(s, i); value != model.Unset && variable.Boolean {
			values = append(values, fmt.Sprintf("%s=%t", variable.Name, value != 0))
		} else if value != model.Unset {
			values = append(values, fmt.Sprintf("%s=%d", variable.Name, value))
		}
	}
	slices.Sort(values)
	return strings.Join(values, ",")
}

// describe lists all that a game means, but for the two labels that peers add to every model.
func describe(g *model.Game, name naming) []string {
	labels := slices.DeleteFunc(g.Labels(), func(label string) bool { return label == "init" || label == "deadlock" })
	lines := []string{fmt.Sprintf("labels %q", labels)}
	for _, start := range g.Initial() {
		lines = append(lines, fmt.Sprintf("start %s %s", name(g, start.State), start.Probability))
	}
	for s := range model.State(g.NumStates()) {
		held := slices.DeleteFunc(slices.Clone(labels), func(label string) bool {
			set, _ := g.Label(label)
			return !set.Has(s)
		})
		lines = append(lines, fmt.Sprintf("%s: (%s) %q controlled=%t", name(g, s), byValues(g, s), held, g.Controlled(s)))
		for m, end := g.Moves(s); m < end; m++ {
			var outcomes []string
			for b, end := g.Branches(m); b < end; b++ {
				outcomes = append(outcomes, name(g, g.Target(b))+":"+g.Probability(b).String())
			}
			slices.Sort(outcomes)
			lines = append(lines, fmt.Sprintf("%s: %q cost %d %v", name(g, s), g.MoveName(s, m), g.Cost(m), outcomes))
		}
	}
	slices.Sort(lines)
	return lines
}

// earnings lists the rewards that are not zero, and the names of their structures.
func earnings(g *model.Game, name naming) (lines []string) {
	for i, r := range g.Rewards() {
		lines = append(lines, fmt.Sprintf("%d %q averaged=%t", i+1, r.Name(), r.Averaged()))
		for s := range model.State(g.NumStates()) {
			if !r.OfState(s).IsZero() {
				lines = append(lines, fmt.Sprintf("%d %s: %s", i+1, name(g, s), r.OfState(s)))
			}
			for m, end := g.Moves(s); m < end; m++ {
				if !r.OfMove(m).IsZero() {
					lines = append(lines, fmt.Sprintf("%d %s %s: %s", i+1, name(g, s), g.MoveName(s, m), r.OfMove(m)))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

// choices returns the first choice of a strategy in each state that has several actions.
func choices(strategy *model.Strategy, name naming) map[string]string {
	g, found := strategy.Game(), map[string]string{}
	for s := range model.State(g.NumStates()) {
		var shares []string
		for _, share := range strategy.AppendChoice(nil, model.Memory{}, s) {
			shares = append(shares, strings.TrimPrefix(share.Probability.String()+":"+g.MoveName(s, share.Move), "1:"))
		}
		if shares != nil && g.NumActions(s) > 1 {
			found[name(g, s)] = strings.Join(shares, "+")
		}
	}
	return found
}

func strategyOf(t testing.TB, m *formats.Model, path string) *model.Strategy {
	t.Helper()
	strategy, err := m.Strategy(path)
	require.NoError(t, err)
	return strategy
}

// refusal is a text with one piece replaced, and the words that its error must hold.
type refusal struct{ old, new, want string }

func (r refusal) apply(t testing.TB, text string) string {
	t.Helper()
	require.Contains(t, text, r.old)
	return strings.Replace(text, r.old, r.new, 1)
}

// requireRefusals damages the first of the files in each way.
func requireRefusals(t *testing.T, refusals []refusal, files ...string) {
	t.Helper()
	for _, r := range refusals {
		damaged := slices.Clone(files)
		damaged[1] = r.apply(t, files[1])
		path := write(t, damaged...)
		if filepath.Ext(path) == ".sta" || filepath.Ext(path) == ".lab" {
			path = filepath.Join(filepath.Dir(path), files[2])
		}
		_, err := formats.Load(t.Context(), path, formats.Options{})
		require.ErrorContains(t, err, r.want, "%q for %q", r.new, r.old)
	}
}

// The running example: "fast" reaches the goal with 1/3, "slow" and then "go" with 3/4.
const (
	smallTra = "4 5 7\n0 0 2 1/3 fast\n0 0 3 2/3 fast\n0 1 1 1 slow\n1 0 2 0.75 go\n1 0 3 .25 go\n2 0 2 1\n3 0 3 1\n"
	smallSta = "(x)\n0:(0)\n1:(1)\n2:(2)\n3:(3)\n"
	smallLab = "0=\"init\" 1=\"deadlock\" 2=\"goal\"\n0: 0\n2: 2\n"
	smallDRN = `@type: MDP
@value_type: rational
@parameters

@reward_models
time
@nr_states
4
@nr_choices
5
@model
state 0 [1] init
//[x=0]
	action fast [2]
		2 : 1/3
		3 : 2/3
	action slow [0]
		1 : 1
state 1 [1]
//[x=1]
	action go [0]
		2 : 3/4
		3 : 1/4
state 2 [0] goal
//[x=2]
	action __NOLABEL__ [0]
		2 : 1
state 3 [0]
//[x=3]
	action __NOLABEL__ [0]
		3 : 1
`
	smallJSON = `{"format": "brink-game/1", "initial": "a",
 "states": {
  "a": {"actions": {"fast": {"G": "1/3", "B": "2/3"}, "slow": "b"}, "vars": {"x": 0}},
  "b": {"actions": {"go": {"G": 0.75, "B": 0.25}}, "vars": {"x": 1}},
  "G": {"labels": ["goal"], "vars": {"x": 2}},
  "B": {"vars": {"x": 3}}}}
`
	smallPrism = `mdp // café
module m
  x : [0..3];
  [fast] x=0 -> 1/3:(x'=2) + 2/3:(x'=3);
  [slow] x=0 -> (x'=1);
  [go] x=1 -> 0.75:(x'=2) + 0.25:(x'=3);
  [] x>1 -> true;
endmodule
label "goal" = x=2;
`
)

func smallExplicit(t testing.TB) string {
	t.Helper()
	return write(t, "m.tra", smallTra, "m.sta", smallSta, "m.lab", smallLab)
}

func requireSmall(t testing.TB, path string, options formats.Options) {
	t.Helper()
	want := describe(load(t, write(t, "m.json", smallJSON), formats.Options{}).Game, byValues)
	require.Equal(t, want, describe(load(t, path, options).Game, byValues))
}
