// Package jsontree reads JSON for people: keys keep their order, numbers keep their text, a
// duplicate key is an error, and every value knows its line and column. encoding/json offers none
// of these. The text is checked once; a value is then only an offset into it, so no tree is built.
//
// Whatever finds a fault in the text raises it with its place, and [source.Catch] returns it.
package jsontree

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// MaxDepth is the deepest nesting of objects and lists. It bounds the recursion of the check.
const MaxDepth = 100

type document struct {
	name string
	text []byte
	keys [][]byte // while checking: the first keys of each open object

	maxDepth int
	ends     map[int]int // in a deep document, the end of each long container, by its start

	exponents source.Exponents
}

// Parse checks that data, in any encoding that source.Text knows, is one JSON value.
func Parse(name string, data []byte) Value {
	return (&document{name: name, text: source.Text(data), maxDepth: MaxDepth}).parse()
}

// ParseDeep is Parse for a text that nests further. It remembers where long containers end, so that the
// time to walk the text does not grow with its depth.
func ParseDeep(name string, data []byte, maxDepth int) Value {
	return (&document{name: name, text: source.Text(data), maxDepth: maxDepth, ends: map[int]int{}}).parse()
}

func (d *document) parse() Value {
	start := d.skipSpace(0)
	if start == len(d.text) {
		source.Failf("%s: the file is empty", d.name)
	}
	if end := d.skipSpace(d.check(start, 0)); end < len(d.text) {
		d.unexpected(end, "the end of the file")
	}
	return Value{d, start}
}

// peek returns zero at the end of the text.
func (d *document) peek(at int) byte {
	if at < len(d.text) {
		return d.text[at]
	}
	return 0
}

// skipSpace also passes the no-break space that comes with text pasted from a web page.
func (d *document) skipSpace(at int) int {
	for {
		switch c := d.peek(at); {
		case c == ' ' || c == '\n' || c == '\t':
			at++
		case c == 0xc2 && d.peek(at+1) == 0xa0:
			at += 2
		default:
			return at
		}
	}
}

func (d *document) failf(at int, format string, args ...any) {
	source.FailAt(place{d, at}, format, args...)
}

// place is a byte of a document.
type place Value

func (p place) String() string { return source.Place(p.doc.name, p.doc.text, p.at) }

func (d *document) unexpected(at int, wanted string) {
	if at >= len(d.text) {
		d.failf(at, "the file ends where %s should follow", wanted)
	}
	r, _ := utf8.DecodeRune(d.text[at:])
	found, hint := string(r), ""
	switch r {
	case '/', '#':
		hint = "; JSON has no comments"
	case '\'', '“', '”', '‘', '’', '„':
		hint = `; JSON needs straight double quotes (")`
	default:
		if end := d.wordEnd(at); end > at {
			found = string(d.text[at:end])
		}
	}
	d.failf(at, "expected %s, found %s%s", wanted, source.Quote(found), hint)
}

// check returns the end of the value that starts at the offset.
func (d *document) check(at, depth int) int {
	switch d.peek(at) {
	case '{', '[':
		if depth == d.maxDepth {
			d.failf(at, "%w: JSON may nest %d deep", model.ErrLimit, d.maxDepth)
		}
		const long = 128
		end := d.checkContainer(at, depth+1)
		if d.ends != nil && end-at > long {
			d.ends[at] = end
		}
		return end
	case '"':
		return d.checkString(at)
	}
	return d.checkWord(at)
}

