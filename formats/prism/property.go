package prism

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/jani"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/internal/suggest"
)

// Property is a bound on a probability or a reward, such as P>0.9 [F "home"], or a query, such as
// Rmin=? [F "home"]. Its names get their meaning from a [Scope].
type Property struct {
	// Players holds what is written in <<…>> before the property; see [Property.Coalition]. It is nil without them.
	Players []string

	tree        query.Property
	err         error
	name        string
	number      int            // in its file, from 1
	ofJANI      *jani.Property // what it was made from, if anything
	definitions definitions
	given       map[string]string // values of the constants among the definitions
	structures  []*expr.Node      // the rewards that it reads

	source           string // the whole text, of which the extents are parts
	whole, coalition extent
	numbered         []bool        // which of the players are given by a number
	numbers          []namedNumber // in the order of the text
}

// definitions holds the constants, formulas and labels of a text, and how they are written.
type definitions struct {
	symbols []*expr.Symbol
	texts   []string
}

// extent is a range of bytes.
type extent struct{ start, end int32 }

// namedNumber is a bound that is written with names.
type namedNumber struct {
	extent
	node *expr.Node
}

// edit replaces an extent.
type edit struct {
	extent
	text string
}

// ParseProperty reads one property. Constants, formulas and labels may be defined before it, as in a
// properties file. What Brink cannot answer, such as a steady state, is refused by name.
func ParseProperty(text string) (*Property, error) {
	return source.Try(func() *Property {
		p := newParser(&expr.Source{Name: "property"}, text)
		var preamble definitions
		for p.addDefinition(&preamble) {
		}
		property := &Property{definitions: preamble}
		p.property(property)
		source.Raise(property.err)
		for p.accept(";") {
		}
		if !p.atEnd() {
			p.failExpecting("the end, since only one property is read")
		}
		return property
	})
}

// Name returns the name of the property or, if it has none, its number in its file.
func (p *Property) Name() string {
	if p.name == "" && p.number > 0 {
		return strconv.Itoa(p.number)
	}
	return p.name
}

// String returns the property as it is written, on one line and without its name.
func (p *Property) String() string { return oneLine(p.edited()) }

// Text returns a text for [ParseProperty] that holds the definitions too. Given the result of
// [Property.Coalition], it names in quotes the players that the property gives by number.
func (p *Property) Text(coalition []string) string {
	var edits []edit
	if len(coalition) > 0 && slices.Contains(p.numbered, true) && !strings.ContainsAny(strings.Join(coalition, ""), lex.DoubleQuotes+"\r\n") {
		edits = []edit{{p.coalition, `<<"` + strings.Join(coalition, `","`) + `">>`}}
	}
	return strings.Join(slices.Concat(p.definitions.texts, []string{p.edited(edits...)}), " ")
}

// edited returns the text of the property after edits, which are in order.
func (p *Property) edited(edits ...edit) string {
	var text strings.Builder
	from := p.whole.start
	for _, e := range edits {
		text.WriteString(p.source[from:e.start] + e.text)
		from = e.end
	}
	return text.String() + p.source[from:p.whole.end]
}

// oneLine puts one space in place of whatever parts two tokens.
func oneLine(text string) string {
	var line strings.Builder
	for p := newParser(&expr.Source{}, text); !p.atEnd(); p.advance() {
		if p.token.Start > p.previous.End && line.Len() > 0 {
			line.WriteByte(' ')
		}
		line.WriteString(text[p.token.Start:p.token.End])
	}
	return line.String()
}

// Err returns the reason why a property from a file cannot be answered, if there is one.
func (p *Property) Err() error { return p.err }

// IsQuery reports whether the property asks for a number, as opposed to bounding it.
func (p *Property) IsQuery() bool { return p.tree.Bound == nil }

// HasDirection reports whether the property says if Player 1 wants its number high or low, as P=? does not.
func (p *Property) HasDirection() bool { return p.tree.Form != "=" }

// IsUpperBound reports whether the property has the relation < or <=.
func (p *Property) IsUpperBound() bool { return strings.HasPrefix(p.tree.Form, "<") }

// OpenConstants returns the constants that the property's own text, or its file, leaves open.
func (p *Property) OpenConstants() (names []string) {
	for _, s := range p.definitions.symbols {
		if s.IsOpen() {
			names = append(names, s.Name)
		}
	}
	return names
}

// Bind gives values to the constants that the property's own text leaves open. It returns the other
// entries, which are meant for the model.
func (p *Property) Bind(constants map[string]string) map[string]string {
	rest := maps.Clone(constants)
	p.given = map[string]string{}
	for _, name := range p.OpenConstants() {
		if text, ok := constants[name]; ok {
			p.given[name] = text
			delete(rest, name)
		}
	}
	return rest
}

// Coalition returns the names of those among a game's players whom the property makes Player 1.
//
// As in PRISM-games, * is all players, and a number counts from 1. A number that is a player's name
// stands for that player, unless the names only count from 0; and even then if the list has a 0, or
// under byName.
func (p *Property) Coalition(players []string, byName bool) ([]string, error) {
	if len(p.numbered) == 0 && slices.Equal(p.Players, []string{"*"}) {
		return slices.Clone(players), nil
	}
	names := slices.Clone(p.Players)
	byName = byName || slices.Contains(names, "0")
	for i, numbered := range p.numbered {
		number, err := strconv.Atoi(names[i])
		place := slices.Index(players, names[i])
		switch {
		case !numbered || place >= 0 && (byName || place != number || players[0] != "0"):
		case err != nil || number < 1 || number > len(players) || slices.Contains(p.Players, "0"):
			return nil, fmt.Errorf("%v: there is no player %s; <<…>> counts from 1%s", p.tree.At, names[i], suggest.Among("", "players", players))
		default:
			names[i] = players[number-1]
		}
	}
	return names, nil
}
