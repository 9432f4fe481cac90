// Package lex cuts a text in the PRISM language into tokens that know their places.
package lex

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/internal/suggest"
)

// Kind is the class of a token.
type Kind uint8

// The kinds of token.
const (
	End Kind = iota
	Name
	Number
	Quoted // its text is without the quotes
	Symbol
)

// Token is a word or a symbol, with its place.
type Token struct {
	Kind       Kind
	Text       string
	At         expr.Position
	Start, End int32 // in bytes
}

// Is reports whether the token is that word or symbol, and not a quotation of it.
func (t Token) Is(text string) bool { return t.Text == text && t.Kind != Quoted }

func (t Token) String() string {
	const longest = 40
	switch {
	case t.Kind == End:
		return "the end"
	case t.Kind == Quoted:
		return "the quoted name " + strconv.Quote(t.Text)
	case len(t.Text) > longest:
		return strconv.Quote(t.Text[:longest] + "…")
	}
	return strconv.Quote(t.Text)
}

const (
	maxTextBytes = 64 << 20
	shortSymbols = "!&|:;,()[]{}=<>+-*/^%'?"
)

// DoubleQuotes holds every character that opens or closes a quoted name.
const DoubleQuotes = "\"“”„‟″"

var longSymbols = []string{"<=>", "<<", "=>", "->", "..", "!=", "<=", ">="}

// typeset holds what word processors make of the language's symbols.
var typeset = map[rune]string{'‘': "'", '’': "'", '′': "'", '≤': "<=", '≥': ">=", '≠': "!=", '−': "-"}

// Lexer yields tokens on demand, so that a refusal never waits for the rest of a long text.
type Lexer struct {
	Text   string
	offset int
	at     expr.Position
}

// New returns a lexer at the start of a text.
func New(from *expr.Source, text string) Lexer {
	l := Lexer{Text: text, at: expr.Position{Source: from, Line: 1, Column: 1}}
	if len(text) > maxTextBytes {
		expr.FailLimit(l.at, "the text is longer than %d MiB", maxTextBytes>>20)
	}
	return l
}

// Next returns the next token. It fails through [expr.Fail].
func (l *Lexer) Next() Token {
	l.skipBlanks()
	t := Token{At: l.at, Start: int32(l.offset)}
	rest := l.Text[l.offset:]
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
	case isLetter(rest[0]):
		size = span(rest, 0, func(c byte) bool { return isLetter(c) || isDigit(c) })
		t.Kind, t.Text = Name, rest[:size]
	case isDigit(rest[0]) || len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]):
		size = numberLength(rest)
		t.Kind, t.Text = Number, rest[:size]
	case strings.ContainsRune(DoubleQuotes, first):
		t.Kind = Quoted
		t.Text, size = l.quoted(rest, size)
	case typeset[first] != "":
		t.Kind, t.Text = Symbol, typeset[first]
	default:
		t.Kind, t.Text = Symbol, l.symbol(rest, first)
		size = len(t.Text)
	}
	l.offset += size
	l.at.Column += int32(utf8.RuneCountInString(rest[:size]))
	t.End = int32(l.offset)
	return t
}

func (l *Lexer) skipBlanks() {
	for l.offset < len(l.Text) {
		rest := l.Text[l.offset:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case strings.HasPrefix(rest, "//"):
			size = span(rest, 0, func(c byte) bool { return c != '\n' && c != '\r' })
		case r == '\n' || r == '\r' && !strings.HasPrefix(rest, "\r\n"):
			l.at.Line, l.at.Column = l.at.Line+1, 1
		case unicode.IsSpace(r):
			l.at.Column++
		case r != '\uFEFF' && r != '\u200B': // a byte-order mark and a space of no width
			return
		}
		l.offset += size
	}
}

func (l *Lexer) quoted(rest string, opening int) (name string, size int) {
	length := strings.IndexAny(rest[opening:], DoubleQuotes+"\r\n")
	closing, width := utf8.DecodeRuneInString(rest[opening+max(length, 0):])
	if length < 0 || closing == '\r' || closing == '\n' {
		expr.Fail(l.at, "this quote is not closed")
	}
	return rest[opening : opening+length], opening + length + width
}

func (l *Lexer) symbol(rest string, first rune) string {
	for _, symbol := range longSymbols {
		if strings.HasPrefix(rest, symbol) {
			return symbol
		}
	}
	if first == utf8.RuneError {
		expr.Fail(l.at, "the byte 0x%02X is not text in UTF-8", rest[0])
	}
	if !strings.ContainsRune(shortSymbols, first) {
		expr.Fail(l.at, "syntax error: unexpected character %q", first)
	}
	return rest[:1]
}

// numberLength measures digits with an optional fraction and exponent. It leaves the ".." of a range.
func numberLength(text string) int {
	end := span(text, 0, isDigit)
	if strings.HasPrefix(text[end:], ".") && !strings.HasPrefix(text[end:], "..") {
		end = span(text, end+1, isDigit)
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		digits := end + 1
		if digits < len(text) && (text[digits] == '+' || text[digits] == '-') {
			digits++
		}
		if after := span(text, digits, isDigit); after > digits {
			end = after
		}
	}
	return end
}

// span returns the first place at or after from whose byte is not a member.
func span(text string, from int, member func(byte) bool) int {
	for from < len(text) && member(text[from]) {
		from++
	}
	return from
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

// FailUnknown refuses a name that is not among the known ones.
func FailUnknown[V any](name Token, what string, known map[string]V) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(known)), func(name string) bool { return name == "" })
	expr.Fail(name.At, "unknown %s %q%s", what, name.Text, suggest.Among(name.Text, what+"s", names))
}
