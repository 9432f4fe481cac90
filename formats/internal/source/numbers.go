package source

import (
	"bytes"

	"github.com/brink/brink/rational"
)

// Exponents bounds the work that the numbers of one file can ask for, since a few bytes such as
// 1e-99999 stand for a long fraction. Its zero value is ready.
type Exponents struct{ spent int }

// Admit checks the text of a number against the limits, before it is parsed.
func (e *Exponents) Admit(text []byte) error {
	const free, budget = 1000, 1_000_000
	for part := range bytes.SplitSeq(text, []byte("/")) {
		if at := bytes.IndexAny(part, "eE"); at >= 0 {
			exponent, _ := Natural(bytes.Trim(part[at+1:], "+- "))
			if part = part[:at]; exponent > rational.MaxExponent {
				return Limitf("the exponent of %s is beyond ±%d", Quote(text), rational.MaxExponent)
			}
			e.spent += max(0, exponent-free)
		}
		if len(part) > rational.MaxDigits {
			return Limitf("a number has at most %d digits", rational.MaxDigits)
		}
	}
	if e.spent > budget {
		return Limitf("the exponents of a file exceed ±%d by at most %d in all", free, budget)
	}
	return nil
}

// CheckDigits limits the text of a probability or a reward. Each operation on a fraction takes time
// that is quadratic in its length, and cannot be interrupted.
func CheckDigits(text []byte) error {
	const most = 100_000
	for part := range bytes.SplitSeq(text, []byte("/")) {
		if len(part) > most {
			return Limitf("a number in a model or a strategy has at most %d digits", most)
		}
	}
	return nil
}

// Sum adds up probabilities. Unrelated denominators multiply, so it refuses them long before the
// time, which is cubic, shows. Its zero value is 0.
type Sum struct {
	Total  rational.Number
	widest int
}

// Add adds x to the total.
func (s *Sum) Add(x rational.Number) error {
	const spareBits = 1 << 14
	s.Total, s.widest = s.Total.Add(x), max(s.widest, x.BitLen())
	if s.Total.BitLen() > spareBits+4*s.widest {
		return Limitf("the common denominator of a distribution has at most %d bits more than four times its longest number", spareBits)
	}
	return nil
}

// CheckRow applies the limit of Sum to a row that is long enough to reach it.
func CheckRow(length int, value func(i int) rational.Number) error {
	const short = 32
	var sum Sum
	for i := 0; i < length && length > short; i++ {
		if err := sum.Add(value(i)); err != nil {
			return err
		}
	}
	return nil
}

// CheckRewards limits the reward structures of a file, each of which may take room for every state.
func CheckRewards(structures, states int) error {
	const most, mostValues = 1000, 1 << 28
	if structures > most || structures*states > mostValues {
		return Limitf("a model has at most %d reward structures, and structures times states is at most %d", most, mostValues)
	}
	return nil
}
