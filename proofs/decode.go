package proofs

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
)

// decoder reads JSON in one pass. It is stricter than encoding/json, which lets pass a key that is
// repeated or in another case: with those, a script could read one claim from a file in which
// another was checked. It leaves to that package every token that is not plain.
type decoder struct {
	text         []byte // what is still to be read
	newer        string // the first key that needs Format2
	denominators map[string]*big.Int
	fractions    []pending
}

// pending is a fraction whose numerator is still to be read, which is most of the work in an exact certificate.
type pending struct {
	into   *big.Int
	digits []byte
}

var errSyntax = errors.New("not JSON")

func decode(text []byte, c *Certificate) (newer string, err error) {
	d := decoder{text: text, denominators: map[string]*big.Int{}}
	if err := d.value(reflect.ValueOf(c).Elem(), "certificate"); err != nil {
		return "", err
	}
	if d.peek(); len(d.text) > 0 {
		return "", errSyntax
	}
	return d.newer, inParallel(len(d.fractions), 256, func(from, to int) error {
		for _, p := range d.fractions[from:to] {
			p.into.SetString(string(p.digits), 10)
		}
		return nil
	})
}

// peek skips white space, and returns the next byte, or 0 at the end.
func (d *decoder) peek() byte {
	for ; len(d.text) > 0; d.text = d.text[1:] {
		if c := d.text[0]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (d *decoder) take(c byte) bool {
	found := d.peek() == c
	if found {
		d.text = d.text[1:]
	}
	return found
}

// items reads the members of the object or array that starts here.
func (d *decoder) items(end byte, item func() error) error {
	if d.text = d.text[1:]; d.take(end) {
		return nil
	}
	for {
		if err := item(); err != nil || d.take(end) {
			return err
		}
		if !d.take(',') {
			return errSyntax
		}
	}
}

func (d *decoder) value(v reflect.Value, path string) error {
	next := d.peek()
	switch target := v.Addr().Interface().(type) {
	case *Policy:
		return list(d, (*[]int32)(target), path, d.integer32)
	case *[]int32:
		return list(d, target, path, d.integer32)
	case *[][2]int64:
		return list(d, target, path, d.pair)
	case *[]string:
		return list(d, target, path, d.string)
	case *[]Fraction:
		return list(d, target, path, d.fraction)
	case *[]byte:
		return d.plainOr(target, path, func() bool { return d.base64(target) })
	case *Fraction:
		return d.other(target, path)
	case *Claim:
		if next == '{' {
			return d.claim(target, path)
		}
	}
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && next != 'n':
		v.Set(reflect.New(v.Type().Elem()))
		return d.value(v.Elem(), path)
	case kind == reflect.Slice && next == '[':
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
		return d.items(']', func() error {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
			return d.value(v.Index(v.Len()-1), path)
		})
	case kind == reflect.Map && next == '{':
		v.Set(reflect.MakeMap(v.Type()))
		return d.object(func(key string) error {
			element := reflect.New(v.Type().Elem()).Elem()
			err := d.value(element, path)
			v.SetMapIndex(reflect.ValueOf(key), element)
			return err
		})
	case kind == reflect.Struct && next == '{':
		return d.object(func(key string) error { return d.field(v, key, path) })
	}
	return d.other(v.Addr().Interface(), path)
}

func (d *decoder) object(member func(key string) error) error {
	seen := map[string]bool{}
	return d.items('}', func() error {
		var key string
		if d.peek() != '"' || d.plainOr(&key, "", func() bool { return d.string(&key) }) != nil || !d.take(':') {
			return errSyntax
		}
		if seen[key] {
			return errKey(key)
		}
		seen[key] = true
		return member(key)
	})
}

func errKey(key string) error {
	return fmt.Errorf("the key %.40q is repeated, or is not in lower case", key)
}

func (d *decoder) field(v reflect.Value, key, path string) error {
	for _, field := range reflect.VisibleFields(v.Type()) {
		switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
		case name == "" || name == "-" || !strings.EqualFold(name, key):
		case name != key:
			return errKey(key)
		default:
			if field.Tag.Get("since") != "" {
				d.newer = cmp.Or(d.newer, key)
			}
			return d.value(v.FieldByIndex(field.Index), path+"."+key)
		}
	}
	return fmt.Errorf("unknown field %.40q", key)
}

