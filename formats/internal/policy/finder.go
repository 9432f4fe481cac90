package policy

import (
	"encoding/binary"
	"errors"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

var errUnknownState = errors.New("unknown state")

// finder looks up states by the values of some of their variables, in the order of a file.
type finder struct {
	variables []model.Variable
	values    []int64
	states    map[string]model.State // noState where the values fit several
	key       []byte
}

// newFinder takes places in the game's variables.
func newFinder(game *model.Game, places []int) *finder {
	f, all := &finder{values: make([]int64, len(places)), states: make(map[string]model.State, game.NumStates())}, game.Variables()
	for _, place := range places {
		f.variables = append(f.variables, all[place])
	}
	for s := range model.State(game.NumStates()) {
		for i, place := range places {
			f.values[i] = game.Value(s, place)
		}
		if _, taken := f.states[string(f.encode())]; taken {
			f.states[string(f.key)] = noState
		} else {
			f.states[string(f.key)] = s
		}
	}
	return f
}

func (f *finder) encode() []byte {
	f.key = f.key[:0]
	for _, value := range f.values {
		f.key = binary.AppendVarint(f.key, value)
	}
	return f.key
}

func isBoolean(text []byte) bool { return string(text) == "true" || string(text) == "false" }

// set gives the i-th variable its value for the next lookup.
func (f *finder) set(i int, text []byte) {
	switch variable := f.variables[i]; {
	case variable.Boolean && !isBoolean(text):
		source.Failf("%s is true or false, not %s", variable.Name, source.Quote(text))
	case string(text) == "true" && variable.Boolean:
		f.values[i] = 1
	case variable.Boolean:
		f.values[i] = 0
	default:
		var err error
		if f.values[i], err = strconv.ParseInt(strings.TrimSuffix(string(text), ".0"), 10, 64); err != nil {
			source.Failf("%s is a whole number, not %s", variable.Name, source.Quote(text))
		}
	}
}

func namesOf(variables []model.Variable) (names []string) {
	for _, variable := range variables {
		names = append(names, variable.Name)
	}
	return names
}
