package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// Options say how to read a model. The zero value suits one that needs nothing more.
type Options struct {
	// Constants gives values to the open constants of a model, in entries such as "N=14,SKEW=0".
	Constants []string
	// Players, Disturb and Tremble are those of [model.Options].
	Players, Disturb []string
	Tremble          bool
	// Initial is an expression that picks one of several initial states.
	Initial string
	// Property is the text of an objective or a query; see [PropertyText]. It may name Player 1.
	// For a JANI model, it may also be the name of one of its properties.
	Property string
	// Properties stands in for Property; see [ReadProperties]. With several, the game is left
	// unconfigured, and [Model.Ask] turns to each.
	Properties []*prism.Property
	// AllRewards builds every reward structure of a PRISM or JANI model, as happens without a property, and not
	// only those that the properties read. A strategy whose clock reads a reward may need that.
	AllRewards bool
	// PlayersByName reads the 1 in <<1>> as a player's name, as certificates do, and not as the first player.
	PlayersByName bool
	// MaxStates limits the size of the model. Zero stands for the default limit.
	MaxStates int
	// NoRecovery reads the rounded numbers of a model or a strategy as they are written.
	NoRecovery bool
	// Stdin is read for the path "-". If nil, it is [os.Stdin].
	Stdin io.Reader
	// Notice and Progress, if set, receive lines for the user.
	Notice, Progress func(string)
}

// Model is a game together with what its file says about names: the scope of properties and strategies.
type Model struct {
	// Game is configured by the options and by the players that the property names.
	Game *model.Game

	options   Options
	name      string            // of the file
	plain     *model.Game       // before it was configured
	constants map[string]string // also those of the properties
	property  *prism.Property
	scope     *prism.Scope
	exported  *model.Game // as another tool numbered its states and choices; nil if none did
	byStorm   bool        // whether that tool is known to be Storm
	ownOrder  bool        // whether the variables may be in another order than PRISM's
	partial   bool        // whether only the states behind a chosen initial state were built
	stdinUsed bool
}

// Load reads a model in any format.
func Load(ctx context.Context, path string, options Options) (*Model, error) {
	m := &Model{options: options}
	m.options.Notice = once(options.Notice)
	m.options.Initial = typography.Replace(options.Initial)
	var err error
	if m.constants, err = parseConstants(options.Constants); err != nil {
		return nil, err
	}
	var data []byte
	if m.name, data, err = m.open(ctx, path); err != nil {
		return nil, err
	}
	if options.Property != "" && len(options.Properties) == 0 {
		if m.options.Properties, err = m.parseProperty(data); err != nil {
			return nil, err
		}
	}
	constants := maps.Clone(m.constants)
	for _, property := range m.options.Properties {
		for _, name := range property.OpenConstants() {
			delete(constants, name)
		}
	}
	if err := m.read(ctx, m.name, data, constants); err != nil {
		return nil, err
	}
	m.plain, m.scope = m.Game, m.scope.WithNotices(m.options.Notice)
	switch len(m.options.Properties) {
	case 0:
		return m.configured()
	case 1:
		return m.Ask(m.options.Properties[0])
	}
	return m, nil
}

// once passes on each line the first time that it comes.
func once(notice func(string)) func(string) {
	var given sync.Map
	return func(line string) {
		if _, repeated := given.LoadOrStore(line, true); !repeated && notice != nil {
			notice(line)
		}
	}
}

// Ask returns the model with another property, and shares its states. The constants, in entries such
// as "T=5", give new values to [prism.Property.OpenConstants]. Ask may be called concurrently.
func (m *Model) Ask(property *prism.Property, constants ...string) (*Model, error) {
	given, err := parseConstants(constants)
	if err = cmp.Or(property.Err(), err); err != nil {
		return nil, err
	}
	asked, bound := *m, *property
	if rest := bound.Bind(given); len(rest) > 0 {
		return nil, fmt.Errorf("the property has no open constant %q", slices.Min(slices.Collect(maps.Keys(rest))))
	}
	asked.property, asked.constants = &bound, maps.Clone(m.constants)
	maps.Copy(asked.constants, given)
	bound.Bind(asked.constants)
	return asked.configured()
}

// configured applies the options, and the players that the property names.
func (m *Model) configured() (*Model, error) {
	players, err := m.players()
	if err != nil {
		return nil, err
	}
	m.Game, err = m.plain.Configure(model.Options{
		Players: players, Nobody: players != nil && len(players) == 0, Disturb: m.options.Disturb, Tremble: m.options.Tremble,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	m.scope = m.scope.For(m.Game)
	return m, nil
}

// Property returns the property, or nil if there is none.
func (m *Model) Property() *prism.Property { return m.property }

// Headline returns the name and the text of the property, with the values of its bounds and without
// definitions; "" if there is none.
func (m *Model) Headline() string {
	if m.property == nil {
		return ""
	}
	return m.scope.Headline(m.property)
}

// PropertyText returns the property as a text that needs no file and numbers no player; "" if there is none.
func (m *Model) PropertyText() string {
	if m.property == nil {
		return ""
	}
	return m.property.Text(m.Game.Controllers())
}

// players returns who Player 1 is, by the options or by the property; nil if neither says.
func (m *Model) players() ([]string, error) {
	var flagged []string
	for _, entry := range m.options.Players {
		for name := range strings.SplitSeq(entry, ",") {
			flagged = append(flagged, strings.TrimSpace(name))
		}
	}
	if m.property == nil || m.property.Players == nil {
		return flagged, nil
	}
	named, err := m.property.Coalition(m.plain.Players(), m.options.PlayersByName)
	set := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	if err == nil && len(flagged) > 0 && !slices.Equal(set(flagged), set(named)) {
		hint := ""
		if !slices.Equal(named, m.property.Players) {
			hint = fmt.Sprintf("; the property means --player %s", strings.Join(named, ","))
		}
		err = fmt.Errorf("--player %s and <<%s>> in the property disagree%s", strings.Join(flagged, ","), strings.Join(m.property.Players, ","), hint)
	}
	return named, err
}

var errNoProperty = errors.New("no property was given")

// Objective returns the objective that the property states.
func (m *Model) Objective() (model.Objective, error) {
	if m.property == nil {
		return model.Objective{}, errNoProperty
	}
	return m.scope.Objective(m.property)
}

// Query returns the query that the property states.
func (m *Model) Query() (model.Query, error) {
	if m.property == nil {
		return model.Query{}, errNoProperty
	}
	return m.scope.Query(m.property)
}

// QueryUnderStrategy is [Model.Query] where a strategy makes the choices of Player 1, so that P=? and
// R=? need only Player 2 to have none.
func (m *Model) QueryUnderStrategy() (model.Query, error) {
	if m.property == nil {
		return model.Query{}, errNoProperty
	}
	return m.scope.QueryUnderStrategy(m.property)
}

// States returns the states that satisfy an expression over the model's variables, labels,
// constants and formulas.
func (m *Model) States(expression string) (model.StateSet, error) {
	return m.scope.States(typography.Replace(expression))
}
