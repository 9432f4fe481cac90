package jani

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// reward is an expression with its accumulation.
type reward struct {
	network.Rewards
	exit, steps bool
	summands    []*summand
}

// summand is a part of a reward. Automata that write different summands need not be joined.
type summand struct {
	of    *reward
	in    func(*view) *expr.Node
	reads map[*declaration]bool
	idle  *expr.Node // its value in a step that assigns nothing
}

const maxRewards = 1000

func (m *Model) addReward(at expr.Position, r *reward) {
	if m.rewards = append(m.rewards, r); len(m.rewards) > maxRewards {
		expr.FailLimit(at, "the model has more than %d reward structures", maxRewards)
	}
}

// declareRewards makes a structure of each transient number.
func (m *Model) declareRewards() {
	for _, d := range m.declared {
		if d.Kind == transientSymbol && d.base != expr.Bool {
			r := &reward{Rewards: network.Rewards{Name: d.Name}, exit: true, steps: true}
			r.summands = []*summand{{of: r, in: func(in *view) *expr.Node { return m.lookUp(d.At, d, in) }}}
			m.addReward(d.At, r)
		}
	}
}

// rewardName returns the name of the structure that accumulates an expression, and adds it if it is new.
func (m *Model) rewardName(v value, exit, steps bool) string {
	name := m.print(m.expression(v, env{scope: &m.global, view: m.state, property: true, inReward: true}), nil)
	if d := m.global.names[v.Text()]; d != nil && d.Kind == transientSymbol && d.base != expr.Bool {
		if inStates, inSteps := m.mayBeSet(d); (exit || !inStates) && (steps || !inSteps) {
			return d.Name
		}
	}
	name += " on " + [2][2]string{{"time", "steps"}, {"exit", "exit and steps"}}[expr.Bit(exit)][expr.Bit(steps)]
	if !slices.ContainsFunc(m.rewards, func(r *reward) bool { return r.Name == name }) {
		r := &reward{Rewards: network.Rewards{Name: name}, exit: exit, steps: steps}
		m.addSummands(r, v)
		m.addReward(m.at(v), r)
	}
	return name
}

// mayBeSet reports whether a global transient variable may differ from zero in a state, and in a step.
func (m *Model) mayBeSet(d *declaration) (inStates, inSteps bool) {
	if n := m.expression(d.initial, m.inState(nil)); n.Op != expr.OpLiteral || !n.Value.IsZero() {
		return true, true
	}
	if m.inStates == nil {
		m.inStates, m.inSteps = map[string]bool{}, map[string]bool{}
		for automaton := range m.root.items("automata") {
			addTargets(m.inStates, automaton, "locations", "transient-values")
			addTargets(m.inSteps, automaton, "edges", "assignments")
			addTargets(m.inSteps, automaton, "edges", "destinations", "assignments")
		}
	}
	return m.inStates[d.written], m.inSteps[d.written]
}

// addTargets collects the names that are assigned to at the end of a path of lists.
func addTargets(names map[string]bool, v value, path ...string) {
	if len(path) == 0 {
		names[v.Get("ref").Text()] = true
		return
	}
	for item := range v.Get(path[0]).Items() {
		addTargets(names, item, path[1:]...)
	}
}

func (m *Model) addSummands(r *reward, v value) {
	if v.Get("op").Text() == "+" {
		m.addSummands(r, v.Get("left"))
		m.addSummands(r, v.Get("right"))
		return
	}
	r.summands = append(r.summands, &summand{of: r, in: func(in *view) *expr.Node { return m.expression(v, env{scope: &m.global, view: in}) }})
}

// attempt leaves a structure out if work on it fails, since other questions do not need it.
func (r *reward) attempt(work func()) {
	if r.Err == nil {
		r.Err = source.Catch(work)
	}
}

func (l *lowering) rewardTerm(n *expr.Node) *expr.Term {
	return l.resolver.Typed(n, expr.Double, "a reward")
}

// startRewards finds what states earn, and which variables the rewards of steps read.
func (l *lowering) startRewards(leftOut func(string, int) error) {
	for place, r := range l.rewards {
		r.Err = leftOut(r.Name, place)
		r.ByAction, r.ByUpdate = map[string][]*expr.Term{}, map[int][]*expr.Term{}
		r.attempt(func() {
			for _, s := range r.summands {
				if t := l.rewardTerm(s.in(l.state)); r.exit && !isZero(t) {
					r.States = append(r.States, t)
				}
				if r.steps {
					s.reads = map[*declaration]bool{}
					s.idle = l.share(s.in(&view{inStep: true, reads: s.reads}))
				}
				for d := range s.reads {
					l.earnedFrom[d] = append(l.earnedFrom[d], s)
				}
			}
		})
	}
}

func isZero(t *expr.Term) bool { return t.Op == expr.OpLiteral && t.Value.IsZero() }

// joinEarners joins the groups that write the variables of one summand.
func (l *lowering) joinEarners(at value, g groups) groups {
	for _, r := range l.rewards {
		if r.Err != nil || len(g) == 1 {
			continue
		}
		joined := g
		for _, s := range r.summands {
			reads := slices.Collect(maps.Keys(s.reads))
			joined = joined.join(func(writer *slot) bool {
				return slices.ContainsFunc(reads, func(d *declaration) bool { _, written := writer.writes[d]; return written })
			})
		}
		if joined.tooLarge() {
			r.Err = fmt.Errorf("%v: %w: the reward depends on more than %d combinations of destinations", l.at(at), model.ErrLimit, maxJoined)
			continue
		}
		g = joined
	}
	return g
}

// earn records by how much each update of a command changes the rewards from those of an idle step.
func (l *lowering) earn(command int, results []map[*declaration]*expr.Node) {
	for update, after := range results {
		changed := map[*summand]bool{}
		for d := range after {
			for _, s := range l.earnedFrom[d] {
				changed[s] = true
			}
		}
		for _, s := range slices.SortedFunc(maps.Keys(changed), func(x, y *summand) int { return int(x.idle.At.Column - y.idle.At.Column) }) {
			s.of.attempt(func() {
				t, terms := l.rewardTerm(s.in(&view{inStep: true, assigned: after})), s.of.ByUpdate
				if idle := l.rewardTerm(s.idle); !isZero(idle) {
					t = expr.Apply(t.At, expr.OpSubtract, t, idle)
				}
				if terms[command] == nil {
					terms[command] = slices.Repeat([]*expr.Term{l.rewardTerm(literal(t.At, expr.Int, 0))}, len(results))
				}
				if earlier := terms[command][update]; !isZero(earlier) {
					t = expr.Apply(t.At, expr.OpAdd, earlier, t)
				}
				terms[command][update] = t
			})
		}
	}
}

// finishRewards lets every move earn the reward of an idle step too.
func (l *lowering) finishRewards() {
	for _, r := range l.rewards {
		var idle []*expr.Term
		r.attempt(func() {
			for _, s := range r.summands {
				if r.steps {
					idle = append(idle, l.rewardTerm(s.idle))
				}
			}
		})
		if idle = slices.DeleteFunc(idle, isZero); len(idle) > 0 {
			for _, sync := range l.Syncs {
				r.ByAction[sync.Action] = idle
			}
		}
		l.Rewards = append(l.Rewards, &r.Rewards)
	}
}
