package native

import (
	"maps"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// A rule applies in a state where its condition holds and that has all the actions it names.
type rule struct {
	when *model.StateSet // nil holds everywhere
	do   namedChoice
}

func (r *strategyReader) readRules(list value) ([]rule, error) {
	var rules []rule
	for item := range list.Items() {
		var when, do value
		if err := item.Unpack("a rule", optional("when", anyKind, &when), required("do", anyKind, &do)); err != nil {
			return nil, err
		}
		states, err := r.readStates(when)
		if err != nil {
			return nil, err
		}
		choice, err := r.readChoice(do)
		if err != nil {
			return nil, err
		}
		if err := r.requireActions(choice); err != nil {
			return nil, err
		}
		rules = append(rules, rule{states, choice})
	}
	return rules, nil
}

// readStates reads an expression or a list of names. It returns nil for an absent value.
func (r *strategyReader) readStates(v value) (*model.StateSet, error) {
	switch v.Kind() {
	case jsontree.Absent:
		return nil, nil
	case jsontree.String, jsontree.Bool:
		if r.states == nil {
			return nil, v.Errorf("an expression cannot be used here; list the states by name")
		}
		set, err := r.states(v.Text())
		return &set, v.Wrap(err)
	case jsontree.List:
		listed := map[model.State]bool{}
		for item := range v.Items() {
			s, err := lookupState(r.game, item)
			if err != nil {
				return nil, err
			}
			listed[s] = true
		}
		set := model.SetOf(r.game.NumStates(), func(s model.State) bool { return listed[s] })
		return &set, nil
	}
	return nil, v.Errorf("expected an expression or a list of states, found %s", v.Kind())
}

// requireActions refuses an action that Player 1 has nowhere, since its rule could never apply.
func (r *strategyReader) requireActions(choice namedChoice) error {
	for _, period := range choice.periods {
		for _, step := range period.steps {
			for _, share := range step.shares {
				if !r.hasAction(share.action) {
					known := slices.Sorted(maps.Keys(r.actions))
					return share.place.Errorf("Player 1 has no action %q%s", share.action, suggest.Among(share.action, "actions", known))
				}
			}
		}
	}
	return nil
}

// hasAction lists Player 1's actions only as far as it must, which in a large game is seldom far.
func (r *strategyReader) hasAction(name string) bool {
	if r.actions == nil {
		r.actions = map[string]bool{}
	}
	for game := r.game; !r.actions[name] && int(r.listed) < game.NumStates(); r.listed++ {
		for m, end := game.Moves(r.listed); m < end && game.Controlled(r.listed); m++ {
			if game.Cost(m) == 0 {
				r.actions[game.MoveName(r.listed, m)] = true
			}
		}
	}
	return r.actions[name]
}

// applyRules sets the choice of the first rule that applies in s, and reports whether one did.
func (r *strategyReader) applyRules(mode int, s model.State, rules []rule) (bool, error) {
	for _, rule := range rules {
		if rule.when != nil && !rule.when.Has(s) {
			continue
		}
		periods, missing := r.movesOf(rule.do, s)
		if missing == nil {
			return true, rule.do.place.Wrap(r.builder.Schedule(mode, s, periods))
		}
		if names := namesakes(r.game, s, missing.action); len(names) > 1 {
			return false, missing.place.Errorf("state %s has several actions called %q; write one of %s",
				r.game.Name(s), missing.action, strings.Join(names, ", "))
		}
	}
	return false, nil
}

func namesakes(game *model.Game, s model.State, action string) (names []string) {
	for m, end := game.Moves(s); m < end; m++ {
		if game.Cost(m) == 0 && game.Action(m) == action {
			names = append(names, game.MoveName(s, m))
		}
	}
	return names
}
