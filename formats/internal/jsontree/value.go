package jsontree

import (
	"fmt"
	"iter"
	"slices"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/rational"
)

// Kind is the type of a value.
type Kind uint8

// The kinds. Absent is that of a key that an object does not have.
const (
	Absent Kind = iota
	Null
	Bool
	Number
	String
	List
	Object
)

func (k Kind) String() string {
	return [...]string{"nothing", "null", "true or false", "a number", "a string", "a list", "an object"}[k]
}

// Value is a value in a checked text. Its zero value is absent, and has no members and no place.
type Value struct {
	doc *document
	at  int
}

// Kind returns the type of v.
func (v Value) Kind() Kind {
	if v.doc == nil {
		return Absent
	}
	switch v.doc.text[v.at] {
	case '{':
		return Object
	case '[':
		return List
	case '"':
		return String
	case 't', 'f':
		return Bool
	case 'n':
		return Null
	}
	return Number
}

// Exists reports whether v is not absent.
func (v Value) Exists() bool { return v.doc != nil }

// Failf raises a fault at the place of v, which must exist.
func (v Value) Failf(format string, args ...any) { v.doc.failf(v.at, format, args...) }

// Offset returns the number of bytes before v.
func (v Value) Offset() int { return v.at }

// Locate words the place of an offset in the text of v, as errors have it.
func (v Value) Locate(offset int) string { return place{v.doc, offset}.String() }

// Check raises err, unless that is nil, at the place of v.
func (v Value) Check(err error) {
	if err != nil {
		v.Failf("%w", err)
	}
}

// Expect fails if v exists and is of another kind.
func (v Value) Expect(kind Kind, what string) {
	if v.Exists() && v.Kind() != kind {
		v.Failf("%s must be %s, not %s", what, kind, v.Kind())
	}
}

// Text returns the content of a string, or the source of any other value.
func (v Value) Text() string { return string(v.Bytes()) }

// Bytes is Text without a copy.
func (v Value) Bytes() []byte {
	switch v.Kind() {
	case Absent:
		return nil
	case String:
		return unquote(v.doc.text[v.at:v.end()])
	}
	return v.doc.text[v.at:v.end()]
}

// Rational reads a number, bare or in quotes. An absent one is zero.
func (v Value) Rational(what string) rational.Number {
	if v.Kind() != Number && v.Kind() != String {
		v.Expect(Number, what)
		return rational.Number{}
	}
	v.Check(v.doc.exponents.Admit(v.Bytes()))
	number, err := rational.Parse(v.Text())
	v.Check(err)
	return number
}

// Short is Rational for a number that a solver computes with; see [source.CheckDigits].
func (v Value) Short(what string) rational.Number {
	v.Check(source.CheckDigits(v.Bytes()))
	return v.Rational(what)
}

// Int reads a whole number in a range, bare or in quotes. An absent one is zero.
func (v Value) Int(what string, low, high int64) int64 {
	number := v.Short(what)
	n, whole := number.Int64()
	if v.Exists() && (!whole || n < low || n > high) {
		v.Failf("%s must be a whole number from %d to %d, not %s", what, low, high, number.Short())
	}
	return n
}

// Items yields the items of a list, and nothing for any other kind.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.Kind() != List {
			return
		}
		for item, ok := v.itemAfter(v.at); ok && yield(item); {
			item, ok = v.itemAfter(v.doc.skipSpace(item.end()))
		}
	}
}

// Members yields the keys and values of an object in order, and nothing for any other kind.
func (v Value) Members() iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		if v.Kind() != Object {
			return
		}
		for key, ok := v.itemAfter(v.at); ok; {
			value, _ := v.itemAfter(v.doc.skipSpace(key.end()))
			if !yield(key, value) {
				return
			}
			key, ok = v.itemAfter(v.doc.skipSpace(value.end()))
		}
	}
}

// itemAfter returns the value behind a punctuation mark, unless the container ends there.
func (v Value) itemAfter(mark int) (Value, bool) {
	closes := func(at int) bool { return v.doc.text[at] == ']' || v.doc.text[at] == '}' }
	if closes(mark) {
		return Value{}, false
	}
	at := v.doc.skipSpace(mark + 1)
	return Value{v.doc, at}, !closes(at)
}

// Get returns the value of a key, which may be absent.
func (v Value) Get(name string) Value {
	for key, value := range v.Members() {
		if string(key.Bytes()) == name {
			return value
		}
	}
	return Value{}
}

// Field binds a key of an object to a variable.
type Field struct {
	Key      string
	Into     *Value
	Kind     Kind // Absent admits any
	Required bool
}

// Unpack requires v to be an object with no other keys than the fields, and stores their values.
func (v Value) Unpack(what string, fields ...Field) {
	v.Expect(Object, what)
	for key, value := range v.Members() {
		name := key.Bytes()
		at := slices.IndexFunc(fields, func(f Field) bool { return f.Key == string(name) })
		if at < 0 {
			var known []string
			for _, field := range fields {
				known = append(known, field.Key)
			}
			key.FailUnknown(what, known)
		}
		if kind := fields[at].Kind; kind != Absent && kind != value.Kind() {
			value.Expect(kind, source.Quote(name))
		}
		*fields[at].Into = value
	}
	for _, field := range fields {
		if field.Required && !field.Into.Exists() {
			v.Failf("%s needs the key %q", what, field.Key)
		}
	}
}

// FailUnknown refuses v as a key of an object that has only the known ones.
func (v Value) FailUnknown(what string, known []string) {
	v.Failf("unknown key %s in %s%s", source.Quote(v.Text()), what, suggest.Among(v.Text(), "keys", known))
}

// end returns the offset behind v.
func (v Value) end() int {
	if v.Kind() < String {
		return v.doc.wordEnd(v.at)
	}
	if v.doc.ends != nil && v.Kind() != String {
		if end, known := v.doc.ends[v.at]; known {
			return end
		}
	}
	text, depth := v.doc.text, 0
	for at := v.at; ; at++ {
		switch text[at] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case '"':
			for at++; text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
		}
		if depth == 0 {
			return at + 1
		}
	}
}

// AppendString appends text as a JSON string.
func AppendString(buffer []byte, text string) []byte {
	buffer = append(buffer, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\':
			buffer = append(buffer, '\\', c)
		case c < ' ':
			buffer = fmt.Appendf(buffer, `\u%04x`, c)
		default:
			buffer = append(buffer, c)
		}
	}
	return append(buffer, '"')
}
