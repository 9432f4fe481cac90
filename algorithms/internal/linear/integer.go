package linear

import (
	"math/big"

	"github.com/brink/brink/rational"
)

// wordRowBits bounds the scale of a row whose residuals are kept in one machine word.
const wordRowBits = 50

// integerMatrix is A = diag(scale)·(I−P), where a row's scale is its least common denominator.
// Row i of A·x is scale[i]·x[i] − Σ entry[k]·x[column[k]].
type integerMatrix struct {
	scale, entry         []int64 // a scale of 0 marks a long row
	longScale, longEntry map[int32]*big.Int
}

func (s *System) integerMatrix() *integerMatrix {
	if s.integers != nil {
		return s.integers
	}
	m := &integerMatrix{make([]int64, s.size()), make([]int64, len(s.column)), map[int32]*big.Int{}, map[int32]*big.Int{}}
	for row := range int32(s.size()) {
		scale := rational.One()
		for _, weight := range s.weight[s.first[row]:s.first[row+1]] {
			scale = scale.Mul(denominator(s.table.Exact[weight].Mul(scale)))
		}
		long := scale.BitLen() > wordRowBits
		if long {
			m.longScale[row] = scale.Rat().Num()
		} else {
			m.scale[row], _ = scale.Int64()
		}
		for k := s.first[row]; k < s.first[row+1]; k++ {
			if entry := s.table.Exact[s.weight[k]].Mul(scale); long {
				m.longEntry[k] = entry.Rat().Num()
			} else {
				m.entry[k], _ = entry.Int64()
			}
		}
	}
	s.integers = m
	return m
}

func denominator(x rational.Number) rational.Number {
	if _, den, ok := x.Small(); ok {
		return rational.Int(den)
	}
	return rational.FromBig(x.Rat().Denom(), one)
}

// bigScale returns the scale of any row, in scratch unless it is long.
func (m *integerMatrix) bigScale(row int32, scratch *big.Int) *big.Int {
	if m.scale[row] == 0 {
		return m.longScale[row]
	}
	return scratch.SetInt64(m.scale[row])
}

// wordProduct returns a word row of A·x, modulo 2^64.
func (s *System) wordProduct(row int32, x []int64) int64 {
	product := s.integers.scale[row] * x[row]
	for k := s.first[row]; k < s.first[row+1]; k++ {
		product -= s.integers.entry[k] * x[s.column[k]]
	}
	return product
}

// subtractProduct takes any row of A·x from target.
func (s *System) subtractProduct(target *big.Int, row int32, x func(int32) *big.Int, scratch *[2]big.Int) {
	m, factor, term := s.integers, &scratch[0], &scratch[1]
	target.Sub(target, term.Mul(m.bigScale(row, factor), x(row)))
	for k := s.first[row]; k < s.first[row+1]; k++ {
		entry := factor.SetInt64(m.entry[k])
		if m.scale[row] == 0 {
			entry = m.longEntry[k]
		}
		target.Add(target, term.Mul(entry, x(s.column[k])))
	}
}

// integerSide returns diag(scale)·b as integers over a common denominator.
func (s *System) integerSide(b []Value) (side []big.Int, common *big.Int) {
	m := s.integerMatrix()
	var scratch, quotient big.Int
	var sum Sum
	scaled := make([]Value, len(b))
	common = big.NewInt(1)
	for row, v := range b {
		if v.Sign() == 0 {
			continue
		}
		sum.Reset()
		sum.Add(rational.FromBig(m.bigScale(int32(row), &scratch), one), v)
		scaled[row] = sum.Value()
		if _, den := scaled[row].Parts(); den.Cmp(one) != 0 && den.Cmp(common) != 0 {
			common.Mul(common, quotient.Quo(den, scratch.GCD(nil, nil, common, den)))
		}
	}
	side = make([]big.Int, len(b))
	for row, v := range scaled {
		if v.Sign() != 0 {
			num, den := v.Parts()
			side[row].Mul(num, quotient.Quo(common, den))
		}
	}
	return side, common
}
