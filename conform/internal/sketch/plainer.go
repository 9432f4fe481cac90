package sketch

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// simplifyQuery edits what the form [Written] adds: the query, the budget, the rewards and the labels.
func (e *editor) simplifyQuery() {
	k := e.original
	if reward := k.Query.Reward; reward != nil {
		shorter := *reward
		if shorter.Steps = max(0, reward.Steps-1); reward.Kind == model.Discounted {
			shorter.Discount = rational.New(1, 2)
		}
		e.try(func(c *Sketch) { c.Query.Reward = &shorter })
	} else {
		for _, f := range plainer(k.Query.Formula) {
			e.try(func(c *Sketch) { c.Query.Formula = f })
		}
	}
	e.simplifyNumber(func(c *Sketch) *rational.Number { return &c.Budget.Amount })
	for s, state := range k.States {
		e.simplifyNumber(func(c *Sketch) *rational.Number { return &c.States[s].Reward })
		for m := range state.Moves {
			e.simplifyNumber(func(c *Sketch) *rational.Number { return &c.States[s].Moves[m].Reward })
		}
		for i := range state.Labels {
			e.try(func(c *Sketch) { c.States[s].Labels = slices.Delete(slices.Clone(state.Labels), i, i+1) })
		}
	}
}

func (e *editor) simplifyNumber(in func(*Sketch) *rational.Number) {
	if x := *in(e.original); !x.IsZero() {
		for _, simpler := range []rational.Number{{}, rational.One(), x.Div(rational.Int(2)).Floor()} {
			e.try(func(c *Sketch) { *in(c) = simpler })
		}
	}
}

// plainer lists the formulas in which one part gives way to an operand, loses its bounds or has a lower one.
func plainer(f *model.Formula) []*model.Formula {
	result := slices.Clone(f.Operands)
	if len(f.Bounds) > 0 {
		lower := f.Within()
		lower.Bounds[len(f.Bounds)-1].Limit = f.Bounds[len(f.Bounds)-1].Limit.Div(rational.Int(2)).Floor()
		result = append(result, f.Operator.Of(f.Operands...), lower)
	}
	for i, operand := range f.Operands {
		for _, part := range plainer(operand) {
			edited := f.Operator.Of(slices.Clone(f.Operands)...).Within(f.Bounds...)
			edited.Operands[i] = part
			result = append(result, edited)
		}
	}
	return result
}

// querySize measures what simplifyQuery edits.
func (k *Sketch) querySize() int {
	size := digits(k.Budget.Amount) + formulaSize(k.Query.Formula)
	if reward := k.Query.Reward; reward != nil {
		size += int(reward.Steps) + digits(reward.Discount)
	}
	for _, s := range k.States {
		size += len(s.Labels) + digits(s.Reward)
		for _, move := range s.Moves {
			size += digits(move.Reward)
		}
	}
	return size
}

func formulaSize(f *model.Formula) int {
	if f == nil {
		return 0
	}
	size := 1
	for _, bound := range f.Bounds {
		size += 1 + digits(bound.Limit)
	}
	for _, operand := range f.Operands {
		size += formulaSize(operand)
	}
	return size
}

// digits is zero for zero, and grows with the length of a fraction.
func digits(x rational.Number) int {
	r := x.Rat()
	return r.Num().BitLen() + r.Denom().BitLen() - 1
}
