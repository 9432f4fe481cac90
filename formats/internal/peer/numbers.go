package peer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

const (
	// A decimal with this many significant digits is taken to be rounded.
	fewestRoundedDigits = 10
	// So many zeros may be missing at its end.
	droppedZeros = 3
	// The most decimal places that the product of a few short decimals keeps through a double.
	tidyPlaces = 13
)

// Number is a probability as a file has it. Its zero value is an exact 0.
type Number struct {
	written rational.Number
	// decimal is the value as it is written, or as it would be printed if it is a double.
	decimal rational.Number
	// margin bounds the rounding error. It is zero for a number that means what it says.
	margin rational.Number
	// padded is the margin if zeros were dropped from the end: Storm prints 13/21 as 0.619047619.
	padded rational.Number
	// typed is the number as a person may have rounded it.
	typed rounded.Number
}

// Exact returns a number that was not rounded.
func Exact(x rational.Number) Number {
	return Number{written: x, decimal: x, typed: rounded.Number{Value: x}}
}

// Decimal reads a number from text. A long decimal may be off by half a unit of its last digit, and
// by the rounding of the double that it was printed from.
func (r *Recovery) Decimal(text []byte) (Number, error) {
	if err := cmp.Or(source.CheckDigits(text), r.exponents.Admit(text)); err != nil {
		return Number{}, err
	}
	if bytes.HasPrefix(text, []byte("[")) {
		return Number{}, fmt.Errorf("%s is an interval; Brink does not read interval models", source.Quote(text))
	}
	x, err := rational.Parse(string(text))
	if err != nil {
		return Number{}, err
	}
	n := Number{written: x, decimal: x, typed: rounded.Written(text, x)}
	digits, lastPlace := precision(text)
	if digits < fewestRoundedDigits-droppedZeros || digits > rounded.MostDigits || lastPlace < -400 || lastPlace >= 0 || x.IsZero() {
		return n, nil
	}
	halfUnit, _ := rational.Parse("5e" + strconv.Itoa(lastPlace-1-max(0, fewestRoundedDigits-digits)))
	if n.padded = halfUnit.Add(rounded.HalfULP(x.Float64())); digits >= fewestRoundedDigits {
		n.margin = n.padded
	}
	return n, nil
}

// Double returns the number for a binary double. One that prints as a short decimal is that decimal.
func Double(f float64) (Number, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Number{}, fmt.Errorf("%v is not a probability or a reward", f)
	}
	text := strconv.AppendFloat(nil, f, 'e', -1, 64)
	decimal, err := rational.Parse(string(text))
	n := Number{written: rational.FromFloat(f), decimal: decimal, typed: rounded.Written(text, decimal)}
	if digits, _ := precision(text); digits >= fewestRoundedDigits && !decimal.IsInt() {
		n.margin = rounded.HalfULP(f)
	}
	return n, err
}

// precision returns the significant digits of a valid decimal, and the power of ten of the last.
// A quotient has none. Zeros that fill a fixed width count, unless the digits before them are few:
// 0.1000000000 is 0.1 by any reading.
func precision(text []byte) (digits, lastPlace int) {
	digits, places := rounded.Precision(text)
	mantissa, _, _ := bytes.Cut(bytes.ToLower(text), []byte("e"))
	if kept, _ := rounded.Precision(bytes.TrimRight(mantissa, "0.")); kept < fewestRoundedDigits-droppedZeros {
		return 1, 0
	}
	return digits, -places
}

// simplest returns the simplest fraction within a distance of n, and whether it is positive and so
// simple that a number drawn at random would have one in less than one case in a hundred.
func (n Number) simplest(distance rational.Number) (x rational.Number, convincing bool) {
	x = rational.Simplest(n.written.Sub(distance), n.written.Add(distance))
	_, den, small := x.Small()
	chance := rational.Int(den).Mul(rational.Int(den)).Mul(distance)
	return x, small && x.Sign() > 0 && chance.Cmp(rational.New(1, 100)) < 0
}

// likeliest returns the first reading of n, and whether it is exact or convincing.
func (n Number) likeliest() (x rational.Number, sure bool) {
	if n.margin.IsZero() {
		return n.decimal, true
	}
	if wide, convincing := n.simplest(n.margin.Add(rounded.Noise)); convincing {
		return wide, true
	}
	return n.simplest(n.margin)
}

