// Package native reads and writes Brink's own JSON files: games, strategies and attacks.
// docs/formats.md specifies them.
//
// A reader takes the name to put in its messages and the bytes of the file, so that it also reads
// a game or a strategy that is embedded in another file. Numbers mean what they say; only a [Reader]
// recovers rounded ones, since it can give a notice.
package native

import (
	"bufio"
	"io"
	"strconv"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const (
	gameFormat     = "brink-game/1"
	strategyFormat = "brink-strategy/1"
	attackFormat   = "brink-attack/1"
)

// secondVersion has the formats that files with a clock, a monitor or a reward need. Each includes its first.
var secondVersion = map[string]string{strategyFormat: "brink-strategy/2", attackFormat: "brink-attack/2"}

func version(format string, second bool) string {
	if second {
		return secondVersion[format]
	}
	return format
}

// Reader reads files that people and their scripts write. Where rounded probabilities miss 1, such
// as 0.333333 three times, it recovers the fractions.
type Reader struct {
	// NoRecovery makes an error of such a row.
	NoRecovery bool
	// Notice, if set, receives lines for the user.
	Notice func(string)
}

type (
	value = jsontree.Value
	field = jsontree.Field
)

func optional(key string, kind jsontree.Kind, into *value) field {
	return field{Key: key, Kind: kind, Into: into}
}

func required(key string, kind jsontree.Kind, into *value) field {
	return field{Key: key, Kind: kind, Into: into, Required: true}
}

// anyKind is for a field that has several forms.
const anyKind = jsontree.Absent

// open parses a file of the given format into its fields. The format is checked before the other
// keys, so that the wrong kind of file is called that.
func open(name string, data []byte, format string, fields ...field) {
	root := jsontree.Parse(name, data)
	stated := root.Get("format")
	if !stated.Exists() {
		root.Failf(`expected an object with "format": %q`, format)
	}
	if second, ok := secondVersion[format]; stated.Text() != format && (!ok || stated.Text() != second) {
		stated.Failf("the format is %s, but %q is needed here", source.Quote(stated.Text()), format)
	}
	root.Unpack("the file", append(fields, optional("format", jsontree.String, &stated))...)
}

// readWritten keeps the last digit that was written.
func readWritten(v value) rounded.Number { return rounded.Written(v.Bytes(), v.Short("a probability")) }

func lookupState(game *model.Game, v value) model.State {
	s, err := source.LookupState(game, v.Text())
	v.Check(err)
	return s
}

// printer writes JSON piece by piece. Its writer keeps the first error until close.
type printer struct{ out *bufio.Writer }

func newPrinter(w io.Writer, format string) printer {
	return printer{bufio.NewWriter(w)}.raw(`{"format": `).text(format)
}

func (p printer) close() error { return p.raw("}\n").out.Flush() }

func (p printer) bytes(data []byte) printer {
	_, _ = p.out.Write(data)
	return p
}

func (p printer) raw(text string) printer {
	_, _ = p.out.WriteString(text)
	return p
}

func (p printer) text(text string) printer {
	return p.bytes(jsontree.AppendString(p.out.AvailableBuffer(), text))
}

func (p printer) key(name string) printer { return p.text(name).raw(": ") }

func (p printer) number(x rational.Number) printer { return p.text(x.String()) }

func (p printer) integer(n int64) printer {
	return p.bytes(strconv.AppendInt(p.out.AvailableBuffer(), n, 10))
}

func (p printer) texts(list []string) {
	items := p.raw("[").separated("", ", ")
	for _, text := range list {
		items.next().text(text)
	}
	p.raw("]")
}

// sequence puts one text before its first item and another before each later one.
type sequence struct {
	printer
	before, between string
	started         bool
}

func (p printer) separated(first, between string) sequence {
	return sequence{printer: p, before: first, between: between}
}

func (s *sequence) next() printer {
	s.raw(s.before)
	s.before, s.started = s.between, true
	return s.printer
}

// nextUnder is next for the value of a key of an outer object, which gets that key only with the first item.
func (s *sequence) nextUnder(outer *sequence, key string) printer {
	if !s.started {
		outer.next().key(key)
	}
	return s.next()
}

// end writes the closing text if there was an item.
func (s *sequence) end(closing string) {
	if s.started {
		s.raw(closing)
	}
}
