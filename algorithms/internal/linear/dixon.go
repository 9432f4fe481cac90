package linear

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"sync"

	"golang.org/x/sync/errgroup"
)

// solveByLifting works in two passes. The first lifts only a random sum of the unknowns, until it
// can be reconstructed, to learn their common denominator. The second finds the numerators, which are
// integers and so need no reconstruction. All the right-hand sides try the first one's denominator.
func (s *System) solveByLifting(ctx context.Context, onlyShort bool, sides [][]Value) error {
	factors, err := s.factorModuloPrime(ctx, firstPrime())
	if err != nil {
		return err
	}
	d := dixon{
		System: s, factors: factors, onlyShort: onlyShort,
		prepareFloats: sync.OnceValue(func() error { return s.factorInFloats(ctx, unlimited) }),
		secondFactors: sync.OnceValues(func() (*modularLU, error) { return s.factorModuloPrime(ctx, factors.p.next()) }),
	}
	var shared *big.Int
	solved := make([]scaledVector, len(sides))
	var group errgroup.Group
	for i, side := range sides {
		b, common := s.integerSide(side)
		if longest(b) == 0 {
			continue
		}
		if shared == nil {
			if shared, _, err = d.denominator(ctx, b, rand.New(rand.NewPCG(0, 0))); err != nil {
				return err
			}
		}
		group.Go(func() (err error) {
			if solved[i], err = d.numerators(ctx, b, shared); err == nil && common.Cmp(one) != 0 {
				solved[i].den = common.Mul(common, solved[i].den)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i, x := range solved {
		for row := range x.num {
			sides[i][row] = Quotient(&x.num[row], x.den)
		}
	}
	return nil
}

type dixon struct {
	*System
	factors       *modularLU
	onlyShort     bool
	prepareFloats func() error
	secondFactors func() (*modularLU, error)
}

type scaledVector struct {
	num []big.Int
	den *big.Int
}

// longest returns the number of digits of the longest entry.
func longest(b []big.Int) int {
	length := 0
	for i := range b {
		length = max(length, b[i].BitLen())
	}
	return digitsFor(length)
}

func digitsFor(bits int) int { return (bits + primeBits - 2) / (primeBits - 1) }

// numerators solves A·x = b, given a guess at the denominator, and checks the result by substitution.
// What a guess leaves over is a system with a short right-hand side, which is solved in turn.
func (d dixon) numerators(ctx context.Context, b []big.Int, guess *big.Int) (x scaledVector, err error) {
	random := rand.New(rand.NewPCG(0, 1))
	// Invariant: the solution is (x.num + shift·A^-1·rest) / x.den.
	rest, shift, length := b, big.NewInt(1), 0
	for {
		part, remainder := d.divided(ctx, rest, guess)
		scale := one
		if part != nil && x.num == nil && longest(remainder) == 0 {
			return scaledVector{part, guess}, nil // the remainder was found by substitution
		}
		if part == nil {
			part, remainder, scale = d.lifted(ctx, rest, guess, length)
		}
		if err := context.Cause(ctx); err != nil {
			return x, err
		}
		if x.extend(part, guess, shift); longest(remainder) == 0 {
			return x, d.verify(x, b)
		}
		rest = remainder
		shift.Mul(shift, scale)
		if guess, length, err = d.denominator(ctx, rest, random); err != nil {
			return x, err
		}
	}
}

// lifted returns x with guess·b = A·x + scale·remainder, after at least so many digits.
func (d dixon) lifted(ctx context.Context, b []big.Int, guess *big.Int, length int) (x, remainder []big.Int, scale *big.Int) {
	l := newLifter(d.System, d.factors, b, guess)
	var digits [][]int64
	for limit := max(length, len(l.multiplier)+longest(b)) + 1; len(digits) < limit && !l.finished(); {
		if ctx.Err() != nil {
			return nil, nil, nil
		}
		digits = append(digits, make([]int64, len(b)))
		l.next(digits[len(digits)-1])
	}
	return assemble(digits, len(b), l.modulus), l.remainder(), new(big.Int).Exp(l.modulus, big.NewInt(int64(len(digits))), nil)
}

// divided returns x and the exact remainder guess·b − A·x, or nil if floats are no help. Its digits
// are binary, so unlike lifted ones they need no conversion, which costs more than finding them.
func (d dixon) divided(ctx context.Context, b []big.Int, guess *big.Int) (x, remainder []big.Int) {
	if digitsFor(guess.BitLen()) <= shortDigits || d.prepareFloats() != nil {
		return nil, nil
	}
	remainder = make([]big.Int, len(b))
	for row := range b {
		remainder[row].Mul(&b[row], guess)
	}
	x, err := d.divide(ctx, remainder, 32)
	if err != nil {
		return nil, nil
	}
	var scratch [2]big.Int
	var rest big.Int
	for row := range remainder {
		d.subtractProduct(rest.Set(&remainder[row]), int32(row), func(column int32) *big.Int { return &x[column] }, &scratch)
		remainder[row] = *new(big.Int).Set(&rest)
	}
	return x, remainder
}

// extend adds shift·part/(den·factor).
func (x *scaledVector) extend(part []big.Int, factor, shift *big.Int) {
	if x.num == nil {
		x.num, x.den = part, factor
		return
	}
	var term big.Int
	for row := range part {
		x.num[row].Add(x.num[row].Mul(&x.num[row], factor), term.Mul(&part[row], shift))
	}
	x.den = new(big.Int).Mul(x.den, factor)
}

func (d dixon) verify(x scaledVector, b []big.Int) error {
	var residual big.Int
	var scratch [2]big.Int
	unknown := func(column int32) *big.Int { return &x.num[column] }
	for row := range b {
		if d.subtractProduct(residual.Mul(&b[row], x.den), int32(row), unknown, &scratch); residual.Sign() != 0 {
			return errors.New("internal error: a lifted solution does not solve its system")
		}
	}
	return nil
}

// assemble turns columns of digits, least significant first, into n integers. Halving keeps the
// products balanced, which is where fast multiplication pays.
func assemble(digits [][]int64, n int, base *big.Int) []big.Int {
	powers := []*big.Int{base}
	for 1<<len(powers) < len(digits) {
		last := powers[len(powers)-1]
		powers = append(powers, new(big.Int).Mul(last, last))
	}
	result, parts := make([]big.Int, n), make([]big.Int, max(1, len(digits)))
	var term big.Int
	for row := range result {
		for k, digit := range digits {
			parts[k].SetInt64(digit[row])
		}
		for level, power := range powers {
			for k := 0; k+1<<level < len(digits); k += 2 << level {
				parts[k].Add(&parts[k], term.Mul(&parts[k+1<<level], power))
			}
		}
		result[row].Set(&parts[0])
	}
	return result
}
