package source

import (
	"bytes"
	"fmt"
	"math"
	"unicode"
)

// Lines walks the lines of a text, and raises faults about the current one.
type Lines struct {
	Name   string
	Number int    // of the current line, from 1
	Line   []byte // the current line, without blanks at its ends
	Raw    []byte // the same with them
	rest   []byte
}

// NewLines starts before the first line of text, which must come from Text.
func NewLines(name string, text []byte) *Lines { return &Lines{Name: name, rest: text} }

// Next moves to the next line that is not blank, and reports whether there is one.
func (l *Lines) Next() bool {
	for len(l.rest) > 0 {
		l.Raw, l.rest, _ = bytes.Cut(l.rest, []byte("\n"))
		l.Number++
		if l.Line = bytes.TrimSpace(l.Raw); len(l.Line) > 0 {
			return true
		}
	}
	l.Line = nil
	return false
}

// NextWithout is Next, but also passes lines that start with the mark of a comment.
func (l *Lines) NextWithout(comment string) bool {
	for l.Next() {
		if !l.HasPrefix(comment) {
			return true
		}
	}
	return false
}

// HasPrefix reports whether the current line starts with prefix.
func (l *Lines) HasPrefix(prefix string) bool {
	return len(l.Line) >= len(prefix) && string(l.Line[:len(prefix)]) == prefix
}

// Left returns the number of bytes behind the current line.
func (l *Lines) Left() int { return len(l.rest) }

// StopAt makes l end before the current line of later, a copy of l that has moved on.
func (l *Lines) StopAt(later *Lines) {
	kept := bytes.TrimSuffix(l.rest[:len(l.rest)-len(later.rest)], []byte("\n"))
	l.rest = kept[:bytes.LastIndexByte(kept, '\n')+1]
}

// Failf raises a fault at the current line.
func (l *Lines) Failf(format string, args ...any) { l.Check(fmt.Errorf(format, args...)) }

// Check raises err, unless that is nil, at the current line.
func (l *Lines) Check(err error) { l.CheckAt(l.Number, err) }

// CheckAt raises err, unless that is nil, at a line.
func (l *Lines) CheckAt(line int, err error) {
	if err != nil {
		Failf("%s:%d: %w", l.Name, max(1, line), err)
	}
}

// Word splits text, which starts with no blank, into its first word and the rest, which starts with none.
func Word(text []byte) (word, rest []byte) {
	for i, c := range text {
		if c == ' ' || c == '\t' || (c == 0xc2 && i+1 < len(text) && text[i+1] == 0xa0) {
			if c == ' ' && i+1 < len(text) && text[i+1] > ' ' && text[i+1] < 0x80 {
				return text[:i], text[i+1:]
			}
			return text[:i], bytes.TrimLeftFunc(text[i:], unicode.IsSpace)
		}
	}
	return text, nil
}

// Natural reads a number made of digits alone. One too large for an int becomes the largest.
func Natural(word []byte) (n int, ok bool) {
	for _, c := range word {
		if c < '0' || c > '9' {
			return 0, false
		}
		if n >= math.MaxInt/10 {
			n = math.MaxInt
		} else {
			n = n*10 + int(c-'0')
		}
	}
	return n, len(word) > 0
}

// Tuple appends the items of "(a,b,c)" to buffer, and reports whether text has that form.
func Tuple(buffer [][]byte, text []byte) ([][]byte, bool) {
	text = bytes.TrimSpace(text)
	if len(text) < 2 || text[0] != '(' || text[len(text)-1] != ')' {
		return buffer, false
	}
	for rest, more := text[1:len(text)-1], len(text) > 2; more; {
		if len(buffer) > MaxVariables {
			return buffer, true // one item too many is enough to refuse it
		}
		var item []byte
		item, rest, more = bytes.Cut(rest, []byte(","))
		buffer = append(buffer, bytes.TrimSpace(item))
	}
	return buffer, true
}
