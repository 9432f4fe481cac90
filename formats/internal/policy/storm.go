package policy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

type (
	value = jsontree.Value
	field = jsontree.Field
)

// ReadStorm reads a scheduler: a list of {"s": state, "c": choices}, or null if Storm skipped every state.
func ReadStorm(name string, data []byte, target Target) (*model.Strategy, error) {
	root, err := jsontree.Parse(name, data)
	if err != nil {
		return nil, err
	}
	if root.Kind() != jsontree.Null {
		if err := root.Expect(jsontree.List, "a scheduler"); err != nil {
			return nil, err
		}
	}
	r := schedulerReader{collector: newCollector(name, target)}
	for entry := range root.Items() {
		if entry.Kind() != jsontree.Object {
			return nil, entry.Errorf("%s", bareList)
		}
		if err := r.entry(entry); err != nil {
			return nil, err
		}
	}
	if r.misfit.Exists() && (r.byIndex || r.byNumber) {
		return nil, r.misfit.Errorf("in the model, the choice %s belongs to another state or has another name, "+
			"so the scheduler comes from another build; %s", r.misfit.Text(), exportNames)
	}
	return r.finish(), nil
}

const exportNames = "export it with --buildstateval --buildchoicelab"

type schedulerReader struct {
	*collector
	finder *finder
	keys   map[string]int // each variable's place in the finder; -1 for one that is passed over
	// An index counts the choices of all states. Indices are relied on only if every one of them fits.
	byIndex bool
	misfit  value
}

func (r *schedulerReader) entry(entry value) error {
	var state, choices, memory value
	err := entry.Unpack("an entry", field{Key: "s", Into: &state, Required: true}, field{Key: "c", Into: &choices, Required: true},
		field{Key: "m", Into: &memory})
	switch {
	case err != nil:
		return err
	case memory.Exists():
		return memory.Errorf("the scheduler has memory, and the file does not say how that starts; export one for an unbounded F, G or U property")
	case choices.Kind() == jsontree.String && choices.Text() == "undefined":
		return nil
	case choices.Kind() != jsontree.List:
		return choices.Errorf(`"c" is a list of choices or "undefined", not %s`, choices.Kind())
	}
	var shares []share
	for item := range choices.Items() {
		share, err := r.readShare(item)
		if err != nil {
			return err
		}
		shares = append(shares, share)
	}
	if len(shares) == 0 {
		return choices.Errorf("the list of choices is empty")
	}
	s, err := r.state(state, shares[0])
	if err != nil {
		return state.Wrap(err)
	}
	if wanted, err := r.wanted(s); err != nil || !wanted {
		return state.Wrap(err)
	}
	return r.decide(s, shares, choices)
}

func (r *schedulerReader) decide(s model.State, shares []share, choices value) error {
	var moves []model.Move
	var weights []peer.Number
	for _, share := range shares {
		m, err := r.move(s, share)
		if err != nil || m == model.NoMove {
			return share.place.Wrap(err)
		}
		moves, weights = append(moves, m), append(weights, share.weight)
	}
	return choices.Wrap(r.choose(s, moves, weights))
}

// share is one item of "c".
type share struct {
	place, indexPlace value
	index             int
	name              string
	named             bool
	weight            peer.Number
}

func (r *schedulerReader) readShare(item value) (share, error) {
	s := share{place: item}
	var labels, origin, probability value
	err := item.Unpack("a choice", field{Key: "index", Into: &s.indexPlace, Required: true}, field{Key: "prob", Into: &probability, Required: true},
		field{Key: "labels", Into: &labels, Kind: jsontree.List}, field{Key: "origin", Into: &origin})
	if err != nil {
		return s, err
	}
	index, err := s.indexPlace.Int(`"index"`, 0, math.MaxInt32)
	if err != nil {
		return s, err
	}
	var names []string
	for label := range labels.Items() {
		names = append(names, label.Text())
	}
	s.index, s.name, s.named = int(index), strings.Join(names, ""), labels.Exists() // joined as in Storm's DRN
	if label := origin.Get("action-label"); !s.named && label.Exists() {
		s.name, s.named = label.Text(), true
	}
	s.weight, err = r.recovery.Decimal(probability.Bytes())
	return s, probability.Wrap(err)
}

