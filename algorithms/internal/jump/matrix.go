package jump

import "math/big"

// vector holds numbers as whole multiples of a tiny unit.
type vector []*big.Int

// matrix is a list of rows, in which nil stands for zero.
type matrix []vector

// fixed is the number of binary places of a vector.
type fixed uint

func (f fixed) of(num, den *big.Int) *big.Int {
	x := new(big.Int).Lsh(num, uint(f))
	return x.Div(x, den)
}

func (f fixed) apply(m matrix, x vector) vector {
	result, term := make(vector, len(m)), new(big.Int)
	for i, row := range m {
		sum := new(big.Int)
		for j, entry := range row {
			if entry != nil {
				sum.Add(sum, term.Mul(entry, x[j]))
			}
		}
		result[i] = sum.Rsh(sum, uint(f))
	}
	return result
}

func (f fixed) square(m matrix) matrix {
	result, term := make(matrix, len(m)), new(big.Int)
	for i, row := range m {
		sums := make(vector, len(m))
		for k, left := range row {
			for j := 0; j < len(m) && left != nil; j++ {
				if right := m[k][j]; right != nil {
					addTo(&sums[j], term.Mul(left, right))
				}
			}
		}
		for j, sum := range sums {
			if sum != nil && sum.Rsh(sum, uint(f)).Sign() == 0 {
				sums[j] = nil
			}
		}
		result[i] = sums
	}
	return result
}

func addTo(sum **big.Int, x *big.Int) {
	if *sum == nil {
		*sum = new(big.Int)
	}
	(*sum).Add(*sum, x)
}

// differences returns the forward differences Δ⁰, Δ¹, … at the first term of a sequence.
func differences(sequence vector) vector {
	table := make(vector, len(sequence))
	for i, x := range sequence {
		table[i] = new(big.Int).Set(x)
	}
	for order := 1; order < len(table); order++ {
		for i := len(table) - 1; i >= order; i-- {
			table[i].Sub(table[i], table[i-1])
		}
	}
	return table
}
