package linear

import (
	"context"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"sync"
)

// shortDigits is how many digits, beyond those of the right-hand side, still make a short solution.
const shortDigits = 40

// residue is a weighted sum of the unknowns, modulo a growing power of one prime.
type residue struct {
	lifter         *lifter
	weights        []uint64
	digit          []int64
	image, modulus *big.Int
}

func (d dixon) newResidue(factors *modularLU, b []big.Int, weights []uint64) *residue {
	return &residue{newLifter(d.System, factors, b, one), weights, make([]int64, len(b)), new(big.Int), big.NewInt(1)}
}

func (r *residue) lift(ctx context.Context, digits int) {
	var term big.Int
	for ; digits > 0 && ctx.Err() == nil; digits-- {
		r.lifter.next(r.digit)
		r.image.Add(r.image, term.Mul(weightedSum(r.weights, r.digit), r.modulus))
		r.modulus.Mul(r.modulus, r.lifter.modulus)
	}
}

// with joins the residues of two primes, by the Chinese remainder theorem.
func (r *residue) with(other *residue) (image, modulus *big.Int) {
	if other == nil {
		return r.image, r.modulus
	}
	step := new(big.Int).Sub(other.image, r.image)
	step.Mod(step.Mul(step, new(big.Int).ModInverse(r.modulus, other.modulus)), other.modulus)
	return step.Add(r.image, step.Mul(step, r.modulus)), new(big.Int).Mul(r.modulus, other.modulus)
}

// denominator returns the denominator of a random sum of the unknowns, which is the common one
// but perhaps for a small factor, and about how many digits the numerators have. Once that proves
// long, a second prime lifts half the digits on another core.
func (d dixon) denominator(ctx context.Context, b []big.Int, random *rand.Rand) (*big.Int, int, error) {
	const digitsForTwo = 128
	weights := make([]uint64, len(b))
	for i := range weights {
		weights[i] = 1 + random.Uint64N(1<<16)
	}
	first, second := d.newResidue(d.factors, b, weights), (*residue)(nil)
	for digits, more := 0, 2; ; more = 1 + digits/10 {
		var helper sync.WaitGroup
		if second != nil {
			more = (more + 1) / 2
			helper.Go(func() { second.lift(ctx, more) })
			digits += more
		}
		first.lift(ctx, more)
		helper.Wait()
		if digits += more; ctx.Err() != nil {
			return nil, 0, context.Cause(ctx)
		}
		if num, den := reconstruct(first.with(second)); den != nil {
			return den, digitsFor(num.BitLen()), nil
		}
		if d.onlyShort && digits > 2*longest(b)+shortDigits {
			return nil, 0, ErrLong
		}
		if second == nil && digits > digitsForTwo {
			factors, err := d.secondFactors()
			if err != nil {
				return nil, 0, err
			}
			second = d.newResidue(factors, b, weights)
		}
	}
}

func weightedSum(weights []uint64, digit []int64) *big.Int {
	var high, low uint64 // two's complement
	for i, x := range digit {
		productHigh, productLow := bits.Mul64(weights[i], uint64(x))
		var carry uint64
		low, carry = bits.Add64(low, productLow, 0)
		high += productHigh - weights[i]&uint64(x>>63) + carry
	}
	sum := big.NewInt(int64(high))
	return sum.Add(sum.Lsh(sum, 64), new(big.Int).SetUint64(low))
}