func (r *schedulerReader) state(state value, first share) (model.State, error) {
	if state.Kind() != jsontree.Object {
		return r.numbered(state.Bytes(), exportNames)
	}
	if r.finder == nil && r.Numbered != nil && len(r.Game.Variables()) == 0 {
		return r.stateOfChoice(first.index)
	}
	if r.finder == nil {
		if err := r.readVariables(state); err != nil {
			return 0, err
		}
	}
	count := 0
	for key, stated := range state.Members() {
		at, known := r.keys[string(key.Bytes())]
		if count++; !known {
			return 0, fmt.Errorf("the first state has no variable %s, and this one has", source.Quote(key.Text()))
		}
		if at >= 0 {
			if err := r.finder.set(at, stated.Bytes()); err != nil {
				return 0, err
			}
		}
	}
	if count < len(r.keys) {
		return 0, fmt.Errorf("the first state has %d variables, and this one %d", len(r.keys), count)
	}
	return r.valued(r.finder)
}

func (r *schedulerReader) stateOfChoice(index int) (model.State, error) {
	if index >= r.Numbered.NumMoves() {
		return 0, fmt.Errorf("the model has no variables, and no choice %d to find this state by", index)
	}
	r.byNumber = true
	return model.State(sort.Search(r.Numbered.NumStates(), func(s int) bool {
		_, end := r.Numbered.Moves(model.State(s))
		return index < int(end)
	})), nil
}

// readVariables allows for fewer variables than the model has, since Storm drops those that never
// change, and for a Boolean that is always true, which has no name in Storm's DRN.
func (r *schedulerReader) readVariables(state value) error {
	names := namesOf(r.Game.Variables())
	var places []int
	r.keys = map[string]int{}
	for key, stated := range state.Members() {
		name := key.Text()
		switch place := slices.Index(names, name); {
		case place >= 0:
			r.keys[name], places = len(places), append(places, place)
		case r.ByStorm && stated.Text() == "true":
			r.keys[name] = -1
		default:
			return fmt.Errorf("the model has no variable %s%s", source.Quote(name), suggest.Among(name, "variables", names))
		}
	}
	r.finder = newFinder(r.Game, places)
	return nil
}

// placeOf returns the place of a choice among those of s in the exported file, or -1.
func (r *schedulerReader) placeOf(s model.State, choice share) int {
	if r.Numbered == nil {
		return -1
	}
	if first, end := r.Numbered.Moves(s); choice.index >= int(first) && choice.index < int(end) {
		place, name := choice.index-int(first), r.Numbered.Action(model.Move(choice.index))
		if !choice.named || name == choice.name || name == "" || name == strconv.Itoa(place) {
			return place
		}
	}
	if !r.misfit.Exists() {
		r.misfit = choice.indexPlace
	}
	return -1
}

// move returns NoMove and no error where the entry decides nothing.
func (r *schedulerReader) move(s model.State, choice share) (model.Move, error) {
	place := r.placeOf(s, choice)
	var m model.Move
	var err error
	if choice.named {
		if m, err = r.named(s, choice.name); !errors.Is(err, errAmbiguous) && (m != model.NoMove || err != nil) {
			return m, err
		}
	}
	const sameBuild = "give as the model the DRN or UMB file that the same run exported"
	switch {
	case place >= 0:
		r.byIndex = true
		return r.placed(s, place)
	case err != nil:
		return m, fmt.Errorf("%w; %s", err, sameBuild)
	case choice.named && choice.name != "":
		return m, r.errNoAction(s, choice.name)
	case choice.named: // the loop that Storm gives a state where it stopped exploring
		return model.NoMove, nil
	case r.Numbered != nil:
		r.byIndex = true // the misfit is reported at the end
		return model.NoMove, nil
	case r.Game.NumActions(s) == 1:
		return model.NoMove, nil
	}
	return m, fmt.Errorf("the scheduler names choices by number, and each tool orders them its own way; %s, or %s", exportNames, sameBuild)
}
