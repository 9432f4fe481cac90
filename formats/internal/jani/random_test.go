package jani_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// randomNetwork has three automata that pass values, for an interpreter that follows the specification
// step by step. Automaton i writes the variable writable[(i+index)%4] only, so that no writes collide.
type randomNetwork [3][]randomEdge

type randomEdge struct {
	action       string
	from         int
	read         string // it is enabled unless this is 2
	destinations []randomDestination
}

type randomDestination struct {
	to          int
	assignments []randomAssignment
}

// randomAssignment is target := (left + 2·right + 1) mod 3.
type randomAssignment struct {
	target, left, right string
	index               int
}

var (
	writable = []string{"x", "t", "y", "u"} // t and u are transient, and start at 1 and 0; location 1 of the first automaton sets t to y
	vectors  = [][3]string{{"go", "go", "go"}, {"go", "", "hop"}, {"", "hop", ""}}
)

func newRandomNetwork(seed uint64) (n randomNetwork) {
	random := rand.New(rand.NewPCG(seed, 0))
	name := func() string { return writable[random.IntN(4)] }
	for i := range n {
		for range 6 {
			e := randomEdge{action: []string{"", "go", "go", "hop"}[random.IntN(4)], from: random.IntN(2), read: name()}
			for range 1 + random.IntN(2) {
				d := randomDestination{to: random.IntN(2)}
				for _, index := range random.Perm(3) {
					if random.IntN(2+int(seed%5)) == 0 {
						d.assignments = append(d.assignments, randomAssignment{writable[(i+index)%4], name(), name(), index - 1})
					}
				}
				e.destinations = append(e.destinations, d)
			}
			n[i] = append(n[i], e)
		}
	}
	return n
}

func (n randomNetwork) jani() obj {
	locations := []string{"l", "m"}
	var automata, syncs list
	for i, edges := range n {
		var written list
		for _, e := range edges {
			var destinations list
			for _, d := range e.destinations {
				var assignments list
				for _, a := range d.assignments {
					assignments = append(assignments, set(a.target, op("%", op("+", a.left, op("+", op("*", 2, a.right), 1)), 3)).with("index", a.index))
				}
				destinations = append(destinations, to(op("/", 1, len(e.destinations)), assignments...).with("location", locations[d.to]))
			}
			o := edge(op("≠", e.read, 2), destinations...).with("location", locations[e.from])
			if e.action != "" {
				o["action"] = e.action
			}
			written = append(written, o)
		}
		second := obj{"name": "m"}
		if i == 0 {
			second["transient-values"] = list{set("t", "y")}
		}
		automata = append(automata, automaton(fmt.Sprint("a", i), written...).with("locations", list{obj{"name": "l"}, second}))
	}
	for _, vector := range vectors {
		entries := make(list, 3)
		for i, action := range vector {
			if action != "" {
				entries[i] = action
			}
		}
		syncs = append(syncs, obj{"synchronise": entries, "result": "go"})
	}
	m := mdp(automata...).declaring(variable("y", upTo(2), 0), transient("t", "int", 1), transient("u", upTo(2), 0))
	reward := expected(op("+", op("*", "t", "x"), "u"), "steps", "exit").with("step-instant", 1)
	return m.with("actions", list{obj{"name": "go"}, obj{"name": "hop"}}, "system", m["system"].(obj).with("syncs", syncs),
		"properties", list{obj{"name": "p", "expression": reward}})
}

type valuation map[string]int

func location(i int) string { return fmt.Sprintf("a%d_location", i) }

func (v valuation) reward() rational.Number { return rational.Int(int64(v["t"]*v["x"] + v["u"])) }

// moves returns what the function of that name must give.
func (n randomNetwork) moves(state valuation) (lines []string) {
	if state["t"], state["u"] = 1, 0; state[location(0)] == 1 {
		state["t"] = state["y"]
	}
	var choose func(action string, wanted map[int]string, i int, picked map[int]randomEdge)
	choose = func(action string, wanted map[int]string, i int, picked map[int]randomEdge) {
		if _, takesPart := wanted[i]; i == len(n) {
			lines = append(lines, action+": "+step(state, picked))
		} else if !takesPart {
			choose(action, wanted, i+1, picked)
		} else {
			for _, e := range n[i] {
				if picked[i] = e; e.action == wanted[i] && e.from == state[location(i)] && state[e.read] != 2 {
					choose(action, wanted, i+1, picked)
				}
			}
		}
	}
	for i, vector := range vectors {
		wanted := maps.Collect(slices.All(vector[:]))
		maps.DeleteFunc(wanted, func(_ int, action string) bool { return action == "" })
		choose("go", wanted, 0, map[int]randomEdge{})
		choose("", map[int]string{i: ""}, 0, map[int]randomEdge{})
	}
	slices.Sort(lines)
	return lines
}

func step(state valuation, picked map[int]randomEdge) string {
	count := 1
	for _, e := range picked {
		count *= len(e.destinations)
	}
	share, row := rational.New(1, int64(count)), map[string]rational.Number{}
	var earned rational.Number
	for code := range count {
		v := maps.Clone(state)
		v["t"], v["u"] = 1, 0
		var assignments []randomAssignment
		for _, i := range slices.Sorted(maps.Keys(picked)) {
			all := picked[i].destinations
			d := all[code%len(all)]
			code, v[location(i)], assignments = code/len(all), d.to, append(assignments, d.assignments...)
		}
		for index := -1; index <= 1; index++ {
			before := maps.Clone(v)
			for _, a := range assignments {
				if a.index == index {
					v[a.target] = (before[a.left] + 2*before[a.right] + 1) % 3
				}
			}
		}
		name := fmt.Sprintf("x=%d,y=%d,a0_location=%d,a1_location=%d,a2_location=%d", v["x"], v["y"], v[location(0)], v[location(1)], v[location(2)])
		row[name], earned = row[name].Add(share), earned.Add(share.Mul(v.reward()))
	}
	var outcomes []string
	for name, p := range row {
		outcomes = append(outcomes, p.String()+" "+name)
	}
	slices.Sort(outcomes)
	return fmt.Sprint(strings.Join(outcomes, " + "), " earns ", state.reward(), "+", earned)
}

func TestRandomNetworksAgreeWithAnInterpreter(t *testing.T) {
	compared := 0
	for seed := range uint64(60) {
		n := newRandomNetwork(seed)
		m := load(t, n.jani(), formats.Options{Property: "p"})
		q, err := m.Query()
		require.NoError(t, err)
		deadlocks, _ := m.Game.Label("deadlock")
		for s := range model.State(m.Game.NumStates()) {
			state := valuation{}
			for i, v := range m.Game.Variables() {
				state[v.Name] = int(m.Game.Value(s, i))
			}
			want := n.moves(state)
			if require.Equal(t, want == nil, deadlocks.Has(s)); want != nil {
				require.Equal(t, want, moves(m.Game, s, q.Reward.Rewards), "seed %d, state %s", seed, m.Game.Name(s))
				compared++
			}
		}
	}
	require.Greater(t, compared, 1000)
}
