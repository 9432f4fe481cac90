package network

import (
	"errors"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/rational"
)

// Rewards is a reward structure. What a state or a move earns is the sum of its terms.
type Rewards struct {
	Name     string
	States   []*expr.Term
	ByAction map[string][]*expr.Term
	ByUpdate map[int][]*expr.Term // by command, a term for each update; a move earns their mean
	// Err says why the structure is left out of the game. [Network.Build] sets it if a term has a fault,
	// which should not keep the model from answering other questions.
	Err error
}

// earnings is a reward structure, compiled.
type earnings struct {
	*Rewards
	ofState          []expr.ExactCode
	bySync, byUpdate [][]expr.ExactCode
}

// rewardFault is a fault in a term of a reward structure.
type rewardFault struct {
	error
	in *Rewards
}

func (p *program) compileRewards(r *Rewards) earnings {
	compile := func(terms []*expr.Term) (codes []expr.ExactCode) {
		for _, t := range terms {
			codes = append(codes, t.Exact())
		}
		return codes
	}
	compiled := earnings{Rewards: r, ofState: compile(r.States)}
	byAction := map[string][]expr.ExactCode{}
	for action, terms := range r.ByAction {
		byAction[action] = compile(terms)
	}
	for _, sync := range p.network.Syncs {
		compiled.bySync = append(compiled.bySync, byAction[sync.Action])
	}
	if len(r.ByUpdate) > 0 {
		compiled.byUpdate = make([][]expr.ExactCode, len(p.commands))
	}
	for c, terms := range r.ByUpdate {
		compiled.byUpdate[c] = compile(terms)
	}
	return compiled
}

// earn appends to the batch what each structure gives the current state, for the synchronisation -1,
// or else the move of the picked commands.
func (e *expander) earn(sync int) {
	for i := range e.rewards {
		r := &e.rewards[i]
		e.earning = r.Rewards
		var sum rational.Number
		if sync < 0 {
			sum = e.total(sum, r.ofState)
		} else if sum = e.total(sum, r.bySync[sync]); r.byUpdate != nil {
			for place, slot := range e.network.Syncs[sync].Slots {
				if c := e.bySlot[slot][e.picks[place]]; r.byUpdate[c] != nil {
					sum = sum.Add(e.mean(i, r.byUpdate[c], e.runs[c].latest))
				}
			}
		}
		e.batch.earned = append(e.batch.earned, sum)
	}
	e.earning = nil
}

func (e *expander) total(sum rational.Number, codes []expr.ExactCode) rational.Number {
	for _, code := range codes {
		if x := code(e.values); !x.IsZero() {
			sum = sum.Add(x)
			expr.CheckSize(e.network.At, sum.BitLen())
		}
	}
	return sum
}

// mean returns what the possible updates of a command earn on average, in the structure at a place.
func (e *expander) mean(structure int, codes []expr.ExactCode, weights []weight) rational.Number {
	start := slices.IndexFunc(weights, func(w weight) bool { return w != impossible })
	first := codes[start](e.values)
	mean := first
	for i := start + 1; i < len(weights); i++ {
		if weights[i] == impossible {
			continue
		}
		if x := codes[i](e.values); !x.Equal(first) {
			mean = mean.Add(x.Sub(first).Mul(e.products.table.number(weights[i])))
			expr.CheckSize(e.network.At, mean.BitLen())
			e.batch.markAveraged(structure)
		}
	}
	return mean
}

func (b *batch) markAveraged(structure int) {
	if !slices.Contains(b.averaged, structure) {
		b.averaged = append(b.averaged, structure)
	}
}

// mixEarnings replaces the rewards of the last moves by their mean.
func (e *expander) mixEarnings(moves int) {
	b, width := e.batch, len(e.rewards)
	rows := b.earned[len(b.earned)-moves*width:]
	for i := range width {
		var sum rational.Number
		for at := i; at < len(rows); at += width {
			if sum = sum.Add(rows[at]); !rows[at].Equal(rows[i]) {
				b.markAveraged(i)
			}
		}
		rows[i] = sum.Div(rational.Int(int64(moves)))
	}
	b.earned = b.earned[:len(b.earned)-len(rows)+width]
}

// leaveOut marks the structure that an error blames, and reports whether there is one.
func leaveOut(err error) bool {
	fault, ok := errors.AsType[rewardFault](err)
	if ok {
		fault.in.Err = fault.error
	}
	return ok
}
