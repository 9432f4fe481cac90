package umb

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func rewardFile(id, entities string) string {
	return "annotations/rewards/" + id + "/" + entities + "/values.bin"
}

// standIn matches the IDs that PRISM, Storm and Brink make up for a structure without a name.
var standIn = regexp.MustCompile(`^((reward-)?[0-9]+|default)$`)

type rewardArrays struct {
	structure                 *peer.Rewards
	kind                      valueType
	states, choices, branches array
}

func (r *reader) declareRewards() (all []rewardArrays) {
	for _, id := range r.rewardIDs {
		stated, name := r.Annotations.Rewards[id], id
		if stated.Alias != nil {
			name = *stated.Alias
		} else if standIn.MatchString(id) {
			name = ""
		}
		structure := source.Must(r.AddRewards(name, r.states))
		source.Raise(stated.Type.check("rewards " + source.Quote(name)))
		values := func(entities string, count int) array {
			return r.array(rewardFile(id, entities), count, stated.Type.bits()/8)
		}
		all = append(all, rewardArrays{structure, stated.Type, values("states", r.states), values("choices", r.choices), values("branches", r.branches)})
	}
	return all
}

func (r *reader) reward(kind valueType, values array, i int) rational.Number {
	if values.data == nil {
		return rational.Number{}
	}
	x, err := r.Reward(values.item(i), kind.decode) // items of different types differ in width
	if err != nil {
		source.Failf("a reward: %w", err)
	}
	return x
}

func (r *reader) stateRewards(all []rewardArrays, s int) {
	for _, a := range all {
		a.structure.SetState(r.reward(a.kind, a.states, s))
	}
}

func (r *reader) choiceRewards(all []rewardArrays, c int, branches ranges) {
	for _, a := range all {
		a.structure.Choice = r.reward(a.kind, a.choices, c)
		for b, end := branches.of(c); b < end && a.branches.data != nil; b++ {
			a.structure.Branches = append(a.structure.Branches, r.reward(a.kind, a.branches, b))
		}
	}
}

// addRewards gives the structures IDs of one length, which keep their order when sorted.
func (w *writer) addRewards() error {
	all := w.game.Rewards()
	w.Annotations.Rewards = map[string]annotation{}
	for i, r := range all {
		id, stated := fmt.Sprintf("reward-%0*d", len(strconv.Itoa(len(all))), i+1), annotation{}
		if r.Name() != "" {
			stated.Alias = new(r.Name())
		}
		ofState := column{"states", w.game.NumStates(), func(s int) rational.Number { return r.OfState(model.State(s)) }}
		ofMove := column{"choices", w.game.NumMoves(), func(m int) rational.Number { return r.OfMove(model.Move(m)) }}
		columns := []column{ofState, ofMove}
		if !r.HasMoveRewards() {
			columns = columns[:1]
		} else if !r.HasStateRewards() {
			columns = columns[1:]
		}
		stated.Type = typeOf(columns...)
		if err := stated.Type.check("rewards"); err != nil {
			return err
		}
		for _, c := range columns {
			stated.AppliesTo = append(stated.AppliesTo, c.entities)
			w.addRationals(rewardFile(id, c.entities), stated.Type, c)
		}
		w.Annotations.Rewards[id] = stated
	}
	return nil
}
