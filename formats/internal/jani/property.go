package jani

import (
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// Property is a property of the file.
type Property struct {
	Name  string
	At    expr.Position
	Text  string // in PRISM's syntax, over the symbols, the labels and the reward structures
	Timed bool   // it accumulates over time, of which none passes
	Err   error  // why it has no text
}

func (m *Model) readProperties() {
	taken := map[string]bool{}
	for v := range m.root.items("properties") {
		o := asObject(v, "a property", "name", "expression")
		declare(taken, o.need("name"), "property", true)
		p := Property{Name: o.need("name").Text(), At: m.at(v)}
		p.Err = source.Catch(func() { p.Text = m.question(unfiltered(o.need("expression"))) })
		p.Timed, m.timed = m.timed, false
		m.Properties = append(m.Properties, p)
	}
}

// unfiltered returns what a filter asks of the one initial state.
func unfiltered(v value) value {
	const instead = "a property asks for the value of the initial state"
	if v.Get("op").Text() != "filter" {
		return v
	}
	o := asObject(v, "a filter", "op", "fun", "values", "states")
	if fun := o.need("fun"); !slices.Contains([]string{"values", "min", "max", "sum", "avg", "∀", "∃"}, fun.Text()) {
		refuse(fun, "the filter "+source.Quote(fun.Text()), instead)
	}
	if states := o.need("states"); states.Get("op").Text() != "initial" {
		refuse(states, "a filter over other states than the initial ones", instead)
	}
	return o.need("values")
}

var mirrored = map[expr.Op]expr.Op{
	expr.OpLess: expr.OpGreater, expr.OpAtMost: expr.OpAtLeast, expr.OpGreater: expr.OpLess, expr.OpAtLeast: expr.OpAtMost, expr.OpEqual: expr.OpEqual,
}

func isQuery(v value) bool {
	return slices.Contains([]string{"Pmin", "Pmax", "Emin", "Emax"}, v.Get("op").Text())
}

// question words a query, or its comparison with a bound as an objective.
func (m *Model) question(v value) string {
	if isQuery(v) {
		operator, path := m.query(v)
		return operator + v.Get("op").Text()[1:] + "=? [" + path + "]"
	}
	relation, query, bound := binary[v.Get("op").Text()], v.Get("left"), v.Get("right")
	if isQuery(bound) {
		relation, query, bound = mirrored[relation], bound, query
	}
	if mirrored[relation] == "" || !isQuery(query) {
		m.inProperty(v) // refuses a part by its name, if it can
		refuse(v, "a property without a probability or an expected value", instead)
	}
	operator, path := m.query(query)
	limit := m.inProperty(bound)
	if relation == expr.OpEqual {
		switch extreme := operator == "P" && limit.Op == expr.OpLiteral; {
		case extreme && limit.Value.IsOne():
			relation = expr.OpAtLeast
		case extreme && limit.Value.IsZero():
			relation = expr.OpAtMost
		default:
			refuse(v, "equality with a value other than the probabilities 0 and 1", instead)
		}
	}
	return operator + string(relation) + m.printBound(limit) + " [" + path + "]"
}

const instead = "a property is Pmin, Pmax, Emin or Emax, alone or compared with a bound"

func (m *Model) inProperty(v value) *expr.Node {
	return m.expression(v, env{scope: &m.global, view: m.state, property: true})
}

func (m *Model) query(v value) (operator, path string) {
	if v.Get("op").Text()[0] == 'P' {
		return "P", m.print(m.inProperty(asObject(v, "a probability", "op", "exp").need("exp")), m.labels())
	}
	o := asObject(v, "an expected value", "op", "exp", "accumulate", "reach", "step-instant", "time-instant", "reward-instants")
	goal, instant := o.Get("reach"), o.Get("step-instant")
	exit, steps, accumulates := m.accumulation(o)
	const instead = `accumulate until "reach", or give a "step-instant"`
	for _, key := range []string{"time-instant", "reward-instants"} {
		if o.Get(key).Exists() {
			refuse(o.Get(key), `an expected value with "`+key+`"`, instead)
		}
	}
	switch {
	case goal.Exists() && instant.Exists():
		refuse(v, `an expected value with both "reach" and "step-instant"`, instead)
	case instant.Exists() && accumulates:
		path = "C<=" + m.printBound(m.inProperty(instant))
	case instant.Exists():
		exit, path = true, "I="+m.printBound(m.inProperty(instant))
	case !goal.Exists():
		refuse(v, "the total reward of an endless run", instead)
	case !accumulates:
		refuse(v, `a value at the goal, without "accumulate",`, instead)
	default:
		path = m.print(apply(m.at(goal), "F", m.inProperty(goal)), m.labels())
		if o.need("exp").Text() == "1" && m.inProperty(o.need("exp")).Op == expr.OpLiteral && exit != steps {
			return "T", path
		}
	}
	return `R{"` + m.rewardName(o.need("exp"), exit, steps) + `"}`, path
}

// accumulation reads when a reward is earned. No time passes in a chain or an MDP.
func (m *Model) accumulation(o object) (exit, steps, some bool) {
	for v := range o.items("accumulate") {
		when := find(map[string]int{"exit": 0, "steps": 1, "time": 2}, v, "accumulation")
		exit, steps, m.timed, some = exit || when == 0, steps || when == 1, m.timed || when == 2, true
	}
	return exit, steps, some
}

var otherOperators = map[string]string{
	"Smin": "a long-run average (Smin)", "Smax": "a long-run average (Smax)",
	"∀": "a path quantifier (∀)", "∃": "a path quantifier (∃)", "filter": "a filter inside a property",
}

// propertyOperation reads what only a property may hold. A temporal operator is a node whose name is
// the text of its bounds.
func (m *Model) propertyOperation(o object, e env) *expr.Node {
	at, op := m.at(o.value), o.need("op").Text()
	operands := []string{"left", "right"}
	switch {
	case e.inReward:
		refuseOperator(o)
	case op == "initial":
		return &expr.Node{Op: expr.OpLabel, At: at, Name: network.InitLabel}
	case op == "deadlock":
		return &expr.Node{Op: expr.OpLabel, At: at, Name: network.DeadlockLabel}
	case isQuery(o.value):
		refuse(o.value, op+" inside an expression", instead)
	case otherOperators[op] != "":
		refuse(o.value, otherOperators[op], instead)
	case op == "F" || op == "G":
		operands = []string{"exp"}
	case op != "U" && op != "W" && op != "R":
		refuseOperator(o)
	}
	if bounds := o.Get("time-bounds"); bounds.Exists() {
		refuse(bounds, "a bound on time", `no time passes in a chain or an MDP, so use "step-bounds"`)
	}
	o = asObject(o.value, "a path", append(operands, "op", "step-bounds", "reward-bounds")...)
	n := &expr.Node{Op: expr.Op(op), At: at, Name: m.pathBounds(o)}
	for _, key := range operands {
		n.Args = append(n.Args, m.expression(o.need(key), e))
	}
	if left := n.Args[0]; op == "U" && left.Op == expr.OpLiteral && left.Type == expr.Bool && left.Value.IsOne() {
		n.Op, n.Args = "F", n.Args[1:]
	}
	return n
}

func (m *Model) pathBounds(o object) string {
	var bounds []string
	if v := o.Get("step-bounds"); v.Exists() {
		bounds = m.interval("steps", v)
	}
	for v := range o.items("reward-bounds") {
		bound := asObject(v, "a reward bound", "exp", "accumulate", "bounds")
		bound.some("accumulate")
		exit, steps, _ := m.accumulation(bound)
		bounds = append(bounds, m.interval(`rew{"`+m.rewardName(bound.need("exp"), exit, steps)+`"}`, bound.need("bounds"))...)
	}
	switch {
	case len(bounds) == 0:
		return ""
	case len(bounds) == 1:
		return strings.TrimPrefix(strings.TrimPrefix(bounds[0], "steps"), "rew")
	}
	return "^{" + strings.Join(bounds, ",") + "}"
}

func (m *Model) interval(counter string, v value) (bounds []string) {
	o := asObject(v, "an interval", "lower", "lower-exclusive", "upper", "upper-exclusive")
	for _, side := range [][2]string{{"lower", ">"}, {"upper", "<"}} {
		limit, relation := o.Get(side[0]), side[1]
		if !o.flag(side[0] + "-exclusive") {
			relation += "="
		}
		if limit.Exists() {
			bounds = append(bounds, fmt.Sprint(counter, relation, m.printBound(m.inProperty(limit))))
		}
	}
	if len(bounds) == 0 {
		v.Failf(`an interval needs "lower" or "upper"`)
	}
	return bounds
}
