// Package ladder says how precisely a game is solved, and in which order the precisions are tried.
package ladder

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// ErrImprecise reports that a precision could not settle a question. [Fractions] never does.
var ErrImprecise = fmt.Errorf("%w: floating point is too coarse for this model; use the auto engine", model.ErrLimit)

// Method says what a solution of a game is good for.
type Method uint8

// The methods.
const (
	Estimate Method = iota // it proves nothing, and serves to propose policies
	Enclose                // its bounds are proved
	Exact                  // it is the value
)

// Precision says how a game is solved. The zero value is an estimate in floats.
type Precision struct {
	Method Method
	// Bits, if positive, replaces floats. An estimate then has so many binary places. An enclosure is
	// solved exactly, after its stops have been rounded outwards to so many.
	Bits int
	// Tolerance, if positive, lets sweeps in floats stop at this relative change.
	Tolerance float64
	// Gap is the relative distance from its answer at which a search may stop.
	Gap float64
	// OnlyShort lets exact work give up where the fractions of a component are long.
	OnlyShort bool
}

// The two ends of the scale.
var (
	Floats    = Precision{}
	Fractions = Precision{Method: Exact}
)

// InFloats reports whether the work needs no fractions.
func (p Precision) InFloats() bool { return p.Method != Exact && p.Bits == 0 }

// estimate returns the precision with which to propose what p is to prove.
func (p Precision) estimate() Precision { return Precision{Tolerance: p.Tolerance} }

// Loosened returns an estimate that takes about half the sweeps, or p if that does not sweep.
func (p Precision) Loosened() Precision {
	const tolerance, gap = 1e-6, 1e-4
	if p.Tolerance == 0 || p.Tolerance >= tolerance {
		return p
	}
	return Precision{Tolerance: tolerance, Gap: gap}
}

// Noise returns the relative error that a value may have.
func (p Precision) Noise() rational.Number {
	const untrustedGridBits, floatNoise = 96, 0x1p-41
	switch {
	case p.InFloats():
		return rational.FromFloat(max(floatNoise, 4*p.Tolerance))
	case p.Method == Estimate:
		return rational.PowerOfTwo(untrustedGridBits - p.Bits)
	}
	return rational.Number{}
}

// Margin is the relative distance within which floats take two results for equal.
const Margin = 1e-9

// Near reports whether x and y differ by at most the margin, relative to the larger.
func Near(x, y rational.Number, margin float64) bool {
	return x.Equal(y) || x.Sub(y).Abs().Div(Max(x.Abs(), y.Abs())).Float64() <= margin
}