func (d *document) checkContainer(at, depth int) int {
	isObject, closer := d.text[at] == '{', d.text[at]+2 // in ASCII, } and ] are two after { and [
	keys := keySet{first: len(d.keys)}
	defer func() { d.keys = d.keys[:keys.first] }()
	if at = d.skipSpace(at + 1); d.peek(at) == closer {
		return at + 1
	}
	for {
		if isObject {
			at = d.checkKey(at, &keys)
		}
		start := at
		at = d.check(at, depth)
		if isObject && isDigit(d.text[at-1]) && d.peek(at) == ',' && isDigit(d.peek(at+1)) {
			d.failf(start, "%s has a decimal comma; write a point", source.Quote(d.text[start:d.wordEnd(at+1)]))
		}
		comma := d.skipSpace(at)
		if d.peek(comma) == closer {
			return comma + 1
		}
		if d.peek(comma) != ',' {
			d.unexpected(comma, fmt.Sprintf(`"," or "%c"`, closer))
		}
		if at = d.skipSpace(comma + 1); d.peek(at) == closer {
			d.failf(comma, `a trailing comma before "%c"; remove it`, closer)
		}
	}
}

// checkKey returns the start of the value behind the key.
func (d *document) checkKey(at int, keys *keySet) int {
	if d.peek(at) != '"' {
		d.unexpected(at, "a key in double quotes")
	}
	end := d.checkString(at)
	if key := unquote(d.text[at:end]); !keys.add(d, key) {
		d.failf(at, "duplicate key %s", source.Quote(key))
	}
	if end = d.skipSpace(end); d.peek(end) != ':' {
		d.unexpected(end, `":"`)
	}
	return d.skipSpace(end + 1)
}

// keySet holds the keys of one object: a few on the document's stack, the rest in a map.
type keySet struct {
	first int
	rest  map[string]struct{}
}

func (k *keySet) add(d *document, key []byte) (isNew bool) {
	const few = 8
	if slices.ContainsFunc(d.keys[k.first:], func(old []byte) bool { return bytes.Equal(old, key) }) {
		return false
	}
	if len(d.keys)-k.first < few {
		d.keys = append(d.keys, key)
		return true
	}
	if k.rest == nil {
		k.rest = map[string]struct{}{}
	}
	before := len(k.rest)
	k.rest[string(key)] = struct{}{}
	return len(k.rest) > before
}

func (d *document) checkString(start int) int {
	at, escaped := start+1, false
	for ; d.peek(at) != '"'; at++ {
		switch c := d.peek(at); {
		case c == '\\':
			escaped = true
			at++
		case c == '\n' || at >= len(d.text):
			d.failf(start, "a string is not closed on its line")
		case c < ' ':
			d.failf(at, "a string holds the control character %q", c)
		}
	}
	if escaped && !json.Valid(d.text[start:at+1]) {
		d.failf(start, `a string holds an unknown escape; write a backslash as \\`)
	}
	return at + 1
}

var (
	numberSyntax   = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`)
	fractionSyntax = regexp.MustCompile(`^[0-9]+ */ *[0-9]+`)
)

func (d *document) checkWord(at int) int {
	end := d.wordEnd(at)
	word := d.text[at:end]
	if d.peek(d.skipSpace(end)) == '/' {
		if fraction := fractionSyntax.Find(d.text[at:]); fraction != nil {
			d.failf(at, "a fraction needs quotes: %s", source.Quote(fraction))
		}
	}
	switch {
	case string(word) == "true", string(word) == "false", string(word) == "null":
	case len(word) == 1 && isDigit(word[0]), numberSyntax.Match(word):
	case len(word) > 0 && (isDigit(word[0]) || word[0] == '.' || word[0] == '+' || word[0] == '-'):
		d.failf(at, `%s is not a JSON number; write it like 3, 0.25 or "1/3"`, source.Quote(word))
	default:
		d.unexpected(at, "a value")
	}
	return end
}

// wordEnd returns the end of a run of the characters that numbers and keywords are made of.
func (d *document) wordEnd(at int) int {
	for {
		c := d.peek(at)
		if letter := c|0x20 >= 'a' && c|0x20 <= 'z'; !letter && !isDigit(c) && c != '.' && c != '-' && c != '+' && c != '_' {
			return at
		}
		at++
	}
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// unquote requires a valid string with its quotes.
func unquote(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	_ = json.Unmarshal(quoted, &text)
	return []byte(text)
}
