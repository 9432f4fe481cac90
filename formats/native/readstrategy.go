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

var triggerNames = []string{model.AnyMove: "any", model.Disturbed: "disturbed", model.Undisturbed: "undisturbed", model.AtStart: "start"}

// ReadStrategy reads a strategy file for a game whose Player 1 is settled. The function states
// evaluates the expressions in rules and updates; if it is nil, a file that has any is refused.
func ReadStrategy(name string, data []byte, game *model.Game, states func(expression string) (model.StateSet, error)) (*model.Strategy, error) {
	return Reader{NoRecovery: true}.Strategy(name, data, game, states)
}

// Strategy reads a strategy file, as [ReadStrategy] does.
func (o Reader) Strategy(name string, data []byte, game *model.Game, states func(expression string) (model.StateSet, error)) (*model.Strategy, error) {
	var file strategyFile
	if err := open(name, data, strategyFormat, append(file.memoryFields(), file.common.fields()...)...); err != nil {
		return nil, err
	}
	if err := game.RequireController(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := strategyReader{moveFinder: moveFinder{game: game}, states: states, recovery: rounded.Recovery{Off: o.NoRecovery}}
	strategy, err := r.read(&file)
	if err != nil {
		return nil, err
	}
	r.recovery.Report(name, o.Notice)
	r.report(name, o.Notice)
	return strategy, nil
}

// strategyFile has the parts of a strategy, or of an attack's monitor.
type strategyFile struct {
	common                                section
	modes, initial, updates, clock, until value
}

func (f *strategyFile) memoryFields() []field {
	return []field{
		optional("modes", jsontree.Object, &f.modes), optional("initial", jsontree.String, &f.initial),
		optional("updates", jsontree.List, &f.updates), optional("clock", anyKind, &f.clock),
	}
}

func (r *strategyReader) read(file *strategyFile) (*model.Strategy, error) {
	sections, err := r.readModes(file.modes, file.initial)
	if err != nil {
		return nil, err
	}
	r.builder, r.clocks = model.NewStrategyBuilder(r.game, r.modes...), map[*model.Rewards]*model.Clock{}
	if err := r.readClock(file.clock, file.until); err != nil {
		return nil, err
	}
	if err := r.readSection(&file.common); err != nil {
		return nil, err
	}
	for mode, own := range sections {
		if err := r.readSection(&own); err != nil {
			return nil, err
		}
		if err := r.fill(mode, own, file.common); err != nil {
			return nil, err
		}
	}
	for update := range file.updates.Items() {
		if err := r.readUpdate(update); err != nil {
			return nil, err
		}
	}
	return r.builder.Build(), nil
}

type strategyReader struct {
	moveFinder
	states  func(string) (model.StateSet, error)
	builder *model.StrategyBuilder
	modes   []string
	clock   *model.Clock
	clocks  map[*model.Rewards]*model.Clock
	actions map[string]bool // the names that Player 1 has anywhere; filled for the first rule
	listed  model.State     // the states before it are in actions

	recovery rounded.Recovery
}

// section is the choices and rules of one mode, or those common to all.
type section struct {
	choices, ruleList value
	entries           []entry
	rules             []rule
}

type entry struct {
	key     value
	state   model.State
	periods []model.Period
}

func (s *section) fields() []field {
	return []field{optional("choices", jsontree.Object, &s.choices), optional("rules", jsontree.List, &s.ruleList)}
}

func (r *strategyReader) readSection(s *section) (err error) {
	if s.rules, err = r.readRules(s.ruleList); err != nil {
		return err
	}
	listed := make([]bool, r.game.NumStates())
	for key, choice := range s.choices.Members() {
		state, periods, err := r.readEntry(key, choice)
		if err != nil {
			return err
		}
		if listed[state] {
			return key.Errorf("state %s is listed twice", r.game.Name(state))
		}
		listed[state], s.entries = true, append(s.entries, entry{key, state, periods})
	}
	return nil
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
		for _, e := range section.entries {
			if decided[e.state] {
				continue
			}
			if err := r.builder.Schedule(mode, e.state, e.periods); err != nil {
				return e.key.Wrap(err)
			}
			decided[e.state] = true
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

func (r *strategyReader) readEntry(key, stated value) (model.State, []model.Period, error) {
	s, err := lookupState(r.game, key)
	if err != nil {
		return 0, nil, err
	}
	choice, err := r.readChoice(stated)
	if err != nil {
		return 0, nil, err
	}
	periods, missing := r.movesOf(choice, s)
	if missing == nil {
		return s, periods, nil
	}
	_, err = r.game.LookupAction(s, missing.action)
	if _, notDisturbance := r.game.LookupDisturbance(s, missing.action); notDisturbance == nil {
		err = fmt.Errorf("%w; %q is a disturbance, which a strategy cannot choose", err, missing.action)
	}
	return 0, nil, missing.place.Wrap(err)
}

func (r *strategyReader) readUpdate(item value) error {
	var from, on, entered, to, clockFrom, clockBefore, earned value
	err := item.Unpack("an update", optional("from", jsontree.String, &from), optional("on", jsontree.String, &on),
		optional("entered", anyKind, &entered), required("to", jsontree.String, &to), optional("earned", jsontree.List, &earned),
		optional("clock_from", anyKind, &clockFrom), optional("clock_before", anyKind, &clockBefore))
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
	if update.Guard, err = r.readGuard(clockFrom, clockBefore, earned); err != nil {
		return err
	}
	if update.To, err = lookupMode(to, r.modes); err != nil {
		return err
	}
	return item.Wrap(r.builder.AddUpdate(update))
}
