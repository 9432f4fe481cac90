package network

import (
	"maps"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/expr"
)

// program is a network compiled for exploration, which only reads it.
type program struct {
	network     *Network
	layout      layout
	commands    []*command
	labels      []expr.WordCode // in the order of their names
	rewards     []earnings      // of the structures that are not left out
	noRecovery  bool
	slots       int
	leads       [][]int // by slot, the synchronisations whose first slot it is
	assignments map[assignmentKey]int
}

// command is a guarded command, compiled.
type command struct {
	at      expr.Position
	slot    int
	guard   []*expr.Term // conjuncts
	updates []update
	globals []int    // the global variables that it writes
	reads   []uint64 // the bits of a state on which its probabilities depend; nil if there are none
}

type update struct {
	probability *expr.Term // compiled
	patches     []patch
	assignments []assignment // those that depend on the state, or are out of range
}

// patch clears, in one word of a state, the fields that an update writes, and sets the constant ones.
type patch struct {
	word       int
	clear, set uint64
}

type assignment struct {
	at       expr.Position
	variable *variable
	value    expr.WordCode
	number   int // shared by those that give a variable the value of the same formula
}

type assignmentKey struct {
	variable *variable
	value    *expr.Term
}

func newProgram(n *Network) *program {
	p := &program{network: n, layout: layout{stride: 1, owners: make([][64]int32, 1)}, assignments: map[assignmentKey]int{}}
	for _, v := range n.Variables {
		p.layout.add(v.Variable)
	}
	for _, declared := range n.Commands {
		c := &command{at: declared.At, slot: declared.Slot, guard: declared.Guard.Conjuncts(nil)}
		for _, u := range declared.Updates {
			c.updates = append(c.updates, p.compileUpdate(c, u))
		}
		p.commands, p.slots = append(p.commands, c), max(p.slots, c.slot+1)
	}
	for _, sync := range n.Syncs {
		p.slots = max(p.slots, slices.Max(sync.Slots)+1)
	}
	p.leads = make([][]int, p.slots)
	for i, sync := range n.Syncs {
		p.leads[sync.Slots[0]] = append(p.leads[sync.Slots[0]], i)
	}
	for _, name := range slices.Sorted(maps.Keys(n.Labels)) {
		p.labels = append(p.labels, n.Labels[name].Word())
	}
	for _, r := range n.Rewards {
		if r.Err == nil {
			p.rewards = append(p.rewards, p.compileRewards(r))
		}
	}
	return p
}

func (p *program) compileUpdate(c *command, declared Update) update {
	for _, place := range declared.Probability.Variables() {
		if c.reads == nil {
			c.reads = make([]uint64, p.layout.stride)
		}
		v := &p.layout.variables[place]
		c.reads[v.word] |= v.mask << v.shift
	}
	declared.Probability.Exact()
	u := update{probability: declared.Probability}
	for _, a := range declared.Assignments {
		v := &p.layout.variables[a.Place]
		if p.network.Variables[a.Place].Shared && !slices.Contains(c.globals, a.Place) {
			c.globals = append(c.globals, a.Place)
		}
		if a.Value.Op != expr.OpVariable || a.Value.Reads != a.Place {
			p.assign(&u, a.At, v, a.Value)
		}
	}
	return u
}

func (p *program) assign(u *update, at expr.Position, v *variable, value *expr.Term) {
	place := slices.IndexFunc(u.patches, func(other patch) bool { return other.word == v.word })
	if place < 0 {
		place, u.patches = len(u.patches), append(u.patches, patch{word: v.word})
	}
	u.patches[place].clear |= v.mask << v.shift
	if constant, fits := value.Value.Int64(); value.Op == expr.OpLiteral && fits && v.allows(constant) {
		u.patches[place].set |= v.field(constant)
		return
	}
	number, known := p.assignments[assignmentKey{v, value}]
	if !known {
		number = len(p.assignments)
		p.assignments[assignmentKey{v, value}] = number
	}
	u.assignments = append(u.assignments, assignment{at, v, value.Word(), number})
}

func (p *program) failRange(a *assignment, value int64) {
	v := p.network.Variables[a.variable.place]
	shown := strconv.FormatInt(value, 10)
	if value == expr.TooLarge {
		shown = "a value that does not fit in 64 bits"
	}
	if v.Unbounded && int64(int32(value)) != value {
		expr.FailLimit(a.at, "the update sets %s to %s, but a variable of type int has 32 bits", v.Name, shown)
	}
	expr.Fail(a.at, "the update sets %s to %s, outside its range [%d..%d]", v.Name, shown, v.Low, v.High)
}
