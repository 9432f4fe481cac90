package native

import (
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// maxModeStates bounds modes × states, for which a strategy keeps a table.
const maxModeStates = 1 << 28

var triggerNames = []string{model.AnyMove: "any", model.Disturbed: "disturbed", model.Undisturbed: "undisturbed"}

// ReadStrategy reads a strategy file for a game whose Player 1 is settled. The function states
// evaluates the expressions in rules and updates; if it is nil, a file that has any is refused.
func ReadStrategy(name string, data []byte, game *model.Game, states func(expression string) (model.StateSet, error)) (*model.Strategy, error) {
	return Reader{NoRecovery: true}.Strategy(name, data, game, states)
}

// Strategy reads a strategy file, as [ReadStrategy] does.
func (o Reader) Strategy(name string, data []byte, game *model.Game, states func(expression string) (model.StateSet, error)) (*model.Strategy, error) {
	var common section
	var modes, initial, updates value
	err := open(name, data, strategyFormat, append(common.fields(), optional("modes", jsontree.Object, &modes),
		optional("initial", jsontree.String, &initial), optional("updates", jsontree.List, &updates))...)
	if err != nil {
		return nil, err
	}
	if err := game.RequireController(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := strategyReader{game: game, states: states, recovery: rounded.Recovery{Off: o.NoRecovery}}
	sections, err := r.readModes(modes, initial)
	if err != nil {
		return nil, err
	}
	r.builder = model.NewStrategyBuilder(game, r.modes...)
	if err := r.readSection(&common); err != nil {
		return nil, err
	}
	for mode := range sections {
		if err := r.readSection(&sections[mode]); err != nil {
			return nil, err
		}
		if err := r.fill(mode, sections[mode], common); err != nil {
			return nil, err
		}
	}
	for update := range updates.Items() {
		if err := r.readUpdate(update); err != nil {
			return nil, err
		}
	}
	if r.recovery.Report(name, o.Notice); r.ambiguity != "" && o.Notice != nil {
		o.Notice(name + ": " + r.ambiguity)
	}
	return r.builder.Build(), nil
}

type strategyReader struct {
	game    *model.Game
	states  func(string) (model.StateSet, error)
	builder *model.StrategyBuilder
	modes   []string
	actions map[string]bool // the names that Player 1 has anywhere; filled for the first rule

	recovery  rounded.Recovery
	ambiguity string // the first name that fitted several actions
}

// section is the choices and rules of one mode, or those common to all.
type section struct {
	choices, ruleList value
	rules             []rule
}

func (s *section) fields() []field {
	return []field{optional("choices", jsontree.Object, &s.choices), optional("rules", jsontree.List, &s.ruleList)}
}

func (r *strategyReader) readSection(s *section) (err error) {
	s.rules, err = r.readRules(s.ruleList)
	return err
}

// readModes sets r.modes, the initial one first, and returns their sections. There is at least one.
func (r *strategyReader) readModes(modes, initial value) ([]section, error) {
	var sections []section
	for key, mode := range modes.Members() {
		var s section
		if err := mode.Unpack("a mode", s.fields()...); err != nil {
			return nil, err
		}
		r.modes, sections = append(r.modes, key.Text()), append(sections, s)
		if len(r.modes) > 1 && len(r.modes)*r.game.NumStates() > maxModeStates {
			return nil, key.Errorf("%w: modes times states is at most %d", model.ErrLimit, maxModeStates)
		}
	}
	if initial.Exists() {
		at, err := lookupMode(initial, r.modes)
		if err != nil {
			return nil, err
		}
		r.modes[0], r.modes[at] = r.modes[at], r.modes[0]
		sections[0], sections[at] = sections[at], sections[0]
	}
	if len(sections) == 0 {
		r.modes, sections = []string{""}, []section{{}}
	}
	return sections, nil
}

func lookupMode(name value, modes []string) (int, error) {
	at := slices.Index(modes, name.Text())
	if at < 0 {
		named := slices.DeleteFunc(slices.Clone(modes), func(mode string) bool { return mode == "" })
		return 0, name.Errorf("unknown mode %q%s", name.Text(), suggest.Among(name.Text(), "modes", named))
	}
	return at, nil
}

// fill gives each state of one mode the first choice that the sections have for it.
func (r *strategyReader) fill(mode int, sections ...section) error {
	decided := make([]bool, r.game.NumStates())
	for _, section := range sections {
		if err := r.readChoices(mode, section.choices, decided); err != nil {
			return err
		}
		for s := range model.State(len(decided)) {
			if len(section.rules) == 0 || decided[s] || !r.game.Controlled(s) {
				continue
			}
			var err error
			if decided[s], err = r.applyRules(mode, s, section.rules); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *strategyReader) readChoices(mode int, choices value, decided []bool) error {
	listed := make([]bool, len(decided))
	for key, choice := range choices.Members() {
		s, steps, err := r.readEntry(key, choice)
		if err != nil {
			return err
		}
		if listed[s] {
			return key.Errorf("state %s is listed twice", r.game.Name(s))
		}
		if !decided[s] {
			if err := r.builder.Count(mode, s, steps); err != nil {
				return key.Wrap(err)
			}
		}
		listed[s], decided[s] = true, true
	}
	return nil
}

func (r *strategyReader) readEntry(key, stated value) (model.State, []model.Step, error) {
	s, err := lookupState(r.game, key)
	if err != nil {
		return 0, nil, err
	}
	choice, err := r.readChoice(stated)
	if err != nil {
		return 0, nil, err
	}
	steps, missing := r.movesOf(choice, s)
	if missing == nil {
		return s, steps, nil
	}
	_, err = r.game.LookupAction(s, missing.action)
	if _, notDisturbance := r.game.LookupDisturbance(s, missing.action); notDisturbance == nil {
		err = fmt.Errorf("%w; %q is a disturbance, which a strategy cannot choose", err, missing.action)
	}
	return 0, nil, missing.place.Wrap(err)
}

func (r *strategyReader) readUpdate(item value) error {
	var from, on, entered, to value
	err := item.Unpack("an update", optional("from", jsontree.String, &from), optional("on", jsontree.String, &on),
		optional("entered", anyKind, &entered), required("to", jsontree.String, &to))
	if err != nil {
		return err
	}
	update := model.Update{From: model.AnyMode}
	if from.Exists() {
		if update.From, err = lookupMode(from, r.modes); err != nil {
			return err
		}
	}
	if on.Exists() {
		trigger := slices.Index(triggerNames, on.Text())
		if trigger < 0 {
			return on.Errorf("unknown kind of move %q%s", on.Text(), suggest.Among(on.Text(), "kinds", triggerNames))
		}
		update.On = model.Trigger(trigger)
	}
	if update.Entered, err = r.readStates(entered); err != nil {
		return err
	}
	if update.To, err = lookupMode(to, r.modes); err != nil {
		return err
	}
	return item.Wrap(r.builder.AddUpdate(update))
}
