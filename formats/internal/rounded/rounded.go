// Package rounded reads a row of rounded decimals, such as 0.333333 three times, as a distribution.
package rounded

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

const (
	// A row may miss 1 by one unit of this decimal place.
	tolerancePlace = 5
	// A decimal with this many significant digits was printed from a double.
	doubleDigits = 15
	// MostDigits is the most significant digits of a rounded decimal. A longer one means what it says.
	MostDigits = 60
	mostPlaces = 400 // beyond the smallest double
)

// Noise is what a few floating-point operations, such as 1-p, add to the error of a probability.
var Noise = rational.PowerOfTwo(-51)

// ErrInexact is wrapped where a row is close to a distribution, but cannot be recovered.
var ErrInexact = errors.New("no simple fractions within their rounding error do; write exact numbers, such as 1/3")

// Number is a probability as it was written. With its Value alone it is exact, and is never changed.
type Number struct {
	Value          rational.Number
	digits, places int // significant ones, and those behind the point
}

// Written returns the number for a value and the text that it was parsed from. A whole number and
// a quotient are exact.
func Written[Text string | []byte](text Text, value rational.Number) Number {
	digits, places := Precision([]byte(text))
	if places <= 0 || places > mostPlaces || digits > MostDigits {
		return Number{Value: value}
	}
	return Number{value, digits, places}
}

// Computed returns the number for a value whose text is lost, such as that of a constant. It is
// taken to be written as its decimal without zeros at the end, or to be exact if it has none.
func Computed(value rational.Number) Number {
	if value.BitLen() <= 4*mostPlaces {
		if text := value.Decimal(MostDigits); !strings.Contains(text, "…") {
			return Written(text, value)
		}
	}
	return Number{Value: value}
}

// Precision returns the significant digits and the decimal places of a valid number. A quotient has none.
func Precision(text []byte) (digits, places int) {
	if bytes.IndexByte(text, '/') >= 0 {
		return 0, 0
	}
	text, exponent := bytes.TrimSpace(text), 0
	if at := bytes.IndexAny(text, "eE"); at >= 0 {
		exponent, _ = strconv.Atoi(string(text[at+1:]))
		text = text[:at]
	}
	significant := bytes.TrimLeft(text, "+-0.")
	_, fraction, _ := bytes.Cut(text, []byte("."))
	return len(significant) - bytes.Count(significant, []byte(".")), len(fraction) - exponent
}

// HalfULP returns the rounding error of a double near f.
func HalfULP(f float64) rational.Number {
	_, exponent := math.Frexp(f)
	return rational.PowerOfTwo(max(exponent, -1021) - 54)
}

// readings say which numbers of a row were rounded. A row tries them in order: short decimals come
// last, since the 0.3 beside 0.699999 is hardly 1/3.
var readings = []func(Number) bool{
	func(n Number) bool { return n.places >= tolerancePlace },
	func(n Number) bool { return n.digits >= doubleDigits },
	func(n Number) bool { return n.places > 0 },
}

// simplest returns the simplest fraction that n may have been rounded from. It is never a zero that
// was not written, which would remove a transition.
func (n Number) simplest() rational.Number {
	margin, _ := rational.Parse("1e-" + strconv.Itoa(n.places))
	if n.digits >= doubleDigits && margin.Cmp(Noise) < 0 {
		margin = Noise
	}
	if n.Value.Cmp(margin) <= 0 {
		return n.Value
	}
	return rational.Simplest(n.Value.Sub(margin), n.Value.Add(margin))
}

// Recovery reads the rows of one file, and keeps an example for the notice. Its zero value is ready.
// It is not for use by several goroutines at once.
type Recovery struct {
	// Off makes an error of every row that does not sum to 1.
	Off      bool
	example  string
	striking bool // whether the example shows two different numbers
}

// Row returns a distribution, or an error to which the caller adds the place. A row that sums to 1
// stays as written. One within 1e-5 of that becomes the simplest fractions within one unit of each
// last digit, or within a double's rounding error, if those sum to exactly 1.
func (r *Recovery) Row(row []Number) ([]rational.Number, error) {
	written := make([]rational.Number, len(row))
	for i, n := range row {
		if written[i] = n.Value; n.Value.Sign() < 0 {
			return nil, fmt.Errorf("the probability %s is negative", n.Value.Short())
		}
	}
	sum, err := Total(written)
	switch {
	case err != nil || sum.IsOne():
		return written, err
	case !near(sum) || !slices.ContainsFunc(row, func(n Number) bool { return n.places > 0 }):
		return nil, errSum(sum)
	case r.Off:
		return nil, fmt.Errorf("%w; the numbers look rounded, and --no-recovery keeps them so", errSum(sum))
	}
	for _, isRounded := range readings {
		values := slices.Clone(written)
		for i, n := range row {
			if isRounded(n) {
				values[i] = n.simplest()
			}
		}
		if SumsToOne(values) {
			for i := range row {
				r.Remember(written[i], written[i], values[i])
			}
			return values, nil
		}
	}
	return nil, fmt.Errorf("%w, and %w", errSum(sum), ErrInexact)
}

// Remember offers the notice an example: a number, the decimal that shows it, and what it was read as.
// The first that changed is kept, unless only a later one looks different.
func (r *Recovery) Remember(written, shown, read rational.Number) {
	if r.example == "" && !read.Equal(written) || !r.striking && !read.Equal(shown) {
		r.example = fmt.Sprintf("%s as %s", shown.Decimal(20), read.Short())
		r.striking = !read.Equal(shown)
	}
}

// Report gives the one notice for a file, if any number was changed.
func (r *Recovery) Report(name string, notice func(string)) {
	if r.example != "" && notice != nil {
		notice(fmt.Sprintf("%s has rounded numbers; exact fractions were recovered, such as %s (--no-recovery turns this off)",
			name, r.example))
	}
}

// Total adds up values, within the limit of [source.Sum].
func Total(values []rational.Number) (rational.Number, error) {
	var sum source.Sum
	for _, x := range values {
		if err := sum.Add(x); err != nil {
			return sum.Total, err
		}
	}
	return sum.Total, nil
}

// SumsToOne reports whether values do, within the limit of [source.Sum].
func SumsToOne(values []rational.Number) bool {
	sum, err := Total(values)
	return err == nil && sum.IsOne()
}

// near reports whether rounding may explain a sum.
func near(sum rational.Number) bool {
	return sum.Sub(rational.One()).Abs().Cmp(rational.New(1, int64(math.Pow10(tolerancePlace)))) <= 0
}

// errSum words a sum that is not 1.
func errSum(sum rational.Number) error {
	shown := sum.Short()
	switch excess := sum.Sub(rational.One()); {
	case excess.Abs().Cmp(rational.New(1, 1e18)) < 0:
		shown = fmt.Sprintf("1 + (%s)", excess.Decimal(3))
	case near(sum) || sum.BitLen() > 16:
		shown = sum.Decimal(20)
	}
	return fmt.Errorf("the probabilities sum to %s, not 1", shown)
}
