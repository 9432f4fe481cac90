package peer

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

const (
	// A decimal with this many significant digits is taken to be rounded.
	fewestRoundedDigits = 10
	// So many zeros may be missing at its end.
	droppedZeros = 3
	// One with more digits than this was not printed from a double, and means what it says.
	mostRoundedDigits = 60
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
}

// Exact returns a number that was not rounded.
func Exact(x rational.Number) Number { return Number{written: x, decimal: x} }

// Decimal reads a number from text. A long decimal may be off by half a unit of its last digit, and
// by the rounding of the double that it was printed from.
func (r *Recovery) Decimal(text []byte) (Number, error) {
	if err := r.exponents.Admit(text); err != nil {
		return Number{}, err
	}
	if bytes.HasPrefix(text, []byte("[")) {
		return Number{}, fmt.Errorf("%s is an interval; Brink does not read interval models", source.Quote(text))
	}
	x, err := rational.Parse(string(text))
	if err != nil {
		return Number{}, err
	}
	n := Exact(x)
	digits, lastPlace := precision(text)
	if digits < fewestRoundedDigits-droppedZeros || digits > mostRoundedDigits || lastPlace < -400 || lastPlace >= 0 ||
		x.Sign() <= 0 || x.Cmp(rational.Int(2)) > 0 {
		return n, nil
	}
	halfUnit, _ := rational.Parse("5e" + strconv.Itoa(lastPlace-1-max(0, fewestRoundedDigits-digits)))
	if n.padded = halfUnit.Add(halfULP(x.Float64())); digits >= fewestRoundedDigits {
		n.margin = n.padded
	}
	return n, nil
}

// Double returns the number for a binary double. One that prints as a short decimal is that decimal.
func Double(f float64) (Number, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Number{}, fmt.Errorf("%v is not a probability", f)
	}
	text := strconv.AppendFloat(nil, f, 'e', -1, 64)
	decimal, err := rational.Parse(string(text))
	n := Number{written: rational.FromFloat(f), decimal: decimal}
	if digits, _ := precision(text); digits >= fewestRoundedDigits && f > 0 {
		n.margin = halfULP(f)
	}
	return n, err
}

// precision returns the significant digits of a valid decimal, and the power of ten of the last.
// A quotient has none. Zeros that fill a fixed width count, unless the digits before them are few:
// 0.1000000000 is 0.1 by any reading.
func precision(text []byte) (digits, lastPlace int) {
	if bytes.IndexByte(text, '/') >= 0 {
		return 0, 0
	}
	if at := bytes.IndexAny(text, "eE"); at >= 0 {
		lastPlace, _ = strconv.Atoi(string(text[at+1:]))
		text = text[:at]
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	significant := bytes.TrimLeft(append(bytes.Clone(whole), fraction...), "+-0")
	if len(bytes.TrimRight(significant, "0")) < fewestRoundedDigits-droppedZeros {
		return 1, 0
	}
	return len(significant), lastPlace - len(fraction)
}

func halfULP(f float64) rational.Number {
	_, exponent := math.Frexp(f)
	return rational.PowerOfTwo(max(exponent, -1021) - 54)
}

// noise is what a few floating-point operations, such as 1-p, add to the error of a probability.
var noise = rational.PowerOfTwo(-51)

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
	if wide, convincing := n.simplest(n.margin.Add(noise)); convincing {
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
	return x.Sign() > 0 && x.Sub(n.written).Abs().Cmp(n.margin.Add(noise)) <= 0
}

// Recovery turns rows of rounded numbers into distributions, and keeps an example for the notice.
type Recovery struct {
	Off       bool
	example   string
	striking  bool // whether the example differs from its decimal
	exponents source.Exponents
}

// Row returns fractions, each within the error of its number, that sum to exactly 1. A row that has
// no rounded number is returned as it is, whatever its sum.
func (r *Recovery) Row(row []Number) ([]rational.Number, error) {
	values, rounded := make([]rational.Number, len(row)), false
	for i, n := range row {
		values[i], rounded = n.written, rounded || n.rounded()
	}
	if !rounded || (r.Off && sumsToOne(values)) {
		return values, nil
	}
	if r.Off {
		return nil, fmt.Errorf("%w; the numbers look rounded, and --no-recovery keeps them so", errSum(values))
	}
	if !choose(values, row) {
		for i, n := range row {
			values[i] = n.decimal
		}
		return nil, fmt.Errorf("%w, and no simple fractions within their rounding error do; "+
			"export exact numbers (PRISM: -exact, Storm: --exact)", errSum(values))
	}
	r.remember(row, values)
	return values, nil
}

func (n Number) rounded() bool { return !n.margin.IsZero() || !n.written.Equal(n.decimal) }

// choose fills values with the first reading of the whole row that sums to 1. Failing that, a
// single doubtful number takes what the others leave, if its error allows.
func choose(values []rational.Number, row []Number) bool {
	for _, reading := range readings {
		for i := range row {
			values[i] = reading(row[i])
		}
		if sumsToOne(values) {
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
	others, err := total(values)
	if doubtful < 0 || err != nil {
		return false
	}
	values[doubtful] = rational.One().Sub(others)
	return row[doubtful].admits(values[doubtful])
}

func total(values []rational.Number) (rational.Number, error) {
	var sum source.Sum
	for _, x := range values {
		if err := sum.Add(x); err != nil {
			return sum.Total, err
		}
	}
	return sum.Total, nil
}

func sumsToOne(values []rational.Number) bool {
	sum, err := total(values)
	return err == nil && sum.IsOne()
}

func errSum(values []rational.Number) error {
	sum, err := total(values)
	if err != nil {
		return err
	}
	shown, excess := sum.Decimal(20), sum.Sub(rational.One())
	if excess.Abs().Cmp(rational.New(1, 1e18)) < 0 {
		shown = fmt.Sprintf("1 + (%s)", excess.Decimal(3))
	} else if _, _, small := sum.Small(); small {
		shown += " (" + sum.String() + ")"
	}
	return fmt.Errorf("the probabilities sum to %s, not 1", shown)
}

// remember keeps the first number that changed, but prefers one that looks different.
func (r *Recovery) remember(row []Number, values []rational.Number) {
	for i, n := range row {
		if r.example == "" && !values[i].Equal(n.written) || !r.striking && !values[i].Equal(n.decimal) {
			r.example = fmt.Sprintf("%s as %s", n.decimal.Decimal(20), values[i].Short())
			r.striking = !values[i].Equal(n.decimal)
		}
	}
}

// Report gives the one notice for a file, if any number was changed.
func (r *Recovery) Report(name string, notice func(string)) {
	if r.example != "" && notice != nil {
		notice(fmt.Sprintf("%s has rounded probabilities; exact fractions were recovered, such as %s (--no-recovery turns this off)",
			name, r.example))
	}
}

// Format writes a probability so that Recovery.Decimal reads it back exactly: as a short decimal if it is
// one, which every tool reads, and else as a fraction.
func Format(p rational.Number) string {
	if text := p.Decimal(fewestRoundedDigits - 1); !bytes.Contains([]byte(text), []byte("…")) {
		return text
	}
	return p.String()
}