// readings give the fractions that a number may stand for, in the order in which a row tries them.
var readings = []func(Number) rational.Number{
	func(n Number) rational.Number { x, _ := n.likeliest(); return x },
	Number.narrowest,
	Number.paddedWithZeros,
	func(n Number) rational.Number { return n.decimal },
	Number.tidied,
}

func (n Number) narrowest() rational.Number {
	if n.margin.IsZero() {
		return n.decimal
	}
	x, _ := n.simplest(n.margin)
	return x
}

func (n Number) paddedWithZeros() rational.Number {
	if n.margin.IsZero() && !n.padded.IsZero() {
		if x, convincing := n.simplest(n.padded); convincing {
			return x
		}
	}
	x, _ := n.likeliest()
	return x
}

func (n Number) tidied() rational.Number {
	scale := rational.Int(int64(math.Pow10(tidyPlaces)))
	if tidy := n.written.Mul(scale).Add(rational.New(1, 2)).Floor().Div(scale); !n.margin.IsZero() && n.admits(tidy) {
		return tidy
	}
	return n.decimal
}

// admits reports whether n can be the result of computing and rounding x.
func (n Number) admits(x rational.Number) bool {
	return x.Sign() > 0 && x.Sub(n.written).Abs().Cmp(n.margin.Add(rounded.Noise)) <= 0
}

// Recovery turns rows of rounded numbers into distributions.
type Recovery struct {
	rounded.Recovery
	exponents source.Exponents
}

// NewRecovery starts on a file.
func NewRecovery(options Options) Recovery {
	return Recovery{Recovery: rounded.Recovery{Off: options.NoRecovery}}
}

// Row returns fractions, each within the error of its number, that sum to exactly 1. It reads the
// numbers as a tool prints them, and failing that as a person rounds them.
func (r *Recovery) Row(row []Number) ([]rational.Number, error) {
	values, typed := make([]rational.Number, len(row)), make([]rounded.Number, len(row))
	for i, n := range row {
		if typed[i] = n.typed; r.Off {
			typed[i].Value = n.written
		}
	}
	if !r.Off && slices.ContainsFunc(row, Number.isRounded) && choose(values, row) {
		for i, n := range row {
			r.Remember(n.written, n.decimal, values[i])
		}
		return values, nil
	}
	values, err := r.Recovery.Row(typed)
	if errors.Is(err, rounded.ErrInexact) {
		err = fmt.Errorf("%w, which PRISM exports under -exact and Storm under --exact", err)
	}
	return values, err
}

// Alone returns the value of a number that no sum confirms: a fraction only if that is convincing.
func (r *Recovery) Alone(n Number) rational.Number {
	if r.Off {
		return n.written
	}
	magnitude := n
	magnitude.written, magnitude.decimal = n.written.Abs(), n.decimal.Abs()
	x, sure := magnitude.likeliest()
	if !sure {
		x = magnitude.decimal
	}
	x = x.Mul(rational.Int(int64(n.written.Sign())))
	r.Remember(n.written, n.decimal, x)
	return x
}

func (n Number) isRounded() bool { return !n.margin.IsZero() || !n.written.Equal(n.decimal) }

// choose fills values with the first reading of the whole row that sums to 1. Failing that, a
// single doubtful number takes what the others leave, if its error allows.
func choose(values []rational.Number, row []Number) bool {
	for _, reading := range readings {
		for i := range row {
			values[i] = reading(row[i])
		}
		if rounded.SumsToOne(values) {
			return true
		}
	}
	doubtful := -1
	for i := range row {
		var sure bool
		if values[i], sure = row[i].likeliest(); !sure {
			if doubtful >= 0 {
				return false
			}
			doubtful, values[i] = i, rational.Number{}
		}
	}
	others, err := rounded.Total(values)
	if doubtful < 0 || err != nil {
		return false
	}
	values[doubtful] = rational.One().Sub(others)
	return row[doubtful].admits(values[doubtful])
}

// Format writes a number so that Recovery.Decimal reads it back exactly: as a short decimal if it is
// one, which every tool reads, and else as a fraction.
func Format(p rational.Number) string {
	if text := p.Decimal(fewestRoundedDigits - 1); !bytes.Contains([]byte(text), []byte("…")) {
		return text
	}
	return p.String()
}
