package prism

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/brink/brink/formats/internal/expr"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	quotedToken // its text is without the quotes
	symbolToken
)

type token struct {
	kind       tokenKind
	text       string
	at         expr.Position
	start, end int32 // in bytes
}

func (t token) is(text string) bool { return t.text == text && t.kind != quotedToken }

func (t token) String() string {
	const longest = 40
	switch {
	case t.kind == endToken:
		return "the end"
	case t.kind == quotedToken:
		return "the quoted name " + strconv.Quote(t.text)
	case len(t.text) > longest:
		return strconv.Quote(t.text[:longest] + "…")
	}
	return strconv.Quote(t.text)
}

const (
	maxTextBytes = 64 << 20
	shortSymbols = "!&|:;,()[]{}=<>+-*/^%'?"
	doubleQuotes = "\"“”„‟″"
)

var longSymbols = []string{"<=>", "<<", "=>", "->", "..", "!=", "<=", ">="}

// typeset holds what word processors make of the language's symbols.
var typeset = map[rune]string{'‘': "'", '’': "'", '′': "'", '≤': "<=", '≥': ">=", '≠': "!=", '−': "-"}

// lexer yields tokens on demand, so that a refusal never waits for the rest of a long text.
type lexer struct {
	text   string
	offset int
	at     expr.Position
}

func newLexer(from *expr.Source, text string) lexer {
	l := lexer{text: text, at: expr.Position{Source: from, Line: 1, Column: 1}}
	if len(text) > maxTextBytes {
		expr.FailLimit(l.at, "the text is longer than %d MiB", maxTextBytes>>20)
	}
	return l
}

func (l *lexer) next() token {
	l.skipBlanks()
	t := token{at: l.at, start: int32(l.offset)}
	rest := l.text[l.offset:]
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
	case isLetter(rest[0]):
		size = span(rest, 0, func(c byte) bool { return isLetter(c) || isDigit(c) })
		t.kind, t.text = nameToken, rest[:size]
	case isDigit(rest[0]) || len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]):
		size = numberLength(rest)
		t.kind, t.text = numberToken, rest[:size]
	case strings.ContainsRune(doubleQuotes, first):
		t.kind = quotedToken
		t.text, size = l.quoted(rest, size)
	case typeset[first] != "":
		t.kind, t.text = symbolToken, typeset[first]
	default:
		t.kind, t.text = symbolToken, l.symbol(rest, first)
		size = len(t.text)
	}
	l.offset += size
	l.at.Column += int32(utf8.RuneCountInString(rest[:size]))
	t.end = int32(l.offset)
	return t
}

func (l *lexer) skipBlanks() {
	for l.offset < len(l.text) {
		rest := l.text[l.offset:]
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

func (l *lexer) quoted(rest string, opening int) (name string, size int) {
	length := strings.IndexAny(rest[opening:], doubleQuotes+"\r\n")
	closing, width := utf8.DecodeRuneInString(rest[opening+max(length, 0):])
	if length < 0 || closing == '\r' || closing == '\n' {
		expr.Fail(l.at, "this quote is not closed")
	}
	return rest[opening : opening+length], opening + length + width
}

func (l *lexer) symbol(rest string, first rune) string {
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
