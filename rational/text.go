package rational

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Limits on the text of a number, checked before any memory is taken for its value.
const (
	MaxDigits   = 1_000_000
	MaxExponent = 100_000
)

// Parse reads an integer, a decimal with an optional exponent, or a quotient of two such numbers.
// Digits are always decimal, and mean what they say: "0.1" is 1/10 and "010/3" is 10/3.
func Parse(text string) (Number, error) {
	top, bottom, isQuotient := strings.Cut(text, "/")
	value, err := parseDecimal(strings.TrimSpace(top))
	if err == nil && isQuotient {
		var divisor Number
		if divisor, err = parseDecimal(strings.TrimSpace(bottom)); err == nil {
			if !divisor.IsZero() {
				return value.Div(divisor), nil
			}
			err = errors.New("its denominator is zero")
		}
	}
	if err != nil {
		return Number{}, fmt.Errorf("%q is not a number: %w", abridge(text), err)
	}
	return value, nil
}

func parseDecimal(text string) (Number, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Int(n), nil
	}
	if strings.Contains(text, ",") {
		return Number{}, errors.New("it has a decimal comma; write a point")
	}
	unsigned, negative := strings.CutPrefix(text, "-")
	if !negative {
		unsigned = strings.TrimPrefix(unsigned, "+")
	}
	exponent := 0
	if at := strings.IndexAny(unsigned, "eE"); at >= 0 {
		var err error
		if exponent, err = strconv.Atoi(unsigned[at+1:]); errors.Is(err, strconv.ErrSyntax) {
			return Number{}, errSyntax
		}
		if exponent > MaxExponent || exponent < -MaxExponent {
			return Number{}, fmt.Errorf("%w: its exponent is beyond the limit of %d", ErrLimit, MaxExponent)
		}
		unsigned = unsigned[:at]
	}
	whole, fraction, _ := strings.Cut(unsigned, ".")
	digits := whole + fraction
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return Number{}, errSyntax
	}
	if len(digits) > MaxDigits {
		return Number{}, fmt.Errorf("%w: it is longer than the limit of %d digits", ErrLimit, MaxDigits)
	}
	num, _ := new(big.Int).SetString(digits, 10)
	if negative {
		num.Neg(num)
	}
	if exponent -= len(fraction); exponent >= 0 {
		return FromBig(num.Mul(num, powerOfTen(exponent)), big.NewInt(1)), nil
	}
	return FromBig(num, powerOfTen(-exponent)), nil
}

// ErrLimit is wrapped by the error for a text beyond [MaxDigits] or [MaxExponent].
var ErrLimit = errors.New("limit reached")

var errSyntax = errors.New("write it like 3, 0.25, 1e-6 or 1/3")

func powerOfTen(exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}

// String returns x in lowest terms: "3" or "-1/3".
func (x Number) String() string {
	switch {
	case x.large != nil:
		return x.large.RatString()
	case x.denLess == 0:
		return strconv.FormatInt(x.num, 10)
	}
	return strconv.FormatInt(x.num, 10) + "/" + strconv.FormatInt(x.denLess+1, 10)
}

// Short is String for people: a long numerator or denominator loses its middle.
func (x Number) Short() string {
	num, den, isFraction := strings.Cut(x.String(), "/")
	if !isFraction {
		return abridge(num)
	}
	return abridge(num) + "/" + abridge(den)
}

func abridge(text string) string {
	const longest, kept = 30, 8
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:kept]+"…"+text[len(text)-kept:], "")
}

// Decimal returns x cut off, not rounded, after the given number of significant digits, with "…"
// where digits were dropped. The first decimal place is never dropped; a value below 1e-6 gets an exponent.
func (x Number) Decimal(significant int) string {
	if x.IsInt() {
		return x.String()
	}
	if x.Sign() < 0 {
		return "-" + x.Neg().Decimal(significant)
	}
	r := x.view()
	// log10(2) < 0.302, so this many places hold all the digits wanted.
	places := significant + 2 + max(0, r.Denom().BitLen()-r.Num().BitLen())*302/1000
	scaled := powerOfTen(places)
	scaled, rest := scaled.QuoRem(scaled.Mul(scaled, r.Num()), r.Denom(), new(big.Int))
	digits := scaled.String()
	point := len(digits) - places
	kept := max(significant, point+1)
	dots := "…"
	if rest.Sign() == 0 && strings.Trim(digits[kept:], "0") == "" {
		dots, kept = "", len(strings.TrimRight(digits, "0"))
	}
	digits = digits[:kept]
	switch {
	case point > 0:
		return strings.TrimSuffix(digits[:point]+"."+digits[point:], ".") + dots
	case point > -6:
		return "0." + strings.Repeat("0", -point) + digits + dots
	}
	return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + dots + "e" + strconv.Itoa(point-1)
}

// MarshalText writes x as String does.
func (x Number) MarshalText() ([]byte, error) { return []byte(x.String()), nil }

// UnmarshalText reads x as Parse does.
func (x *Number) UnmarshalText(text []byte) (err error) {
	*x, err = Parse(string(text))
	return err
}
