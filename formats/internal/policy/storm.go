package policy

import (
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
func ReadStorm(name string, data []byte, target Target) *model.Strategy {
	root := jsontree.Parse(name, data)
	if root.Kind() != jsontree.Null {
		root.Expect(jsontree.List, "a scheduler")
	}
	r := schedulerReader{collector: newCollector(name, target)}
	for entry := range root.Items() {
		if entry.Kind() != jsontree.Object {
			entry.Failf("%s", bareList)
		}
		r.entry(entry)
	}
	if r.misfit.Exists() && (r.byIndex || r.byNumber) {
		r.misfit.Failf("in the model, the choice %s belongs to another state or has another name, "+
			"so the scheduler comes from another build; %s", r.misfit.Text(), exportNames)
	}
	return r.finish()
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

func (r *schedulerReader) entry(entry value) {
	var state, choices, memory value
	entry.Unpack("an entry", field{Key: "s", Into: &state, Required: true}, field{Key: "c", Into: &choices, Required: true},
		field{Key: "m", Into: &memory})
	switch {
	case memory.Exists():
		memory.Failf("the scheduler has memory, and the file does not say how that starts; export one for an unbounded F, G or U property")
	case choices.Kind() == jsontree.String && choices.Text() == "undefined":
		return
	case choices.Kind() != jsontree.List:
		choices.Failf(`"c" is a list of choices or "undefined", not %s`, choices.Kind())
	}
	var shares []share
	for item := range choices.Items() {
		shares = append(shares, r.readShare(item))
	}
	if len(shares) == 0 {
		choices.Failf("the list of choices is empty")
	}
	s, wanted := noState, false
	state.Check(source.Catch(func() {
		s = r.state(state, shares[0])
		wanted = r.wanted(s)
	}))
	if wanted {
		r.decide(s, shares, choices)
	}
}

func (r *schedulerReader) decide(s model.State, shares []share, choices value) {
	var moves []model.Move
	var weights []peer.Number
	for _, share := range shares {
		m, err := source.Try(func() model.Move { return r.move(s, share) })
		if share.place.Check(err); m == model.NoMove {
			return
		}
		moves, weights = append(moves, m), append(weights, share.weight)
	}
	choices.Check(r.choose(s, moves, weights))
}

// share is one item of "c".
type share struct {
	place, indexPlace value
	index             int
	name              string
	named             bool
	weight            peer.Number
}

func (r *schedulerReader) readShare(item value) share {
	s := share{place: item}
	var labels, origin, probability value
	item.Unpack("a choice", field{Key: "index", Into: &s.indexPlace, Required: true}, field{Key: "prob", Into: &probability, Required: true},
		field{Key: "labels", Into: &labels, Kind: jsontree.List}, field{Key: "origin", Into: &origin})
	s.index, s.named = int(s.indexPlace.Int(`"index"`, 0, math.MaxInt32)), labels.Exists()
	var names []string
	for label := range labels.Items() {
		names = append(names, label.Text())
	}
	s.name = strings.Join(names, "") // as in Storm's DRN
	if label := origin.Get("action-label"); !s.named && label.Exists() {
		s.name, s.named = label.Text(), true
	}
	var err error
	s.weight, err = r.recovery.Decimal(probability.Bytes())
	probability.Check(err)
	return s
}

func (r *schedulerReader) state(state value, first share) model.State {
	switch {
	case state.Kind() != jsontree.Object:
		return r.numbered(state.Bytes(), exportNames)
	case r.finder == nil && r.target.Numbered != nil && len(r.game.Variables()) == 0:
		return r.stateOfChoice(first.index)
	case r.finder == nil:
		r.readVariables(state)
	}
	count := 0
	for key, stated := range state.Members() {
		at, known := r.keys[string(key.Bytes())]
		if count++; !known {
			source.Failf("the first state has no variable %s, and this one has", source.Quote(key.Text()))
		}
		if at >= 0 {
			r.finder.set(at, stated.Bytes())
		}
	}
	if count < len(r.keys) {
		source.Failf("the first state has %d variables, and this one %d", len(r.keys), count)
	}
	return r.valued(r.finder)
}

func (r *schedulerReader) stateOfChoice(index int) model.State {
	if index >= r.target.Numbered.NumMoves() {
		source.Failf("the model has no variables, and no choice %d to find this state by", index)
	}
	r.byNumber = true
	return model.State(sort.Search(r.target.Numbered.NumStates(), func(s int) bool {
		_, end := r.target.Numbered.Moves(model.State(s))
		return index < int(end)
	}))
}

// readVariables allows for fewer variables than the model has, since Storm drops those that never
// change, and for a Boolean that is always true, which has no name in Storm's DRN.
func (r *schedulerReader) readVariables(state value) {
	names := namesOf(r.game.Variables())
	var places []int
	r.keys = map[string]int{}
	for key, stated := range state.Members() {
		name := key.Text()
		switch place := slices.Index(names, name); {
		case place >= 0:
			r.keys[name], places = len(places), append(places, place)
		case r.target.ByStorm && stated.Text() == "true":
			r.keys[name] = -1
		default:
			source.Failf("the model has no variable %s%s", source.Quote(name), suggest.Among(name, "variables", names))
		}
	}
	r.finder = newFinder(r.game, places)
}

// placeOf returns the place of a choice among those of s in the exported file, or -1.
func (r *schedulerReader) placeOf(s model.State, choice share) int {
	if r.target.Numbered == nil {
		return -1
	}
	if first, end := r.target.Numbered.Moves(s); choice.index >= int(first) && choice.index < int(end) {
		place, name := choice.index-int(first), r.target.Numbered.Action(model.Move(choice.index))
		if !choice.named || name == choice.name || name == "" || name == strconv.Itoa(place) {
			return place
		}
	}
	if !r.misfit.Exists() {
		r.misfit = choice.indexPlace
	}
	return -1
}

// move returns NoMove where the entry decides nothing.
func (r *schedulerReader) move(s model.State, choice share) model.Move {
	const sameBuild = "give as the model the DRN or UMB file that the same run exported"
	place, m := r.placeOf(s, choice), model.NoMove
	var ambiguity error
	if choice.named {
		m, ambiguity = r.named(s, choice.name)
	}
	switch {
	case m != model.NoMove:
	case place >= 0:
		r.byIndex = true
		return r.placed(s, place)
	case ambiguity != nil:
		source.Failf("%w; %s", ambiguity, sameBuild)
	case choice.named && choice.name != "":
		r.failNoAction(s, choice.name)
	case choice.named: // the loop that Storm gives a state where it stopped exploring
	case r.target.Numbered != nil:
		r.byIndex = true // the misfit is reported at the end
	case r.game.NumActions(s) > 1:
		source.Failf("the scheduler names choices by number, and each tool orders them its own way; %s, or %s", exportNames, sameBuild)
	}
	return m
}
