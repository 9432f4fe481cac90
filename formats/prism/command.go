package prism

import (
	"slices"
	"strconv"

	"github.com/brink/brink/rational"
)

// command is a guarded command of one module, compiled.
type command struct {
	at      position
	number  int
	slot    *slot
	guard   []*term // conjuncts
	updates []update
	globals []int    // the global variables that it writes
	reads   []uint64 // the bits of a state on which its probabilities depend; nil if there are none
}

type update struct {
	probability exactCode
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
	number   int // shared by those that give a variable the value of the same formula
}

type assignmentKey struct {
	variable *variable
	value    *term
}

func (p *program) addCommand(m *module, syntax commandSyntax) {
	action := m.resolver.rename(syntax.action)
	if m.slots[action] == nil {
		m.slots[action] = &slot{module: m, number: p.slots}
		p.slots++
	}
	c := &command{at: syntax.at, number: len(p.commands), slot: m.slots[action]}
	c.guard = m.resolver.typed(syntax.guard, boolType, "a guard").conjuncts(nil)
	for _, u := range syntax.updates {
		c.updates = append(c.updates, p.compileUpdate(c, u))
	}
	p.commands = append(p.commands, c)
}

func (p *program) compileUpdate(c *command, syntax updateSyntax) update {
	m := c.slot.module
	probability := literal(c.at, intType, rational.One())
	if syntax.probability != nil {
		probability = m.resolver.typed(syntax.probability, doubleType, "a probability")
	}
	for _, place := range probability.variables() {
		if c.reads == nil {
			c.reads = make([]uint64, p.stride)
		}
		v := &p.variables[place]
		c.reads[v.word] |= v.mask << v.shift
	}
	u := update{probability: probability.exact()}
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
			p.assign(&u, a.variable.at, v, value)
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

func (p *program) assign(u *update, at position, v *variable, value *term) {
	place := slices.IndexFunc(u.patches, func(other patch) bool { return other.word == v.word })
	if place < 0 {
		place, u.patches = len(u.patches), append(u.patches, patch{word: v.word})
	}
	u.patches[place].clear |= v.mask << v.shift
	if constant, fits := value.value.Int64(); value.op == opLiteral && fits && v.allows(constant) {
		u.patches[place].set |= v.field(constant)
		return
	}
	number, known := p.assignments[assignmentKey{v, value}]
	if !known {
		number = len(p.assignments)
		p.assignments[assignmentKey{v, value}] = number
	}
	u.assignments = append(u.assignments, assignment{at, v, value.word(), number})
}

func (a *assignment) failRange(value int64) {
	v := a.variable
	shown := strconv.FormatInt(value, 10)
	if value == tooLarge {
		shown = "a value that does not fit in 64 bits"
	}
	if v.unbounded {
		failLimit(a.at, "the update sets %s to %s, but a variable of type int has 32 bits", v.Name, shown)
	}
	fail(a.at, "the update sets %s to %s, outside its range [%d..%d]", v.Name, shown, v.Low, v.High)
}