// Max returns the greater number.
func Max(x, y rational.Number) rational.Number {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

// Compare orders two results of this precision.
func (p Precision) Compare(x, y rational.Number) int {
	if p.InFloats() && Near(x, y, Margin) {
		return 0
	}
	return x.Cmp(y)
}

// Round cuts a number to the digits that the precision can use.
func (p Precision) Round(x rational.Number) rational.Number {
	if p.Method == Exact {
		return x
	}
	cut, _ := new(big.Float).SetPrec(uint(max(53, p.Bits))).SetRat(x.Rat()).Rat(nil)
	return rational.FromRat(cut)
}

// Allows reports whether a search may go into another round, or try so great a price. Rounding
// errors can keep a search alive that would end in exact arithmetic.
func (p Precision) Allows(round int, price rational.Number) bool {
	const mostRounds, greatestPrice = 1000, 0x1p600
	return p.Method == Exact || round <= mostRounds && price.Float64() <= greatestPrice
}

// Ladder lists precisions, the cheapest first.
type Ladder []Precision

// Climb tries one precision after another, until one is enough. It is the one place where precision rises.
func (l Ladder) Climb(attempt func(Precision) error) (err error) {
	for _, precision := range l {
		if err = attempt(precision); !errors.Is(err, ErrImprecise) {
			break
		}
	}
	return err
}

// Approach returns the ladder that ends in p, after the estimates that make it cheaper. Options can
// differ by about a bit for each state, and each exact round that a long estimate saves is dear.
func (p Precision) Approach(states int) Ladder {
	if p.InFloats() {
		return Ladder{p}
	}
	ladder := Ladder{Floats}
	for bits := 256; bits <= 2*states && bits <= 1<<14 && (p.Method != Estimate || bits < p.Bits); bits *= 4 {
		ladder = append(ladder, Precision{Bits: bits})
	}
	return append(ladder, p)
}

// Estimates returns the same ladder without its proofs.
func (p Precision) Estimates(states int) Ladder {
	if ladder := p.Approach(states); len(ladder) > 1 {
		return ladder[:len(ladder)-1]
	}
	return Ladder{p.estimate()}
}

// Accuracy is what the user asked for. The zero value is exact.
type Accuracy struct {
	// Epsilon, if positive, is the relative distance that may be left between the bounds on a number.
	Epsilon rational.Number
	// FloatsOnly forbids fractions. Its ladders end in an estimate, and to get there is a close call.
	FloatsOnly bool
	// Layered says that the number is a layer's value, which rounded fractions can enclose.
	Layered bool
	// OneGame says that the number is the value of a single game, which is often short and quick to find.
	OneGame bool
}

// Up to this size a game is solved as well as floats can, since sweeps would save nothing.
const largestSmall = 1000 / Shrink

// Finest returns the precision in which its ladders end.
func (a Accuracy) Finest() Precision {
	if a.FloatsOnly {
		return Floats
	}
	return Fractions
}

// Deciding returns the ladder on which a value is compared with a threshold.
func (a Accuracy) Deciding(states int) Ladder {
	ladder := Ladder{{Method: Enclose}}
	if states > largestSmall {
		ladder = Ladder{{Method: Enclose, Tolerance: 1e-8}, {Method: Enclose, Tolerance: 1e-12}, {Method: Enclose}}
	}
	if !a.FloatsOnly {
		ladder = append(ladder, Precision{Method: Enclose, Bits: 128}, Precision{Method: Enclose, Bits: 1024})
	}
	return append(ladder, a.Finest())
}

// Measuring returns the ladder on which a number is sought. An exact one is enclosed first, to be
// shown meanwhile.
func (a Accuracy) Measuring(states int) Ladder {
	// The errors of single steps add up over a run.
	const stepsAllowedFor, leastTolerance, shownGap, largestInstant = 2e4, 1e-13, 1e-6, 100 / Shrink
	gap := min(a.Epsilon.Float64(), 0.25)
	ladder, exact := Ladder{{Method: Enclose, Gap: gap}, a.Finest()}, a.Epsilon.IsZero() && !a.FloatsOnly
	if a.Layered && a.Epsilon.Sign() > 0 {
		ladder = slices.Insert(ladder, 1, Precision{Method: Enclose, Bits: 128})
	}
	switch {
	case exact && a.OneGame:
		return append(Ladder{{Method: Exact, OnlyShort: true}}, Accuracy{}.Measuring(states)...)
	case states <= largestInstant && exact:
		return Ladder{Floats, Fractions}
	case states <= largestSmall:
		return ladder
	case a.FloatsOnly:
		gap = Margin
	case a.Epsilon.IsZero():
		gap, ladder[0] = shownGap, Floats
	}
	tolerance := max(gap/stepsAllowedFor, leastTolerance)
	if tighter := max(tolerance/64, leastTolerance); tighter < tolerance {
		ladder = slices.Insert(ladder, 0, Precision{Method: Enclose, Tolerance: tighter, Gap: gap})
	}
	return slices.Insert(ladder, 0, Precision{Method: Enclose, Tolerance: tolerance, Gap: gap})
}

// Accepts reports whether proved bounds on a number are near enough.
func (a Accuracy) Accepts(lower, upper rational.Number) bool {
	epsilon := a.Epsilon
	if a.FloatsOnly {
		epsilon = rational.New(1, 10_000_000)
	}
	width := upper.Sub(lower).Mul(rational.New(11, 10)) // with room to round them outwards
	return epsilon.Sign() > 0 && width.Cmp(epsilon.Mul(lower.Abs())) <= 0 && width.Cmp(epsilon.Mul(upper.Abs())) <= 0
}
