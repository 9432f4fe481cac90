package prism

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// command is a guarded command of one module, compiled.
type command struct {
	at      position
	number  int
	slot    *slot
	guard   []*term // conjuncts
	updates []update
	globals []int // the global variables that it writes

	varies  bool // whether its probabilities depend on the state
	weighed bool // whether the updates hold probabilities that were found to sum to 1

	// Its outcomes in one state, as a range of explorer.outcomes.
	state      model.State
	first, end int
}

type update struct {
	probability *term
	value       rational.Number // the latest probability
	weight      model.ProbabilityID
	patches     []patch
	assignments []assignment // those that depend on the state, or are out of range
}

// patch clears, in one word of a state, the fields that an update writes, and sets the constant ones.
type patch struct {
	word       int
	clear, set uint64
}

type assignment struct {
	at       position
	variable *variable
	value    wordCode
}

func (p *program) addCommand(m *module, syntax commandSyntax) {
	action := m.resolver.rename(syntax.action)
	if m.slots[action] == nil {
		m.slots[action] = &slot{module: m, number: len(p.commands)}
	}
	c := &command{at: syntax.at, number: len(p.commands), slot: m.slots[action], state: -1}
	c.guard = m.resolver.typed(syntax.guard, boolType, "a guard").conjuncts(nil)
	for _, u := range syntax.updates {
		c.updates = append(c.updates, p.compileUpdate(c, u))
	}
	p.commands = append(p.commands, c)
}

func (p *program) compileUpdate(c *command, syntax updateSyntax) update {
	m := c.slot.module
	u := update{probability: literal(c.at, intType, rational.One())}
	if syntax.probability != nil {
		u.probability = m.resolver.typed(syntax.probability, doubleType, "a probability")
		c.varies = c.varies || u.probability.reads != readsNothing
	}
	var written []int
	for _, a := range syntax.assignments {
		target := p.target(m, a.variable)
		v := &p.variables[target.reads]
		if slices.Contains(written, target.reads) {
			fail(a.variable.at, "the update sets %s twice", v.Name)
		}
		written = append(written, target.reads)
		if v.module == nil && !slices.Contains(c.globals, target.reads) {
			c.globals = append(c.globals, target.reads)
		}
		if value := m.resolver.typed(a.value, target.kind, "the new value of "+v.Name); value != target {
			u.assign(a.variable.at, v, value)
		}
	}
	return u
}

// target returns the variable that a module may write under a name.
func (p *program) target(m *module, name token) *term {
	name.text = m.resolver.rename(name.text)
	s := p.resolver.symbols[name.text]
	if s == nil || s.kind != variableSymbol {
		known := map[string]bool{}
		for _, v := range p.variables {
			known[v.Name] = true
		}
		failUnknown(name, "variable", known)
	}
	if owner := p.variables[s.term.reads].module; owner != nil && owner != m {
		fail(name.at, "the module %v cannot set %s, which belongs to the module %v", m.name, name.text, owner.name)
	}
	return s.term
}

func (u *update) assign(at position, v *variable, value *term) {
	place := slices.IndexFunc(u.patches, func(p patch) bool { return p.word == v.word })
	if place < 0 {
		place, u.patches = len(u.patches), append(u.patches, patch{word: v.word})
	}
	u.patches[place].clear |= v.mask << v.shift
	if constant, fits := value.value.Int64(); value.op == opLiteral && fits && v.allows(constant) {
		u.patches[place].set |= v.field(constant)
	} else {
		u.assignments = append(u.assignments, assignment{at, v, value.word()})
	}
}

// weigh evaluates the probabilities of the updates, and checks that they are a distribution.
func (c *command) weigh(values []int64, weights *weights) {
	same := c.weighed
	for i := range c.updates {
		u := &c.updates[i]
		value := u.probability.exact()(values)
		if value.Sign() < 0 {
			fail(c.at, "the probability %s is negative", value.Short())
		}
		if !c.weighed || !value.Equal(u.value) {
			u.value, u.weight, same = value, weights.probability(value), false
		}
	}
	if same {
		return
	}
	var sum rational.Number
	for i := range c.updates {
		sum = sum.Add(c.updates[i].value)
	}
	if !sum.IsOne() {
		hint := ""
		if sum.Sub(rational.One()).Abs().Cmp(rational.New(1, 1000)) <= 0 {
			hint = " (numbers are exact: write a third as 1/3)"
		}
		fail(c.at, "the probabilities sum to %s, not 1%s", sum.Short(), hint)
	}
	c.weighed = true
}

// apply writes into flips, which starts as zero, the bits of the state that the update changes.
func (u *update) apply(state []uint64, values []int64, flips []uint64) {
	for _, p := range u.patches {
		flips[p.word] = state[p.word]&p.clear ^ p.set
	}
	for i := range u.assignments {
		a := &u.assignments[i]
		value := a.value(values)
		if !a.variable.allows(value) {
			a.failRange(value)
		}
		flips[a.variable.word] ^= a.variable.field(value)
	}
}

func (a *assignment) failRange(value int64) {
	v := a.variable
	if v.unbounded {
		failLimit(a.at, "the update sets %s to %d, but a variable of type int has 32 bits", v.Name, value)
	}
	fail(a.at, "the update sets %s to %d, outside its range [%d..%d]", v.Name, value, v.Low, v.High)
}
