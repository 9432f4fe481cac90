package policy

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// ReadPRISM reads lines "state=choice", or the older "state:choice", from a text that comes from
// source.Text. A state is a tuple or a number; a choice is a name, a number, or "0.5:a+0.5:b".
func ReadPRISM(name string, text []byte, target Target) (*model.Strategy, error) {
	r := listReader{collector: newCollector(name, target)}
	lines, entries := source.NewLines(name, text), 0
	for lines.NextWithout("#") {
		if lines.HasPrefix("//") {
			continue
		}
		if err := r.entry(lines.Line); err != nil {
			return nil, lines.Wrap(err)
		}
		entries++
	}
	if entries == 0 {
		return nil, fmt.Errorf("%s: the file is empty; without a strategy, the adversary chooses everywhere", name)
	}
	return r.finish(), nil
}

type listReader struct {
	*collector
	finder *finder
	items  [][]byte
}

func (r *listReader) entry(line []byte) error {
	at := bytes.IndexAny(line, "=:")
	if at < 0 || line[0] != '(' && (line[0] < '0' || line[0] > '9') {
		return errNoEntry(line)
	}
	key, choice := bytes.TrimSpace(line[:at]), bytes.TrimSpace(line[at+1:])
	s, err := r.state(key)
	if err != nil {
		return err
	}
	if wanted, err := r.wanted(s); err != nil || !wanted {
		return err
	}
	if bytes.IndexByte(choice, ':') >= 0 {
		return r.randomised(s, choice)
	}
	if len(choice) == 1 && bytes.ContainsAny(choice, "?*-") { // unknown, arbitrary, unreachable
		return nil
	}
	m, err := r.move(s, choice)
	if err != nil {
		return err
	}
	return r.builder.Choose(0, s, model.Pure(m))
}

func errNoEntry(line []byte) error {
	advice := "a strategy is a Brink or Storm JSON file, or a list from PRISM's -exportstrat"
	switch {
	case bytes.HasPrefix(line, []byte("___")):
		advice = "Storm writes a scheduler that Brink reads if the name of the file ends in .json"
	case bytes.HasPrefix(line, []byte("digraph")), len(bytes.Trim(line, "0123456789: ")) == 0:
		advice = "for PRISM's induced model or picture, export the strategy with type=actions instead"
	}
	return fmt.Errorf(`expected an entry such as "(0,1)=north", found %s; %s`, source.Quote(line), advice)
}

func (r *listReader) state(key []byte) (model.State, error) {
	if bytes.IndexByte(key[bytes.LastIndexByte(key, ')')+1:], ',') >= 0 {
		return 0, errors.New("the strategy has memory, and the list does not say how that changes; " +
			"export one for an unbounded F, G or U property")
	}
	var isTuple bool
	if r.items, isTuple = source.Tuple(r.items[:0], key); !isTuple {
		if r.ByStorm {
			return 0, errors.New("the strategy has PRISM's state numbers, and the model has Storm's; export the strategy with states=true")
		}
		return r.numbered(key, "export it with type=actions,states=true")
	}
	if r.finder == nil {
		places, err := r.placesOfTuple()
		if err != nil {
			return 0, err
		}
		r.finder = newFinder(r.Game, places)
	}
	if len(r.items) != len(r.finder.variables) {
		return 0, r.errTuple()
	}
	for i, item := range r.items {
		if err := r.finder.set(i, item); err != nil {
			return 0, err
		}
	}
	return r.valued(r.finder)
}

// placesOfTuple pairs the items with the variables. Storm lists the Booleans first, and otherwise
// keeps PRISM's order, so each item takes the next variable of its type.
func (r *listReader) placesOfTuple() ([]int, error) {
	variables := r.Game.Variables()
	if len(variables) == 0 {
		return nil, errors.New("the strategy names states by their values, and the model has no variables; " +
			"give the model with its .sta file, or as UMB, or export the strategy with states=false")
	}
	byType := map[bool][]int{}
	for place, variable := range variables {
		byType[variable.Boolean] = append(byType[variable.Boolean], place)
	}
	var places []int
	for _, item := range r.items {
		left := byType[isBoolean(item)]
		if len(left) == 0 {
			return nil, r.errTuple()
		}
		places, byType[isBoolean(item)] = append(places, left[0]), left[1:]
	}
	if len(places) < len(variables) || !slices.IsSorted(places) && !booleansFirst(variables) {
		return nil, r.errTuple()
	}
	return places, nil
}

func booleansFirst(variables []model.Variable) bool {
	firstInteger := slices.IndexFunc(variables, func(v model.Variable) bool { return !v.Boolean })
	return firstInteger < 0 || !slices.ContainsFunc(variables[firstInteger:], func(v model.Variable) bool { return v.Boolean })
}

func (r *listReader) errTuple() error {
	return fmt.Errorf("the values %s do not fit the model's variables (%s)",
		source.Quote(bytes.Join(r.items, []byte(","))), strings.Join(variableNames(r.Game), ","))
}

func (r *listReader) move(s model.State, text []byte) (model.Move, error) {
	m, err := r.named(s, string(text))
	if m == model.NoMove && err == nil && string(text) == "null" { // no name, in older versions
		m, err = r.named(s, "")
	}
	if errors.Is(err, errAmbiguous) {
		return m, fmt.Errorf("%w; export the strategy with type=indices, and give the exported .tra as the model", err)
	}
	if m != model.NoMove || err != nil {
		return m, err
	}
	place, isIndex := source.Natural(text)
	switch {
	case !isIndex:
		return m, r.errNoAction(s, string(text))
	case r.Numbered == nil || r.ByStorm:
		return m, errors.New("the strategy names choices by number, and each tool orders them its own way; " +
			"export it with type=actions, or give as the model the file that the same run exported")
	}
	return r.placed(s, place)
}

func (r *listReader) randomised(s model.State, text []byte) error {
	var moves []model.Move
	var weights []peer.Number
	for share := range bytes.SplitSeq(text, []byte("+")) {
		number, action, _ := bytes.Cut(share, []byte(":"))
		weight, err := r.recovery.Decimal(bytes.TrimSpace(number))
		if err != nil {
			return err
		}
		m, err := r.move(s, bytes.TrimSpace(action))
		if err != nil {
			return err
		}
		moves, weights = append(moves, m), append(weights, weight)
	}
	return r.choose(s, moves, weights)
}
