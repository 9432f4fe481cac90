// Package strictjson reads JSON into structs in one pass. It is stricter than encoding/json, which lets
// pass a key that is repeated or in another case: with those, a script could read one claim from a file
// in which another was checked. It leaves to that package every token that is not plain.
package strictjson

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Decoder is a place in a text.
type Decoder struct {
	text  []byte // what is still to be read
	newer string // the first key whose field has the tag "since"
	own   Hook
}

// Hook reads the next value if the target has a type that it knows, and reports whether it has.
type Hook func(d *Decoder, target any, path string) (known bool, err error)

var errSyntax = errors.New("not JSON")

// Decode reads a whole text into what target points to, which errors call by the name. It returns
// the first key whose field has the tag "since".
func Decode(text []byte, target any, name string, own Hook) (newer string, err error) {
	d := Decoder{text: text, own: own}
	if err := d.value(reflect.ValueOf(target).Elem(), name); err != nil {
		return "", err
	}
	if d.Peek(); len(d.text) > 0 {
		return "", errSyntax
	}
	return d.newer, nil
}

// TakeText moves past a text if it comes next, and reports whether it does.
func (d *Decoder) TakeText(text string) (found bool) {
	d.Peek()
	d.text, found = bytes.CutPrefix(d.text, []byte(text))
	return found
}

// Peek skips white space, and returns the next byte, or 0 at the end.
func (d *Decoder) Peek() byte {
	for ; len(d.text) > 0; d.text = d.text[1:] {
		if c := d.text[0]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (d *Decoder) take(c byte) bool {
	found := d.Peek() == c
	if found {
		d.text = d.text[1:]
	}
	return found
}

// items reads the members of the object or array that starts here.
func (d *Decoder) items(end byte, item func() error) error {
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

func (d *Decoder) value(v reflect.Value, path string) error {
	next := d.Peek()
	if known, err := d.own(d, v.Addr().Interface(), path); known {
		return err
	}
	switch target := v.Addr().Interface().(type) {
	case *[]int32:
		return List(d, target, path, d.Integer32)
	case *[][2]int64:
		return List(d, target, path, d.pair)
	case *[]string:
		return List(d, target, path, d.string)
	case *[]byte:
		return d.plainOr(target, path, func() bool { return d.base64(target) })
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
		return d.Object(func(key string) error {
			element := reflect.New(v.Type().Elem()).Elem()
			err := d.value(element, path)
			v.SetMapIndex(reflect.ValueOf(key), element)
			return err
		})
	case kind == reflect.Struct && next == '{':
		return d.Object(func(key string) error { return d.Field(v, key, path) })
	}
	return d.Other(v.Addr().Interface(), path)
}

// Object reads the object that starts here. For each key, member reads the value.
func (d *Decoder) Object(member func(key string) error) error {
	seen := map[string]bool{}
	return d.items('}', func() error {
		var key string
		if d.Peek() != '"' || d.plainOr(&key, "", func() bool { return d.string(&key) }) != nil || !d.take(':') {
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

// Field reads the value of a key into its field of a struct.
func (d *Decoder) Field(v reflect.Value, key, path string) error {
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

// Other reads a value that has no keys, or is of the wrong kind.
func (d *Decoder) Other(target any, path string) error {
	standard := json.NewDecoder(bytes.NewReader(d.text))
	err := standard.Decode(target)
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %.40s", path, kind.Value)
	}
	d.text = d.text[standard.InputOffset():]
	return err
}

// plainOr tries a reader of plain tokens, which reports whether it found one.
func (d *Decoder) plainOr(target any, path string, plain func() bool) error {
	d.Peek()
	if before := d.text; !plain() {
		d.text = before
		return d.Other(target, path)
	}
	return nil
}

// List reads an array. It tries plain on each item, which reports whether it found a plain token.
func List[T any](d *Decoder, target *[]T, path string, plain func(*T) bool) error {
	if d.Peek() != '[' {
		return d.Other(target, path)
	}
	*target = []T{}
	return d.items(']', func() error {
		if len(*target) == cap(*target) {
			*target = slices.Grow(*target, max(4, len(*target)))
		}
		*target = (*target)[:len(*target)+1]
		last, before := &(*target)[len(*target)-1], d.text
		if d.Peek(); plain(last) {
			return nil
		}
		d.text = before
		return d.Other(last, path)
	})
}

// natural reads a number of up to nine digits.
func (d *Decoder) natural() (n int32, ok bool) {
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

// Integer32 reads an item of an array if that is a small natural number.
func (d *Decoder) Integer32(target *int32) bool {
	n, ok := d.natural()
	if ok {
		*target = n
	}
	return ok
}

func (d *Decoder) pair(target *[2]int64) bool {
	var first, second int32
	ok := d.take('[') && d.Integer32(&first) && d.take(',') && d.Integer32(&second) && d.take(']')
	if ok {
		*target = [2]int64{int64(first), int64(second)}
	}
	return ok
}

// Quoted reads up to the next quote but one. That is a string unless it has a backslash or a control character.
func (d *Decoder) Quoted() (content []byte, ok bool) {
	if ok = d.take('"'); ok {
		content, d.text, ok = bytes.Cut(d.text, []byte{'"'})
	}
	return content, ok
}

func (d *Decoder) string(target *string) bool {
	content, ok := d.Quoted()
	if ok = ok && !slices.ContainsFunc(content, func(c byte) bool { return c < ' ' || c == '\\' }); ok {
		*target = string(content)
	}
	return ok
}

func (d *Decoder) base64(target *[]byte) bool {
	content, ok := d.Quoted()
	if !ok || bytes.IndexByte(content, '\n') >= 0 || bytes.IndexByte(content, '\r') >= 0 {
		return false
	}
	decoded, err := base64.StdEncoding.AppendDecode(nil, content)
	*target = decoded
	return err == nil
}

// Locate says where and why encoding/json has refused a text, which it calls by the name.
func Locate(text []byte, name string, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:min(int(syntax.Offset), len(text))]
		line, column := 1+bytes.Count(before, []byte("\n")), max(1, len(before)-1-bytes.LastIndexByte(before, '\n'))
		return fmt.Errorf("line %d, column %d: not JSON: %w", line, column, err)
	}
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %.40s", strings.TrimSuffix(name+"."+kind.Field, "."), kind.Value)
	}
	return errors.New(strings.TrimPrefix(err.Error(), "json: "))
}
