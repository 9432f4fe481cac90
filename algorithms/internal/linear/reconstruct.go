package linear

import "math/big"

// reconstruct returns ±num and den with num ≡ den·image (mod modulus), if both are so far below the
// square root of the modulus that chance is an unlikely cause; otherwise nil. This is Wang's
// rational reconstruction, with Lehmer's speed-up of the Euclidean algorithm.
func reconstruct(image, modulus *big.Int) (num, den *big.Int) {
	const margin = 12
	limit := modulus.BitLen()/2 - margin
	r := [2]*big.Int{new(big.Int).Set(modulus), new(big.Int).Mod(image, modulus)}
	t := [2]*big.Int{big.NewInt(0), big.NewInt(1)}
	var quotient, scratch big.Int
	for r[1].BitLen() > limit {
		if shift := r[0].BitLen() - 62; r[1].BitLen() > limit+64 {
			if m := lehmerStep(quotient.Rsh(r[0], uint(shift)).Int64(), scratch.Rsh(r[1], uint(shift)).Int64()); m[1] != 0 {
				m.apply(r, &quotient, &scratch)
				m.apply(t, &quotient, &scratch)
				continue
			}
		}
		quotient.QuoRem(r[0], r[1], r[0])
		t[0].Sub(t[0], scratch.Mul(&quotient, t[1]))
		r[0], r[1], t[0], t[1] = r[1], r[0], t[1], t[0]
	}
	if t[1].BitLen() > limit {
		return nil, nil
	}
	return r[1], t[1].Abs(t[1])
}

// cosequence is a 2×2 matrix, row by row.
type cosequence [4]int64

// lehmerStep returns the Euclidean steps that the leading digits determine (Knuth, Algorithm 4.5.2L).
func lehmerStep(u, v int64) cosequence {
	a, b, c, d := int64(1), int64(0), int64(0), int64(1)
	for v+c != 0 && v+d != 0 {
		q := (u + a) / (v + c)
		if q != (u+b)/(v+d) {
			break
		}
		a, b, c, d, u, v = c, d, a-q*c, b-q*d, v, u-q*v
	}
	return cosequence{a, b, c, d}
}

func (m cosequence) apply(pair [2]*big.Int, first, second *big.Int) {
	first.Mul(pair[1], big.NewInt(m[1]))
	second.Mul(pair[0], big.NewInt(m[2]))
	pair[0].Add(pair[0].Mul(pair[0], big.NewInt(m[0])), first)
	pair[1].Add(pair[1].Mul(pair[1], big.NewInt(m[3])), second)
}