func (d *decoder) claim(c *Claim, path string) error {
	return d.object(func(key string) error {
		d.peek()
		if rest, found := bytes.CutPrefix(d.text, []byte(`"`+infinity+`"`)); found && key == "value" {
			d.text, c.Infinite = rest, true
			return nil
		}
		return d.field(reflect.ValueOf(c).Elem(), key, path)
	})
}

// other reads a value that has no keys, or is of the wrong kind.
func (d *decoder) other(target any, path string) error {
	standard := json.NewDecoder(bytes.NewReader(d.text))
	err := standard.Decode(target)
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %.40s", path, kind.Value)
	}
	d.text = d.text[standard.InputOffset():]
	return err
}

// plainOr tries a reader of plain tokens, which reports whether it found one.
func (d *decoder) plainOr(target any, path string, plain func() bool) error {
	d.peek()
	if before := d.text; !plain() {
		d.text = before
		return d.other(target, path)
	}
	return nil
}

func list[T any](d *decoder, target *[]T, path string, plain func(*T) bool) error {
	if d.peek() != '[' {
		return d.other(target, path)
	}
	*target = []T{}
	return d.items(']', func() error {
		if len(*target) == cap(*target) {
			*target = slices.Grow(*target, max(4, len(*target)))
		}
		*target = (*target)[:len(*target)+1]
		last, before := &(*target)[len(*target)-1], d.text
		if d.peek(); plain(last) {
			return nil
		}
		d.text = before
		return d.other(last, path)
	})
}

// natural reads a number of up to nine digits.
func (d *decoder) natural() (n int32, ok bool) {
	for i, c := range d.text {
		if c < '0' || c > '9' || i == 9 {
			ok = i > 0 && (i == 1 || d.text[0] != '0') && (c == ',' || c == ']')
			d.text = d.text[i:]
			break
		}
		n = 10*n + int32(c-'0')
	}
	return n, ok
}

func (d *decoder) integer32(target *int32) bool {
	n, ok := d.natural()
	if ok {
		*target = n
	}
	return ok
}

func (d *decoder) pair(target *[2]int64) bool {
	var first, second int32
	ok := d.take('[') && d.integer32(&first) && d.take(',') && d.integer32(&second) && d.take(']')
	if ok {
		*target = [2]int64{int64(first), int64(second)}
	}
	return ok
}

// quoted reads up to the next quote but one. That is a string unless it has a backslash or a control character.
func (d *decoder) quoted() (content []byte, ok bool) {
	if ok = d.take('"'); ok {
		content, d.text, ok = bytes.Cut(d.text, []byte{'"'})
	}
	return content, ok
}

func (d *decoder) string(target *string) bool {
	content, ok := d.quoted()
	if ok = ok && !slices.ContainsFunc(content, func(c byte) bool { return c < ' ' || c == '\\' }); ok {
		*target = string(content)
	}
	return ok
}

func (d *decoder) base64(target *[]byte) bool {
	content, ok := d.quoted()
	if !ok || bytes.IndexByte(content, '\n') >= 0 || bytes.IndexByte(content, '\r') >= 0 {
		return false
	}
	decoded, err := base64.StdEncoding.AppendDecode(nil, content)
	*target = decoded
	return err == nil
}

// fraction reads each denominator once.
func (d *decoder) fraction(target *Fraction) bool {
	content, ok := d.quoted()
	top, bottom, divided := bytes.Cut(content, []byte("/"))
	if !ok || !isDigits(bytes.TrimPrefix(top, []byte("-"))) {
		return false
	}
	den := one.den
	if divided {
		if den = d.denominators[string(bottom)]; den == nil && isDigits(bottom) {
			den, _ = new(big.Int).SetString(string(bottom), 10)
			d.denominators[string(bottom)] = den
		}
	}
	if den == nil || den.Sign() == 0 {
		return false
	}
	*target = Fraction{new(big.Int), den}
	d.fractions = append(d.fractions, pending{target.num, top})
	return true
}

func isDigits(text []byte) bool {
	return len(text) > 0 && !slices.ContainsFunc(text, func(c byte) bool { return c < '0' || c > '9' })
}
