package linear

import "github.com/brink/brink/rational"

// exactLU is a factorisation in fractions, for small systems. Its entries stay short, so a solve
// takes time linear in the length of the right-hand side.
type exactLU struct {
	*pattern
	lowerValue, upperValue, inverse []rational.Number
}

func (s *System) factorExactly() *exactLU {
	p, n := s.pattern, s.size()
	f := &exactLU{p, make([]rational.Number, len(p.lower)), make([]rational.Number, len(p.upper)), make([]rational.Number, n)}
	work := make([]rational.Number, n)
	for i, row := range p.order {
		clear(work)
		for k := s.first[row]; k < s.first[row+1]; k++ {
			work[p.place[s.column[k]]] = s.table.Exact[s.weight[k]]
		}
		for k, end := p.lowerRange(i); k < end; k++ {
			pivot := int(p.lower[k])
			f.lowerValue[k] = work[pivot].Mul(f.inverse[pivot])
			for j, end := p.upperRange(pivot); j < end; j++ {
				work[p.upper[j]] = work[p.upper[j]].Add(f.lowerValue[k].Mul(f.upperValue[j]))
			}
		}
		for k, end := p.upperRange(i); k < end; k++ {
			f.upperValue[k] = work[p.upper[k]]
		}
		f.inverse[i] = rational.One().Sub(work[i]).Inv()
	}
	return f
}

func (f *exactLU) solve(b []Value) {
	var sum Sum
	substitute := func(i int, values []rational.Number, columns []int32, factor rational.Number) {
		sum.Reset()
		sum.Add(rational.One(), b[f.order[i]])
		for k, column := range columns {
			sum.Add(values[k], b[f.order[column]])
		}
		b[f.order[i]] = sum.Times(factor)
	}
	for i := range f.order {
		first, end := f.lowerRange(i)
		substitute(i, f.lowerValue[first:end], f.lower[first:end], rational.One())
	}
	for i := len(f.order) - 1; i >= 0; i-- {
		first, end := f.upperRange(i)
		substitute(i, f.upperValue[first:end], f.upper[first:end], f.inverse[i])
	}
}
