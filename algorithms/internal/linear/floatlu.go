package linear

import "context"

// floatLU is the factorisation of Grassmann, Taksar and Heyman: a pivot is the sum of what leaves
// the row, so nothing is subtracted and even a leak of 1e-300 keeps its relative accuracy.
type floatLU struct {
	*pattern
	lowerValue, upperValue, inverse []float64
	work                            []float64
}

func (s *System) factorInFloats(ctx context.Context, operations int64) error {
	if err := s.analyse(ctx, operations); err != nil || s.floats != nil {
		return err
	}
	p, n := s.pattern, s.size()
	f := &floatLU{p, make([]float64, len(p.lower)), make([]float64, len(p.upper)), make([]float64, n), make([]float64, n)}
	work, leak := f.work, make([]float64, n)
	for i, row := range p.order {
		for k := s.first[row]; k < s.first[row+1]; k++ {
			work[p.place[s.column[k]]] = s.table.Float[s.weight[k]]
		}
		leak[i] = s.leak[row]
		for k, end := p.lowerRange(i); k < end; k++ {
			pivot := int(p.lower[k])
			multiplier := work[pivot] * f.inverse[pivot]
			f.lowerValue[k], work[pivot] = multiplier, 0
			leak[i] += multiplier * leak[pivot]
			first, end := p.upperRange(pivot)
			values := f.upperValue[first:end]
			for j, column := range p.upper[first:end] {
				work[column] += multiplier * values[j]
			}
		}
		leaving := leak[i]
		for k, end := p.upperRange(i); k < end; k++ {
			f.upperValue[k], work[p.upper[k]] = work[p.upper[k]], 0
			leaving += f.upperValue[k]
		}
		f.inverse[i], work[i] = 1/leaving, 0
	}
	s.floats = f
	return nil
}

// solve overwrites b with the solution, using work as scratch.
func (f *floatLU) solve(b, work []float64) {
	for i, row := range f.order {
		first, end := f.lowerRange(i)
		work[i] = b[row] + dot(f.lowerValue[first:end], f.lower[first:end], work)
	}
	for i := len(f.order) - 1; i >= 0; i-- {
		first, end := f.upperRange(i)
		work[i] = f.inverse[i] * (work[i] + dot(f.upperValue[first:end], f.upper[first:end], work))
		b[f.order[i]] = work[i]
	}
}

func dot(values []float64, columns []int32, x []float64) float64 {
	var even, odd float64 // two sums, so that an addition need not wait for the last
	k := 0
	for ; k+1 < len(columns); k += 2 {
		even += values[k] * x[columns[k]]
		odd += values[k+1] * x[columns[k+1]]
	}
	if k < len(columns) {
		even += values[k] * x[columns[k]]
	}
	return even + odd
}
