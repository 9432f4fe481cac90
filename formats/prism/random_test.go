package prism_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// A random model has three modules with two variables each. It is made as text and as closures at once;
// the closures are run by the definition, without tables, packing or sharing.
type (
	valuation [6]int

	randomCommand struct {
		action   string
		guard    []func(valuation) bool
		branches []randomBranch
	}

	randomBranch struct {
		probability func(valuation) *big.Rat
		update      func(old valuation, next *valuation)
	}

	randomModel struct {
		random  *rand.Rand
		text    strings.Builder
		modules [3][]randomCommand
	}
)

const randomValues = 3

func newRandomModel(seed uint64, commands int) *randomModel {
	m := &randomModel{random: rand.New(rand.NewPCG(seed, 0))}
	for module := range m.modules {
		fmt.Fprintf(&m.text, "module m%d\n", module)
		for _, v := range []int{2 * module, 2*module + 1} {
			// A wide range makes states of several words, and rules out a table.
			fmt.Fprintf(&m.text, "v%d : [%d..%d] init 0;\n", v, -m.random.IntN(3), []int{2, 9, 1 << 40}[m.random.IntN(3)])
		}
		for range commands {
			m.modules[module] = append(m.modules[module], m.command(module, 1+commands/25))
		}
		m.text.WriteString("endmodule\n")
	}
	return m
}

func (m *randomModel) command(module, conjuncts int) randomCommand {
	c := randomCommand{action: []string{"", "", "a", "b"}[m.random.IntN(4)]}
	fmt.Fprintf(&m.text, "[%s] true", c.action)
	for range m.random.IntN(2) + conjuncts {
		c.guard = append(c.guard, m.conjunct())
	}
	m.text.WriteString(" -> ")
	add := func(text string, probability func(valuation) *big.Rat) {
		m.text.WriteString(text + ":")
		c.branches = append(c.branches, randomBranch{probability, m.update(module)})
	}
	if i := m.random.IntN(9); i < len(valuation{}) {
		add(fmt.Sprintf("v%d/3", i), func(v valuation) *big.Rat { return big.NewRat(int64(v[i]), 3) })
		add(fmt.Sprintf(" + 1-v%d/3", i), func(v valuation) *big.Rat { return big.NewRat(int64(3-v[i]), 3) })
	} else {
		add("1", func(valuation) *big.Rat { return big.NewRat(1, 1) })
	}
	m.text.WriteString(";\n")
	return c
}

func (m *randomModel) conjunct() func(valuation) bool {
	i, j, k := m.random.IntN(6), m.random.IntN(6), m.random.IntN(randomValues)
	switch m.random.IntN(6) {
	case 0:
		fmt.Fprintf(&m.text, " & v%d>=%d", i, k)
		return func(v valuation) bool { return v[i] >= k }
	case 1:
		fmt.Fprintf(&m.text, " & (v%d<v%d | v%[1]d=%[3]d)", i, j, k)
		return func(v valuation) bool { return v[i] < v[j] || v[i] == k }
	case 2:
		fmt.Fprintf(&m.text, " & v%d!=0 & 2/v%[1]d>%d", i, k)
		return func(v valuation) bool { return v[i] != 0 && 2 > k*v[i] }
	}
	fmt.Fprintf(&m.text, " & v%d=%d", i, k)
	return func(v valuation) bool { return v[i] == k }
}

func (m *randomModel) update(module int) func(valuation, *valuation) {
	own, source, k := 2*module+m.random.IntN(2), m.random.IntN(6), m.random.IntN(randomValues)
	if m.random.IntN(2) == 0 {
		fmt.Fprintf(&m.text, "(v%d'=mod(v%d+1,%d))", own, source, randomValues)
		return func(old valuation, next *valuation) { next[own] = (old[source] + 1) % randomValues }
	}
	fmt.Fprintf(&m.text, "(v%d'=%d) & (v%d'=v%d)", own, k, own^1, source)
	return func(old valuation, next *valuation) { next[own], next[own^1] = k, old[source] }
}

// choices returns the sets of commands that can move together under an action.
func (m *randomModel) choices(v valuation, action string) (choices [][]randomCommand) {
	started := false
	for _, commands := range m.modules {
		var enabled [][]randomCommand
		has := false
		for _, c := range commands {
			has = has || c.action == action
			if c.action == action && !slices.ContainsFunc(c.guard, func(holds func(valuation) bool) bool { return !holds(v) }) {
				enabled = append(enabled, []randomCommand{c})
			}
		}
		if action == "" || !started || !has {
			choices, started = append(choices, enabled...), started || has
			continue
		}
		var joint [][]randomCommand
		for _, earlier := range choices {
			for _, own := range enabled {
				joint = append(joint, slices.Concat(earlier, own))
			}
		}
		choices = joint
	}
	return choices
}

func (v valuation) String() string {
	return fmt.Sprintf("v0=%d,v1=%d,v2=%d,v3=%d,v4=%d,v5=%d", v[0], v[1], v[2], v[3], v[4], v[5])
}

func outcomesOf(v valuation, commands []randomCommand) (outcomes []string) {
	spread := map[valuation]*big.Rat{v: big.NewRat(1, 1)}
	for _, c := range commands {
		further := map[valuation]*big.Rat{}
		for partial, p := range spread {
			for _, branch := range c.branches {
				next, q := partial, new(big.Rat).Mul(p, branch.probability(v))
				if branch.update(v, &next); further[next] != nil {
					q.Add(q, further[next])
				}
				further[next] = q
			}
		}
		spread = further
	}
	for next, p := range spread {
		if p.Sign() > 0 {
			outcomes = append(outcomes, p.RatString()+" "+next.String())
		}
	}
	return outcomes
}

func TestRandomModelsFollowTheDefinition(t *testing.T) {
	states := 0
	for seed := range uint64(40) {
		m := newRandomModel(seed, []int{4, 8, 12, 100}[seed%4])
		game, _ := build(t, m.text.String(), prism.Options{})
		require.Equal(t, valuation{}.String(), game.Name(0))
		for s := range model.State(game.NumStates()) {
			var v valuation
			for i := range v {
				v[i] = int(game.Value(s, i))
			}
			var wanted []string
			for _, action := range []string{"", "a", "b"} {
				for _, commands := range m.choices(v, action) {
					wanted = append(wanted, row(action, outcomesOf(v, commands)))
				}
			}
			if wanted == nil {
				wanted = []string{": 1 " + v.String()}
			}
			require.Equal(t, slices.Sorted(slices.Values(wanted)), slices.Sorted(slices.Values(moves(game, s))), "seed %d, state %v", seed, v)
		}
		states += game.NumStates()
	}
	require.Greater(t, states, 3000, "the models must not be trivial")
}
