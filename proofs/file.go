package proofs

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/brink/brink/model"
)

// Write writes a certificate as JSON.
func Write(w io.Writer, c *Certificate) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(c)
}

// Read reads a certificate. It tests the syntax alone: whether the proof holds is for [Check].
// The claim is returned in lowest terms.
func Read(r io.Reader) (*Certificate, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(text) {
		return nil, errors.New("it is not text in UTF-8; unpack it, or save it in that encoding")
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var head struct{ Format string }
	if err := json.Unmarshal(text, &head); err != nil {
		return nil, locate(text, err)
	}
	if head.Format != Format && head.Format != Format2 {
		return nil, fmt.Errorf("the format is %.40q, not %q or %q", head.Format, Format, Format2)
	}
	decoder, c := json.NewDecoder(bytes.NewReader(text)), &Certificate{}
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(c); err != nil {
		return nil, locate(text, err)
	}
	if err := cmp.Or(plainKeys(json.NewDecoder(bytes.NewReader(text)), "certificate"), c.validate()); err != nil {
		return nil, err
	}
	c.Claim.reduce()
	return c, nil
}

// reduce requires a claim that [Certificate.validate] has seen.
func (c *Claim) reduce() {
	numbers := []*Fraction{c.Value, c.Lower, c.Upper}
	for _, point := range []*Point{c.Worst, c.Expected} {
		if point != nil {
			parsed, _ := model.ParseBreakingPoint(point.Transient, point.Frequency)
			point.Transient, point.Frequency = parsed.Transient(), parsed.Frequency()
			numbers = append(numbers, point.Lower, point.Upper)
		}
	}
	for _, x := range numbers {
		if x != nil {
			*x = fromRat(x.Rat())
		}
	}
}

// plainKeys tests the next value for what encoding/json lets pass: a key that is repeated, or that is
// in another case. With those, a script could read one claim from a file in which another was checked.
func plainKeys(decoder *json.Decoder, parent string) error {
	if slices.Contains([]string{"states", "memory", "policy", "levels", "short", "exact", "binary64"}, parent) {
		return decoder.Decode(new(json.RawMessage)) // long, and without keys
	}
	open, err := decoder.Token()
	if _, nested := open.(json.Delim); !nested {
		return err
	}
	for seen := map[string]bool{}; decoder.More() && err == nil; {
		var key string
		if open == json.Delim('{') {
			token, _ := decoder.Token()
			key, _ = token.(string)
			if seen[key] || parent != "play" && strings.Trim(key, "abcdefghijklmnopqrstuvwxyz_64") != "" {
				return fmt.Errorf("the key %.40q is repeated, or is not in lower case", key)
			}
			seen[key] = true
		}
		err = plainKeys(decoder, key)
	}
	if err == nil {
		_, err = decoder.Token()
	}
	return err
}

func locate(text []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:min(int(syntax.Offset), len(text))]
		line, column := 1+bytes.Count(before, []byte("\n")), max(1, len(before)-1-bytes.LastIndexByte(before, '\n'))
		return fmt.Errorf("line %d, column %d: not JSON: %w", line, column, err)
	}
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %.40s", strings.TrimSuffix("certificate."+kind.Field, "."), kind.Value)
	}
	return errors.New(strings.TrimPrefix(err.Error(), "json: "))
}

// validate tests that the claim is one that the task can have.
func (c *Certificate) validate() error {
	worst, expected := c.Claim.Worst, c.Claim.Expected
	switch prob := c.Task == Prob; {
	case c.Task != Eval && c.Task != Synth && !prob:
		return fmt.Errorf("the task is %.40q, not eval, synth or prob", c.Task)
	case prob != (c.Claim.Value != nil) || prob != (worst == nil && expected == nil):
		return errors.New(`the claim must be a "value" for prob, and "worst", "expected" or both for eval and synth`)
	case c.Strategy != nil && c.Task != Eval:
		return errors.New(`only a certificate for eval has a "strategy"`)
	case worst != nil && worst.Attained != nil || expected != nil && expected.Attained == nil:
		return errors.New(`an expected claim, and no other, must say whether it is "attained"`)
	}
	for _, point := range []*Point{worst, expected} {
		if point != nil {
			parsed, err := model.ParseBreakingPoint(point.Transient, point.Frequency)
			if err != nil {
				return fmt.Errorf("the claim: %w", err)
			}
			if err := c.validateBounds(point.Bounds, parsed.Regime != model.Unbreakable); err != nil {
				return err
			}
		}
	}
	return c.validateBounds(c.Claim.Bounds, c.Claim.Value != nil)
}

func (c *Certificate) validateBounds(b Bounds, besideNumber bool) error {
	switch {
	case b == Bounds{}:
		return nil
	case c.Format != Format2:
		return fmt.Errorf(`"lower" and "upper" need the format %q`, Format2)
	case b.Lower == nil || b.Upper == nil || !besideNumber:
		return errors.New(`"lower" and "upper" must stand together, beside a number`)
	}
	return nil
}

// MarshalText writes x as "3" or "-2/6".
func (x Fraction) MarshalText() ([]byte, error) {
	if x.sign() == 0 {
		return []byte("0"), nil
	}
	if x.den.Cmp(one.den) == 0 {
		return x.num.Append(nil, 10), nil
	}
	return x.den.Append(append(x.num.Append(nil, 10), '/'), 10), nil
}

// UnmarshalText reads a decimal integer, or one over a positive one.
func (x *Fraction) UnmarshalText(text []byte) error {
	top, bottom, divided := strings.Cut(string(text), "/")
	if !divided {
		bottom = "1"
	}
	num, numOK := new(big.Int).SetString(top, 10)
	den, denOK := new(big.Int).SetString(bottom, 10)
	if !numOK || !denOK || den.Sign() <= 0 {
		return fmt.Errorf("%.40q is not an integer, nor one over a positive integer", text)
	}
	*x = Fraction{num, den}
	return nil
}

// Vector holds one number for each node, in one of two forms. Both stand for exact numbers.
type Vector struct {
	Exact []Fraction `json:"exact,omitempty"`
	// Binary64 holds IEEE 754 doubles, eight little-endian bytes each. Offset is added to each of them,
	// so that they can be as fine near 1 as they are near 0. In [Format2] it is first multiplied by the gain.
	Binary64 []byte `json:"binary64,omitempty"`
	Offset   int64  `json:"offset,omitempty"`
	// Infinite lists the nodes whose entry is instead what an endless run pays: +∞ if Player 1 wants
	// a reward low, and −∞ if high.
	Infinite []int32 `json:"infinite,omitempty" since:"2"`
}

// numbers returns the n entries of v. An empty vector is zero everywhere.
func (v Vector) numbers(n int, unit Fraction) ([]Fraction, error) {
	if v.Offset != 0 && len(v.Binary64) == 0 {
		return nil, reject("shape", "a vector has an offset, but no doubles")
	}
	if len(v.Exact) == n && len(v.Binary64) == 0 {
		return v.Exact, nil
	}
	if len(v.Exact) > 0 || len(v.Binary64) != 0 && len(v.Binary64) != 8*n {
		return nil, reject("shape", "a vector does not have one entry for each of the %d nodes", n)
	}
	list, offset := make([]Fraction, n), integer(v.Offset).times(unit)
	for i := range len(v.Binary64) / 8 {
		exact := new(big.Rat).SetFloat64(math.Float64frombits(binary.LittleEndian.Uint64(v.Binary64[8*i:])))
		if exact == nil {
			return nil, reject("shape", "entry %d of a vector is not a finite number", i)
		}
		list[i] = fromRat(exact).plus(offset)
	}
	return list, nil
}
