package proofs

import (
	"bytes"
	"math/big"
	"reflect"
	"slices"

	"github.com/brink/brink/proofs/internal/strictjson"
)

// reader reads the types of a certificate that have a form of their own.
type reader struct {
	denominators map[string]*big.Int
	fractions    []pending
}

// pending is a fraction whose numerator is still to be read, which is most of the work in an exact certificate.
type pending struct {
	into   *big.Int
	digits []byte
}

// decode also returns the first key that needs [Format2].
func decode(text []byte, c *Certificate) (newer string, err error) {
	r := reader{denominators: map[string]*big.Int{}}
	if newer, err = strictjson.Decode(text, c, "certificate", r.value); err != nil {
		return "", err
	}
	return newer, inParallel(len(r.fractions), 256, func(from, to int) error {
		for _, p := range r.fractions[from:to] {
			p.into.SetString(string(p.digits), 10)
		}
		return nil
	})
}

func (r *reader) value(d *strictjson.Decoder, target any, path string) (known bool, err error) {
	switch target := target.(type) {
	case *Policy:
		return true, strictjson.List(d, (*[]int32)(target), path, d.Integer32)
	case *[]Fraction:
		return true, strictjson.List(d, target, path, func(x *Fraction) bool { return r.fraction(d, x) })
	case *Fraction:
		return true, d.Other(target, path)
	case *Claim:
		if d.Peek() == '{' {
			return true, readClaim(d, target, path)
		}
	}
	return false, nil
}

func readClaim(d *strictjson.Decoder, c *Claim, path string) error {
	return d.Object(func(key string) error {
		if key == "value" && d.TakeText(`"`+infinity+`"`) {
			c.Infinite = true
			return nil
		}
		return d.Field(reflect.ValueOf(c).Elem(), key, path)
	})
}

var unitDenominator = big.NewInt(1)

// fraction reads each denominator once.
func (r *reader) fraction(d *strictjson.Decoder, target *Fraction) bool {
	content, ok := d.Quoted()
	top, bottom, divided := bytes.Cut(content, []byte("/"))
	if !ok || !isDigits(bytes.TrimPrefix(top, []byte("-"))) {
		return false
	}
	den := unitDenominator
	if divided {
		if den = r.denominators[string(bottom)]; den == nil && isDigits(bottom) {
			den, _ = new(big.Int).SetString(string(bottom), 10)
			r.denominators[string(bottom)] = den
		}
	}
	if den == nil || den.Sign() == 0 {
		return false
	}
	num := new(big.Int)
	*target = NewFraction(num, den)
	r.fractions = append(r.fractions, pending{num, top})
	return true
}

func isDigits(text []byte) bool {
	return len(text) > 0 && !slices.ContainsFunc(text, func(c byte) bool { return c < '0' || c > '9' })
}
