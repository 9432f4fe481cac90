package linear

import (
	"math/big"
	"slices"
)

// lifter yields the digits, in base p, of the solution of A·x = multiplier·b (Dixon, 1982).
// After k digits, A·(the digits so far) + p^k·(the residual) = multiplier·b.
type lifter struct {
	*System
	factors *modularLU
	modulus *big.Int
	undo    int64 // p^-1 modulo 2^64

	// A word row takes in the multiplier digit by digit, so that its residual stays within a word.
	side, residual []int64
	multiplier     []int64 // the digits still to come
	longRows       []int32
	longResidual   []big.Int

	reduced, work []uint64
	scratch       [2]big.Int
}

func newLifter(s *System, factors *modularLU, b []big.Int, multiplier *big.Int) *lifter {
	n := s.size()
	l := &lifter{
		System: s, factors: factors, modulus: big.NewInt(int64(factors.p)), undo: int64(factors.p),
		side: make([]int64, n), residual: make([]int64, n), reduced: make([]uint64, n), work: make([]uint64, n),
	}
	for range 5 { // Newton's iteration doubles the three bits that are right at the start
		l.undo *= 2 - int64(factors.p)*l.undo
	}
	for rest, digit := new(big.Int).Set(multiplier), new(big.Int); rest.Sign() != 0; {
		rest.QuoRem(rest, l.modulus, digit)
		l.multiplier = append(l.multiplier, digit.Int64())
	}
	for row := range int32(n) {
		if s.integers.scale[row] != 0 && b[row].BitLen() < primeBits-1 {
			l.side[row] = b[row].Int64()
			continue
		}
		l.longRows, l.longResidual = append(l.longRows, row), append(l.longResidual, big.Int{})
		l.longResidual[len(l.longRows)-1].Mul(&b[row], multiplier)
	}
	return l
}

// next writes the next digit of every unknown.
func (l *lifter) next(digit []int64) {
	p, incoming := l.factors.p, int64(0)
	if len(l.multiplier) > 0 {
		incoming, l.multiplier = l.multiplier[0], l.multiplier[1:]
	}
	for row, residual := range l.residual {
		if incoming != 0 && l.side[row] != 0 {
			residual += int64(p.mul(p.reduce(l.side[row]), uint64(incoming)))
		}
		l.reduced[row] = p.reduce(residual)
	}
	for i, row := range l.longRows {
		l.reduced[row] = p.reduceBig(&l.longResidual[i])
	}
	l.factors.solve(l.reduced, digit, l.work)
	for row := range int32(len(digit)) {
		// The division by p is exact and its result fits in a word, so overflow does no harm.
		l.residual[row] = (l.residual[row] + l.side[row]*incoming - l.wordProduct(row, digit)) * l.undo
	}
	var unknown big.Int
	digitAt := func(column int32) *big.Int { return unknown.SetInt64(digit[column]) }
	for i, row := range l.longRows {
		residual := &l.longResidual[i]
		l.subtractProduct(residual, row, digitAt, &l.scratch)
		residual.Quo(residual, l.modulus)
		l.residual[row] = 0
	}
}

// finished reports whether the digits so far are the whole solution.
func (l *lifter) finished() bool {
	return len(l.multiplier) == 0 &&
		!slices.ContainsFunc(l.residual, func(r int64) bool { return r != 0 }) &&
		!slices.ContainsFunc(l.longResidual, func(r big.Int) bool { return r.Sign() != 0 })
}

// remainder returns the residual, once the multiplier is used up.
func (l *lifter) remainder() []big.Int {
	residual := make([]big.Int, len(l.residual))
	for row, r := range l.residual {
		residual[row].SetInt64(r)
	}
	for i, row := range l.longRows {
		residual[row].Set(&l.longResidual[i])
	}
	return residual
}
