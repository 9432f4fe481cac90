package peer

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Export is a game that has passed the checks common to all of the other tools' formats.
type Export struct {
	*model.Game
	Start model.State
	// LabelNames are the game's labels, sorted, without InitialLabel.
	LabelNames []string
	labelsOf   func(model.State) []string
}

// NewExport returns the reason why a game cannot be handed to PRISM or Storm, if there is one.
func NewExport(game *model.Game) (*Export, error) {
	for m := range model.Move(game.NumMoves()) {
		if game.Cost(m) > 0 {
			return nil, fmt.Errorf("the format has no disturbances, and %q would become a move of Player 1; "+
				"convert without --disturb and --tremble, unfold the game, or write a .json file", game.Action(m))
		}
	}
	initial := game.Initial()
	if len(initial) > 1 {
		return nil, errors.New("the format has no initial distribution; pick one state with --initial, or write a .json file")
	}
	e := &Export{Game: game, Start: initial[0].State, labelsOf: source.LabelsOf(game)}
	if marked, err := game.Label(InitialLabel); err == nil && !marked.Has(e.Start) {
		return nil, fmt.Errorf("the format marks the initial state by the label %q, which this game uses otherwise", InitialLabel)
	}
	e.LabelNames = slices.DeleteFunc(game.Labels(), isInitialLabel)
	return e, nil
}

func isInitialLabel(name string) bool { return name == InitialLabel }

// LabelsOf lists the labels of s, with InitialLabel first and for the initial state alone.
// The list is valid until the next call.
func (e *Export) LabelsOf(s model.State) []string {
	labels := slices.DeleteFunc(e.labelsOf(s), isInitialLabel)
	if s == e.Start {
		labels = slices.Insert(labels, 0, InitialLabel)
	}
	return labels
}

// IsGame reports whether the owners of the states must be written, since some are not Player 1's.
func (e *Export) IsGame() bool {
	for s := range model.State(e.NumStates()) {
		if !e.Controlled(s) {
			return true
		}
	}
	return false
}

// IsChain reports whether nobody has a choice.
func (e *Export) IsChain() bool { return e.NumMoves() == e.NumStates() && !e.IsGame() }

// ActionNames returns the distinct names of the actions, in order of first use.
func (e *Export) ActionNames() (names []string, places map[string]int) {
	places = map[string]int{}
	for m := range model.Move(e.NumMoves()) {
		name := e.Action(m)
		if _, known := places[name]; !known {
			places[name], names = len(names), append(names, name)
		}
	}
	return names, places
}

// CheckVariableNames is CheckNames for the variables, whose names cannot be empty either.
func (e *Export) CheckVariableNames(forbidden string) error {
	var names []string
	for _, variable := range e.Variables() {
		if names = append(names, variable.Name); variable.Name == "" {
			return errors.New("a variable has no name")
		}
	}
	return CheckNames("variable", names, forbidden)
}

// RewardNames returns the names of the reward structures.
func (e *Export) RewardNames() (names []string) {
	for _, r := range e.Rewards() {
		names = append(names, r.Name())
	}
	return names
}

// ProbabilityTexts returns each probability as Format writes it, by ID.
func (e *Export) ProbabilityTexts() (texts []string) {
	for _, p := range e.Probabilities() {
		texts = append(texts, Format(p))
	}
	return texts
}

// CheckNames refuses a name that holds a control character or one of the forbidden ones.
// A space among those stands for any blank.
func CheckNames(kind string, names []string, forbidden string) error {
	for _, name := range names {
		for _, c := range name {
			if unicode.IsControl(c) || strings.ContainsRune(forbidden, c) || unicode.IsSpace(c) && strings.Contains(forbidden, " ") {
				return fmt.Errorf("the name of the %s %q holds %q, which the format cannot write", kind, name, c)
			}
		}
	}
	return nil
}

// WriteText writes a header, and then what appendState appends for each state.
func (e *Export) WriteText(w io.Writer, header []byte, appendState func([]byte, model.State) []byte) error {
	const chunk = 1 << 16
	buffer := header
	for s := range model.State(e.NumStates()) {
		if buffer = appendState(buffer, s); len(buffer) < chunk {
			continue
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
		buffer = buffer[:0]
	}
	_, err := w.Write(buffer)
	return err
}
