package policy

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// ReadPRISM reads lines "state=choice", or the older "state:choice", from a text that comes from
// source.Text. A state is a tuple or a number; a choice is a name, a number, or "0.5:a+0.5:b".
func ReadPRISM(name string, text []byte, target Target) *model.Strategy {
	try := func(globals int) (*model.Strategy, error) {
		return source.Try(func() *model.Strategy { return readList(name, text, target, globals) })
	}
	strategy, err := try(0)
	if target.OwnOrder && len(target.Game.Variables()) > 1 && errors.Is(err, errUnknownState) {
		// The values may tell which variables are global. Each try costs a pass over the states.
		const mostWork = 1 << 22
		for globals := 1; globals < min(1<<min(len(target.Game.Variables()), 12), mostWork/target.Game.NumStates()); globals++ {
			if strategy, err := try(globals); err == nil {
				return strategy
			}
		}
		err = fmt.Errorf("%w If so, %s", err, statedOrder)
	}
	return source.Must(strategy, err)
}

const statedOrder = "PRISM may have another order of the variables, as it puts global ones first; " +
	"to state the order, start the file with the line of names from PRISM's .sta"

// readList takes for global the variables whose bits are set.
func readList(name string, text []byte, target Target, globals int) *model.Strategy {
	r := listReader{collector: newCollector(name, target), globals: globals}
	lines, entries := source.NewLines(name, text), 0
	for lines.NextWithout("#") {
		if !lines.HasPrefix("//") {
			lines.Check(source.Catch(func() { r.entry(lines.Line) }))
			entries++
		}
	}
	if entries == 0 {
		source.Failf("%s: the file is empty; without a strategy, the adversary chooses everywhere", name)
	}
	if r.assumed != "" {
		r.notice(fmt.Sprintf("%s does not name its variables, so its values are read as (%s); %s", name, r.assumed, statedOrder))
	}
	return r.finish()
}

// IsList reports whether a text starts as a list does.
func IsList(text []byte) bool {
	lines := source.NewLines("", text)
	return lines.NextWithout("#") && (lines.HasPrefix("(") || bytes.ContainsAny(lines.Line, "=:") && !bytes.ContainsAny(lines.Line, ",;\t"))
}

type listReader struct {
	*collector
	finder  *finder
	items   [][]byte
	globals int
	assumed string // the order of the variables, if it is a guess
}

func (r *listReader) entry(line []byte) {
	at := bytes.IndexAny(line, "=:")
	if at < 0 && r.finder == nil {
		if names, isTuple := source.Tuple(nil, line); isTuple {
			r.readOrder(names)
			return
		}
	}
	if at < 0 || line[0] != '(' && (line[0] < '0' || line[0] > '9') {
		failNoEntry(line)
	}
	switch s, choice := r.state(bytes.TrimSpace(line[:at])), bytes.TrimSpace(line[at+1:]); {
	case !r.wanted(s):
	case bytes.IndexByte(choice, ':') >= 0:
		r.randomised(s, choice)
	case len(choice) == 1 && bytes.ContainsAny(choice, "?*-"): // unknown, arbitrary, unreachable
	default:
		source.Raise(r.builder.Choose(0, s, model.Pure(r.move(s, choice))))
	}
}

// readOrder reads a line such as "(g,x,y)".
func (r *listReader) readOrder(names [][]byte) {
	known := namesOf(r.game.Variables())
	var places []int
	for _, name := range names {
		place := slices.Index(known, string(name))
		if place < 0 || slices.Contains(places, place) {
			source.Failf("%s is no further variable of the model%s", source.Quote(name), suggest.Among(string(name), "variables", known))
		}
		places = append(places, place)
	}
	r.finder = newFinder(r.game, places)
}

var (
	countsLine = regexp.MustCompile(`^[0-9:]+( +[0-9]+){1,2}$`)
	bareItems  = regexp.MustCompile(`^[\pL\d_.]+([,;\s]+[\pL\d_.]+)*$`)
)

func failNoEntry(line []byte) {
	advice := "a strategy is a Brink or Storm JSON file, a CSV table with a column \"action\", or a list from PRISM's -exportstrat"
	switch {
	case bytes.HasPrefix(line, []byte("___")):
		advice = "Storm writes a scheduler that Brink reads if the name of the file ends in .json"
	case bytes.HasPrefix(line, []byte("digraph")), countsLine.Match(line):
		advice = "for PRISM's induced model or picture, export the strategy with type=actions instead"
	case bareItems.Match(line):
		advice = bareList
	}
	source.Failf(`expected an entry such as "(0,1)=north", found %s; %s`, source.Quote(line), advice)
}

