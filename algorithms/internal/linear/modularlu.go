package linear

import (
	"context"
	"math/big"
	"math/bits"
	"sync"
)

// prime is a modulus below 2^59, so that hundreds of products add up in two words.
type prime uint64

const primeBits = 59

var firstPrime = sync.OnceValue(func() prime { return prime(1<<primeBits + 1).next() })

// next returns the greatest prime below the odd number p. The test is exact for one word.
func (p prime) next() prime {
	for p -= 2; !new(big.Int).SetUint64(uint64(p)).ProbablyPrime(0); {
		p -= 2
	}
	return p
}

func (p prime) mul(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	_, rest := bits.Div64(high, low, uint64(p))
	return rest
}

// inverse is the extended Euclidean algorithm. It returns 0 for 0.
func (p prime) inverse(x uint64) uint64 {
	r, next, t, tNext := uint64(p), x, int64(0), int64(1)
	for next != 0 {
		q := r / next
		r, next, t, tNext = next, r-q*next, tNext, t-int64(q)*tNext
	}
	return p.reduce(t)
}

func (p prime) reduce(x int64) uint64 {
	x %= int64(p)
	return uint64(x + int64(p)&(x>>63))
}

func (p prime) reduceBig(x *big.Int) uint64 {
	var rest uint64
	words := x.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		high, low := bits.Mul64(rest, 1<<(bits.UintSize-1))
		_, rest = bits.Div64(high<<1|low>>63, low<<1|uint64(words[i]), uint64(p))
	}
	return p.reduce(int64(x.Sign()) * int64(rest))
}

// modularLU factorises I−P modulo a prime.
type modularLU struct {
	*pattern
	p                               prime
	lowerValue, upperValue, inverse []uint64
	inverseScale                    []uint64 // by row of the system
}

// factorModuloPrime tries primes until one divides no pivot and no scale; only finitely many do.
func (s *System) factorModuloPrime(ctx context.Context, first prime) (*modularLU, error) {
	pat, n := s.pattern, s.size()
	for p := first; ctx.Err() == nil; p = p.next() {
		f := &modularLU{pat, p, make([]uint64, len(pat.lower)), make([]uint64, len(pat.upper)), make([]uint64, n), make([]uint64, n)}
		if f.invertScales(s) && f.factor(ctx, s) {
			return f, nil
		}
	}
	return nil, context.Cause(ctx)
}

func (f *modularLU) invertScales(s *System) bool {
	var scratch big.Int
	known := map[uint64]uint64{}
	for row := range f.inverseScale {
		scale := f.p.reduceBig(s.integerMatrix().bigScale(int32(row), &scratch))
		if known[scale] == 0 {
			known[scale] = f.p.inverse(scale)
		}
		if f.inverseScale[row] = known[scale]; scale == 0 {
			return false
		}
	}
	return true
}

func (f *modularLU) factor(ctx context.Context, s *System) bool {
	p, work := uint64(f.p), make([]uint64, s.size())
	for i, row := range f.order {
		for k := s.first[row]; k < s.first[row+1]; k++ {
			entry := uint64(s.integers.entry[k])
			if s.integers.scale[row] == 0 {
				entry = f.p.reduceBig(s.integers.longEntry[k])
			}
			work[f.place[s.column[k]]] = f.p.mul(entry, f.inverseScale[row])
		}
		for k, end := f.lowerRange(i); k < end; k++ {
			pivot := int(f.lower[k])
			f.lowerValue[k], work[pivot] = f.p.mul(work[pivot], f.inverse[pivot]), 0
			first, end := f.upperRange(pivot)
			addMultiple(work, f.upper[first:end], f.upperValue[first:end], f.lowerValue[k], p)
		}
		for k, end := f.upperRange(i); k < end; k++ {
			f.upperValue[k], work[f.upper[k]] = work[f.upper[k]], 0
		}
		if f.inverse[i] = 1; work[i] != 0 {
			f.inverse[i], work[i] = f.p.inverse((p+1-work[i])%p), 0
		}
		if f.inverse[i] == 0 || i%256 == 0 && ctx.Err() != nil {
			return false
		}
	}
	return true
}

// addMultiple uses Shoup's multiplication, which needs one division for the whole row.
func addMultiple(work []uint64, columns []int32, values []uint64, multiplier, p uint64) {
	ratio, _ := bits.Div64(multiplier, 0, p)
	for j, column := range columns {
		quotient, _ := bits.Mul64(values[j], ratio)
		sum := work[column] + values[j]*multiplier - quotient*p // below 3p
		sum = min(sum, sum-p)
		work[column] = min(sum, sum-p)
	}
}

// solve sets digit to the x with A·x ≡ residual and |x| < p/2.
func (f *modularLU) solve(residual []uint64, digit []int64, work []uint64) {
	for i, row := range f.order {
		first, end := f.lowerRange(i)
		high, low := bits.Mul64(residual[row], f.inverseScale[row])
		work[i] = f.p.dot(high, low, f.lowerValue[first:end], f.lower[first:end], work)
	}
	for i := len(f.order) - 1; i >= 0; i-- {
		first, end := f.upperRange(i)
		work[i] = f.p.mul(f.inverse[i], f.p.dot(0, work[i], f.upperValue[first:end], f.upper[first:end], work))
		x := int64(work[i])
		digit[f.order[i]] = x - int64(f.p)&((int64(f.p/2)-x)>>63)
	}
}

func (p prime) dot(high, low uint64, values []uint64, columns []int32, x []uint64) uint64 {
	const termsThatFit = 512
	for {
		terms := min(len(columns), termsThatFit)
		part := values[:terms]
		for k, column := range columns[:terms] {
			productHigh, productLow := bits.Mul64(part[k], x[column])
			var carry uint64
			low, carry = bits.Add64(low, productLow, 0)
			high, _ = bits.Add64(high, productHigh, carry)
		}
		if high >= uint64(p) {
			high %= uint64(p)
		}
		if values, columns = values[terms:], columns[terms:]; len(columns) == 0 {
			_, rest := bits.Div64(high, low, uint64(p))
			return rest
		}
	}
}
