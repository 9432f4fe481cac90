package proofs

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"unicode/utf8"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/proofs/internal/strictjson"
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
	c := &Certificate{}
	newer, err := decode(text, c)
	if err != nil { // a fault in the syntax, or another format, is the likelier cause
		var head struct{ Format string }
		if err := json.Unmarshal(text, &head); err != nil {
			return nil, strictjson.Locate(text, "certificate", err)
		}
		c.Format = head.Format
	}
	switch {
	case c.Format != Format && c.Format != Format2:
		return nil, fmt.Errorf("the format is %.40q, not %q or %q", c.Format, Format, Format2)
	case c.Format == Format && newer != "":
		return nil, fmt.Errorf("the key %q needs the format %q", newer, Format2)
	case err == nil:
		err = c.validate()
	}
	if err != nil {
		return nil, err
	}
	c.Claim.reduce()
	return c, nil
}

// decode also returns the first key that needs [Format2].
func decode(text []byte, c *Certificate) (newer string, err error) {
	fractions := arith.NewParser()
	own := func(d *strictjson.Decoder, target any, path string) (bool, error) {
		return readOwn(d, target, path, fractions)
	}
	if newer, err = strictjson.Decode(text, c, "certificate", own); err == nil {
		fractions.Finish()
	}
	return newer, err
}

// readOwn reads the types of a certificate that have a form of their own.
func readOwn(d *strictjson.Decoder, target any, path string, fractions *arith.Parser) (known bool, err error) {
	switch target := target.(type) {
	case *Policy:
		return true, strictjson.List(d, (*[]int32)(target), path, d.Integer32)
	case *[]Fraction:
		return true, strictjson.List(d, target, path, func(x *Fraction) bool {
			text, quoted := d.Quoted()
			return quoted && fractions.Parse(text, &x.q)
		})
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

// reduce requires a claim that [Certificate.validate] has seen.
func (c *Claim) reduce() {
	values := []*Fraction{c.Value, c.Lower, c.Upper}
	for _, point := range []*Point{c.Worst, c.Expected} {
		if point != nil {
			parsed, _ := model.ParseBreakingPoint(point.Transient, point.Frequency)
			point.Transient, point.Frequency = parsed.Transient(), parsed.Frequency()
			values = append(values, point.Lower, point.Upper)
		}
	}
	for _, x := range values {
		if x != nil {
			x.q = arith.FromRat(x.Rat())
		}
	}
}

// validate tests that the claim is one that the task can have.
func (c *Certificate) validate() error {
	worst, expected, second := c.Claim.Worst, c.Claim.Expected, c.Format == Format2
	budget, measure := c.Setting.Budget, c.Setting.Measure
	switch prob := c.Task == Prob; {
	case c.Task != Eval && c.Task != Synth && !prob:
		return fmt.Errorf("the task is %.40q, not eval, synth or prob", c.Task)
	case prob != (c.Claim.Value != nil || c.Claim.Infinite) || prob != (worst == nil && expected == nil):
		return errors.New(`the claim must be a "value" for prob, and "worst", "expected" or both for eval and synth`)
	case c.Claim.Infinite && (c.Claim.Value != nil || !second):
		return fmt.Errorf("the value %q stands alone, and needs the format %q", infinity, Format2)
	case c.Strategy != nil && c.Task != Eval && (!prob || !second):
		return fmt.Errorf(`only a certificate for eval has a "strategy", or one for prob in the format %q`, Format2)
	case worst != nil && worst.Attained != nil || expected != nil && expected.Attained == nil && !second:
		return errors.New(`an expected claim, and no other, must say whether it is "attained"`)
	case !prob && (budget != nil || measure != ""):
		return errors.New(`only a certificate for prob has a "budget" or a "measure"`)
	case budget != nil && budget.q.Sign() < 0:
		return fmt.Errorf("the budget %v is negative", budget)
	case measure != "" && measure != model.Worst.String() && measure != model.Expected.String():
		return fmt.Errorf("the measure is %.40q, not worst or expected", measure)
	}
	for _, point := range []*Point{worst, expected} {
		if point != nil {
			parsed, err := model.ParseBreakingPoint(point.Transient, point.Frequency)
			if err != nil {
				return fmt.Errorf("the claim: %w", err)
			}
			if err := point.validate(second && parsed.Regime != model.Unbreakable); err != nil {
				return err
			}
		}
	}
	return c.Claim.validate(second && c.Claim.Value != nil)
}

func (b Bounds) validate(allowed bool) error {
	if b != (Bounds{}) && (b.Lower == nil || b.Upper == nil || !allowed) {
		return fmt.Errorf(`"lower" and "upper" must stand together, beside a number, in the format %q`, Format2)
	}
	return nil
}

const infinity = "infinity"

// MarshalJSON writes the claim as the command line prints an answer.
func (c Claim) MarshalJSON() ([]byte, error) {
	type fields Claim
	if c.Infinite {
		return json.Marshal(map[string]string{"value": infinity})
	}
	return json.Marshal(fields(c))
}