func (r *listReader) state(key []byte) model.State {
	if bytes.IndexByte(key[bytes.LastIndexByte(key, ')')+1:], ',') >= 0 {
		source.Failf("the strategy has memory, and the list does not say how that changes; " +
			"export one for an unbounded F, G or U property")
	}
	var isTuple bool
	if r.items, isTuple = source.Tuple(r.items[:0], key); !isTuple {
		if r.target.ByStorm {
			source.Failf("the strategy has PRISM's state numbers, and the model has Storm's; export the strategy with states=true")
		}
		return r.numbered(key, "export it with type=actions,states=true")
	}
	if r.finder == nil {
		r.finder = newFinder(r.game, r.placesOfTuple())
		if r.target.OwnOrder && r.mayPermute() {
			r.assumed = strings.Join(namesOf(r.finder.variables), ",")
		}
	}
	if len(r.items) != len(r.finder.variables) {
		r.failTuple()
	}
	for i, item := range r.items {
		r.finder.set(i, item)
	}
	return r.valued(r.finder)
}

// mayPermute reports whether two items of the tuple have one type.
func (r *listReader) mayPermute() bool {
	return len(r.items) > 2 || len(r.items) == 2 && isBoolean(r.items[0]) == isBoolean(r.items[1])
}

// placesOfTuple pairs the items with the variables. Storm lists the Booleans first, and otherwise
// keeps the order of the source, so each item takes the next variable of its type, global ones first.
func (r *listReader) placesOfTuple() []int {
	variables := r.game.Variables()
	if len(variables) == 0 {
		source.Failf("the strategy names states by their values, and the model has no variables; " +
			"give the model with its .sta file, or as UMB, or export the strategy with states=false")
	}
	byType := map[bool][]int{}
	for _, global := range []int{1, 0} {
		for place, variable := range variables {
			if r.globals>>place&1 == global {
				byType[variable.Boolean] = append(byType[variable.Boolean], place)
			}
		}
	}
	var places []int
	for _, item := range r.items {
		left := byType[isBoolean(item)]
		if len(left) == 0 {
			r.failTuple()
		}
		places, byType[isBoolean(item)] = append(places, left[0]), left[1:]
	}
	if len(places) < len(variables) || !slices.IsSorted(places) && !r.target.OwnOrder && !booleansFirst(variables) {
		r.failTuple()
	}
	return places
}

func booleansFirst(variables []model.Variable) bool {
	firstInteger := slices.IndexFunc(variables, func(v model.Variable) bool { return !v.Boolean })
	return firstInteger < 0 || !slices.ContainsFunc(variables[firstInteger:], func(v model.Variable) bool { return v.Boolean })
}

func (r *listReader) failTuple() {
	source.Failf("the values %s do not fit the model's variables (%s)",
		source.Quote(bytes.Join(r.items, []byte(","))), strings.Join(namesOf(r.game.Variables()), ","))
}

func (r *listReader) move(s model.State, text []byte) model.Move {
	m, ambiguity := r.named(s, string(text))
	if m == model.NoMove && ambiguity == nil && string(text) == "null" { // no name, in older versions
		m, ambiguity = r.named(s, "")
	}
	place, isIndex := source.Natural(text)
	switch {
	case m != model.NoMove:
		return m
	case ambiguity != nil:
		source.Failf("%w; export the strategy with type=indices, and give the exported .tra as the model", ambiguity)
	case !isIndex:
		r.failNoAction(s, string(text))
	case r.target.Numbered == nil || r.target.ByStorm:
		source.Failf("the strategy names choices by number, and each tool orders them its own way; " +
			"export it with type=actions, or give as the model the file that the same run exported")
	}
	return r.placed(s, place)
}

func (r *listReader) randomised(s model.State, text []byte) {
	var moves []model.Move
	var weights []peer.Number
	for share := range bytes.SplitSeq(text, []byte("+")) {
		number, action, _ := bytes.Cut(share, []byte(":"))
		weights = append(weights, source.Must(r.recovery.Decimal(bytes.TrimSpace(number))))
		moves = append(moves, r.move(s, bytes.TrimSpace(action)))
	}
	source.Raise(r.choose(s, moves, weights))
}
