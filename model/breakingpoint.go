package model

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/brink/brink/rational"
)

// Regime says what kind of price breaks a strategy. A later regime is more resilient.
type Regime uint8

// The regimes.
const (
	Finite      Regime = iota // a finite number of disturbances
	Omega                     // no finite number, but some frequency, possibly zero
	Unbreakable               // nothing
)

// BreakingPoint is the pair (transient, frequency): (Value, 0), (omega, Value) or unbreakable.
type BreakingPoint struct {
	Regime Regime
	Value  rational.Number // zero if unbreakable
}

const omegaText, unbreakableText = "omega", "unbreakable"

// Transient returns the first half of the pair: a fraction, "omega" or "unbreakable".
func (p BreakingPoint) Transient() string {
	transient, _ := p.halves(rational.Number.String)
	return transient
}

// Frequency returns the second half of the pair: a fraction or "unbreakable".
func (p BreakingPoint) Frequency() string {
	_, frequency := p.halves(rational.Number.String)
	return frequency
}

func (p BreakingPoint) halves(format func(rational.Number) string) (transient, frequency string) {
	switch p.Regime {
	case Finite:
		return format(p.Value), "0"
	case Omega:
		return omegaText, format(p.Value)
	default:
		return unbreakableText, unbreakableText
	}
}

// String returns the pair, as in "(omega, 1/2)".
func (p BreakingPoint) String() string { return "(" + p.Transient() + ", " + p.Frequency() + ")" }

// Cmp returns -1, 0 or 1 as p is less resilient than q, the same, or more resilient.
func (p BreakingPoint) Cmp(q BreakingPoint) int {
	return cmp.Or(cmp.Compare(p.Regime, q.Regime), p.Value.Cmp(q.Value))
}

// ParseBreakingPoint is the inverse of [BreakingPoint.Transient] and [BreakingPoint.Frequency].
func ParseBreakingPoint(transient, frequency string) (BreakingPoint, error) {
	if transient == unbreakableText && frequency == unbreakableText {
		return BreakingPoint{Regime: Unbreakable}, nil
	}
	rate, err := rational.Parse(frequency)
	point := BreakingPoint{Omega, rate}
	if err == nil && transient != omegaText {
		point.Regime = Finite
		point.Value, err = rational.Parse(transient)
	}
	if err != nil || point.Value.Sign() < 0 || point.Regime == Finite && !rate.IsZero() {
		return BreakingPoint{}, fmt.Errorf("transient %.40q with frequency %.40q is not a breaking point", transient, frequency)
	}
	return point, nil
}

// Measure selects breaking points.
type Measure uint8

// The measures.
const (
	Both     Measure = iota
	Worst            // the most that almost any run is disturbed
	Expected         // the mean over runs
)

// String returns "both", "worst" or "expected".
func (m Measure) String() string { return [...]string{"both", "worst", "expected"}[m] }

// Includes reports whether m asks for the single measure other.
func (m Measure) Includes(other Measure) bool { return m == Both || m == other }

// Bounds enclose a number: Lower ≤ number ≤ Upper.
type Bounds struct {
	Lower rational.Number `json:"lower"`
	Upper rational.Number `json:"upper"`
}

// allDigits writes out a number as a decimal or, if that would not end, as a fraction.
func allDigits(x rational.Number) string {
	if _, ends := x.Rat().FloatPrec(); !ends {
		return x.String()
	}
	return x.Decimal(x.BitLen() + 1)
}

// Answer holds the breaking points that were asked for; the others are nil.
type Answer struct {
	Worst, Expected *BreakingPoint
	// Bounds, unless nil, say that the number in a breaking point is only a decimal between them. They
	// are proved, and so is the regime.
	WorstBounds, ExpectedBounds *Bounds
	// Attained says whether some adversary breaks at exactly the expected price. It is false for
	// a mere infimum, and where nothing breaks.
	Attained bool
	// Approximate marks an answer computed in floating point.
	Approximate bool
}

// MarshalJSON writes the object that the command line prints.
func (a Answer) MarshalJSON() ([]byte, error) {
	type pair struct {
		Transient string `json:"transient"`
		Frequency string `json:"frequency"`
		Attained  *bool  `json:"attained,omitempty"`
		*Bounds
	}
	format := rational.Number.String
	if a.Approximate {
		format = func(x rational.Number) string { return strconv.FormatFloat(x.Float64(), 'g', 12, 64) }
	}
	encode := func(p *BreakingPoint, bounds *Bounds, attained *bool) *pair {
		if p == nil {
			return nil
		}
		transient, frequency := p.halves(format)
		if bounds != nil {
			transient, frequency = p.halves(allDigits)
		}
		return &pair{transient, frequency, attained, bounds}
	}
	return json.Marshal(struct {
		Worst       *pair `json:"worst,omitempty"`
		Expected    *pair `json:"expected,omitempty"`
		Approximate bool  `json:"approximate,omitempty"`
	}{encode(a.Worst, a.WorstBounds, nil), encode(a.Expected, a.ExpectedBounds, &a.Attained), a.Approximate})
}
