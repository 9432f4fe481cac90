package native

import (
	"maps"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// A rule applies in a state where its condition holds and that has all the actions it names.
type rule struct {
	when *model.StateSet // nil holds everywhere
	do   namedChoice
}

func (r *strategyReader) readRules(list value) (rules []rule) {
	for item := range list.Items() {
		var when, do value
		item.Unpack("a rule", optional("when", anyKind, &when), required("do", anyKind, &do))
		next := rule{r.readStates(when), r.readChoice(do)}
		r.requireActions(next.do)
		rules = append(rules, next)
	}
	return rules
}

// readStates reads an expression or a list of names. It returns nil for an absent value.
func (r *strategyReader) readStates(v value) *model.StateSet {
	switch v.Kind() {
	case jsontree.String, jsontree.Bool:
		if r.states == nil {
			v.Failf("an expression cannot be used here; list the states by name")
		}
		set, err := r.states(v.Text())
		v.Check(err)
		return &set
	case jsontree.List:
		var listed []model.State
		for item := range v.Items() {
			listed = append(listed, lookupState(r.game, item))
		}
		return new(source.SetOf(r.game.NumStates(), listed))
	}
	if v.Exists() {
		v.Failf("expected an expression or a list of states, found %s", v.Kind())
	}
	return nil
}

// requireActions refuses an action that Player 1 has nowhere, since its rule could never apply.
func (r *strategyReader) requireActions(choice namedChoice) {
	for _, period := range choice.periods {
		for _, step := range period.steps {
			for _, share := range step.shares {
				if !r.hasAction(share.action) {
					known := slices.Sorted(maps.Keys(r.actions))
					share.place.Failf("Player 1 has no action %q%s", share.action, suggest.Among(share.action, "actions", known))
				}
			}
		}
	}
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
func (r *strategyReader) applyRules(mode int, s model.State, rules []rule) bool {
	for _, rule := range rules {
		if rule.when != nil && !rule.when.Has(s) {
			continue
		}
		periods, missing := r.movesOf(rule.do, s)
		if missing == nil {
			rule.do.place.Check(r.builder.Schedule(mode, s, periods))
			return true
		}
		if names := namesakes(r.game, s, missing.action); len(names) > 1 {
			missing.place.Failf("state %s has several actions called %q; write one of %s",
				r.game.Name(s), missing.action, strings.Join(names, ", "))
		}
	}
	return false
}

func namesakes(game *model.Game, s model.State, action string) (names []string) {
	for m, end := game.Moves(s); m < end; m++ {
		if game.Cost(m) == 0 && game.Action(m) == action {
			names = append(names, game.MoveName(s, m))
		}
	}
	return names
}
