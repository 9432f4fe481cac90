package native

import (
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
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
	return source.Try(func() *model.Strategy {
		var file strategyFile
		open(name, data, strategyFormat, append(file.memoryFields(), file.common.fields()...)...)
		if err := game.RequireController(); err != nil {
			source.Failf("%s: %w", name, err)
		}
		r := strategyReader{moveFinder: moveFinder{game: game}, states: states, recovery: rounded.Recovery{Off: o.NoRecovery}}
		strategy := r.read(&file)
		r.recovery.Report(name, o.Notice)
		r.report(name, o.Notice)
		return strategy
	})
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

func (r *strategyReader) read(file *strategyFile) *model.Strategy {
	sections := r.readModes(file.modes, file.initial)
	r.builder, r.clocks = model.NewStrategyBuilder(r.game, r.modes...), map[*model.Rewards]*model.Clock{}
	r.readClock(file.clock, file.until)
	r.readSection(&file.common)
	for mode, own := range sections {
		r.readSection(&own)
		r.fill(mode, own, file.common)
	}
	for update := range file.updates.Items() {
		r.readUpdate(update)
	}
	return r.builder.Build()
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

func (r *strategyReader) readSection(s *section) {
	s.rules = r.readRules(s.ruleList)
	listed := make([]bool, r.game.NumStates())
	for key, choice := range s.choices.Members() {
		state := lookupState(r.game, key)
		periods, missing := r.movesOf(r.readChoice(choice), state)
		if missing != nil {
			_, err := r.game.LookupAction(state, missing.action)
			if _, notDisturbance := r.game.LookupDisturbance(state, missing.action); notDisturbance == nil {
				err = fmt.Errorf("%w; %q is a disturbance, which a strategy cannot choose", err, missing.action)
			}
			missing.place.Check(err)
		}
		if listed[state] {
			key.Failf("state %s is listed twice", r.game.Name(state))
		}
		listed[state], s.entries = true, append(s.entries, entry{key, state, periods})
	}
}

// readModes sets r.modes, the initial one first, and returns their sections. There is at least one.
func (r *strategyReader) readModes(modes, initial value) (sections []section) {
	for key, mode := range modes.Members() {
		var s section
		mode.Unpack("a mode", s.fields()...)
		r.modes, sections = append(r.modes, key.Text()), append(sections, s)
		if len(r.modes) > 1 && len(r.modes)*r.game.NumStates() > maxModeStates {
			key.Failf("%w: modes times states is at most %d", model.ErrLimit, maxModeStates)
		}
	}
	if initial.Exists() {
		at := lookupMode(initial, r.modes)
		r.modes[0], r.modes[at] = r.modes[at], r.modes[0]
		sections[0], sections[at] = sections[at], sections[0]
	}
	if len(sections) == 0 {
		r.modes, sections = []string{""}, []section{{}}
	}
	return sections
}

func lookupMode(name value, modes []string) int {
	at := slices.Index(modes, name.Text())
	if at < 0 {
		named := slices.DeleteFunc(slices.Clone(modes), func(mode string) bool { return mode == "" })
		name.Failf("unknown mode %q%s", name.Text(), suggest.Among(name.Text(), "modes", named))
	}
	return at
}

// fill gives each state of one mode the first choice that the sections have for it.
func (r *strategyReader) fill(mode int, sections ...section) {
	decided := make([]bool, r.game.NumStates())
	for _, section := range sections {
		for _, e := range section.entries {
			if !decided[e.state] {
				e.key.Check(r.builder.Schedule(mode, e.state, e.periods))
				decided[e.state] = true
			}
		}
		for s := range model.State(len(decided)) {
			if len(section.rules) > 0 && !decided[s] && r.game.Controlled(s) {
				decided[s] = r.applyRules(mode, s, section.rules)
			}
		}
	}
}

func (r *strategyReader) readUpdate(item value) {
	var from, on, entered, to, clockFrom, clockBefore, earned value
	item.Unpack("an update", optional("from", jsontree.String, &from), optional("on", jsontree.String, &on),
		optional("entered", anyKind, &entered), required("to", jsontree.String, &to), optional("earned", jsontree.List, &earned),
		optional("clock_from", anyKind, &clockFrom), optional("clock_before", anyKind, &clockBefore))
	update := model.Update{From: model.AnyMode}
	if from.Exists() {
		update.From = lookupMode(from, r.modes)
	}
	if on.Exists() {
		trigger := slices.Index(triggerNames, on.Text())
		if trigger < 0 {
			on.Failf("unknown kind of move %q%s", on.Text(), suggest.Among(on.Text(), "kinds", triggerNames))
		}
		update.On = model.Trigger(trigger)
	}
	update.Entered = r.readStates(entered)
	update.Guard = r.readGuard(clockFrom, clockBefore, earned)
	update.To = lookupMode(to, r.modes)
	item.Check(r.builder.AddUpdate(update))
}
