package explicit

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Writer writes the files of a game that they can hold. But for those of rewards, the separate
// files have no headers, which only recent versions of PRISM know.
type Writer struct {
	game          *peer.Export
	chain, owners bool
}

// NewWriter returns the reason why the files cannot hold a game, if there is one.
func NewWriter(game *model.Game) (*Writer, error) {
	e, err := peer.NewExport(game)
	if err != nil {
		return nil, err
	}
	actions, _ := e.ActionNames()
	err = errors.Join(peer.CheckNames("action", actions, " "), peer.CheckNames("label", e.LabelNames, `"”`), checkVariables(e),
		peer.CheckNames("reward structure", e.RewardNames(), ""))
	if err != nil {
		return nil, err
	}
	return &Writer{e, e.IsChain(), e.IsGame()}, nil
}

// checkVariables refuses what a .sta cannot hold.
func checkVariables(e *peer.Export) error {
	for _, variable := range e.Variables() {
		if variable.Optional {
			return fmt.Errorf("each state needs a value for each variable, and some have none for %q; write a .umb file", variable.Name)
		}
	}
	return e.CheckVariableNames(" ,()")
}

// Combined writes a .pexp.
func (w *Writer) Combined(out io.Writer) error {
	title := "# Transitions (MDP)\n"
	if w.chain {
		title = "# Transitions (DTMC)\n"
	} else if w.owners {
		title = "# Transitions (SMG)\n"
	}
	var err error
	section := func(title string, write func(io.Writer) error) {
		if err == nil {
			_, err = io.WriteString(out, title)
			err = cmp.Or(err, write(out))
		}
	}
	section(title, w.Transitions)
	if len(w.game.Variables()) > 0 {
		section("# States\n", w.States)
	}
	section("# Labels\n", w.Labels)
	for _, r := range w.game.Rewards() {
		for _, write := range w.Rewards(r) {
			section("", write) // it has a title of its own
		}
	}
	return err
}

// Transitions writes a .tra.
func (w *Writer) Transitions(out io.Writer) error {
	g, texts := w.game, w.game.ProbabilityTexts()
	line := w.appendState(nil, g.NumStates(), len(g.Players()))
	if !w.chain {
		line = appendNumber(line, g.NumMoves())
	}
	header := fmt.Appendf(line, "%d\n", g.NumBranches())
	return g.WriteText(out, header, func(line []byte, s model.State) []byte {
		first, end := g.Moves(s)
		for m := first; m < end; m++ {
			for b, end := g.Branches(m); b < end; b++ {
				if line = w.appendState(line, int(s), g.Owner(s)); !w.chain {
					line = appendNumber(line, int(m-first))
				}
				line = append(appendNumber(line, int(g.Target(b))), texts[g.ProbabilityID(b)]...)
				if action := g.Action(m); action != "" {
					line = append(append(line, ' '), action...)
				}
				line = append(line, '\n')
			}
		}
		return line
	})
}

func (w *Writer) appendState(line []byte, state, player int) []byte {
	if !w.owners {
		return appendNumber(line, state)
	}
	return appendNumber(append(strconv.AppendInt(line, int64(state), 10), ':'), player)
}

func appendNumber(line []byte, n int) []byte {
	return append(strconv.AppendInt(line, int64(n), 10), ' ')
}

// States writes a .sta. The game must have variables.
func (w *Writer) States(out io.Writer) error {
	variables, header := w.game.Variables(), []byte("(")
	for _, variable := range variables {
		header = append(append(header, variable.Name...), ',')
	}
	closed := func(tuple []byte) []byte { return append(tuple[:len(tuple)-1], ")\n"...) }
	return w.game.WriteText(out, closed(header), func(line []byte, s model.State) []byte {
		line = append(strconv.AppendInt(line, int64(s), 10), ":("...)
		for i, variable := range variables {
			line = append(source.AppendValue(line, variable, w.game.Value(s, i)), ',')
		}
		return closed(line)
	})
}

// Labels writes a .lab, with "init" and "deadlock" first as PRISM has them.
func (w *Writer) Labels(out io.Writer) error {
	names := slices.Clone(w.game.LabelNames)
	if at := slices.Index(names, peer.DeadlockLabel); at >= 0 {
		names = slices.Insert(slices.Delete(names, at, at+1), 0, peer.DeadlockLabel)
	}
	header, numbers := []byte(`0="init"`), map[string]int{peer.InitialLabel: 0}
	for i, name := range names {
		header, numbers[name] = fmt.Appendf(header, ` %d="%s"`, i+1, name), i+1
	}
	return w.game.WriteText(out, append(header, '\n'), func(line []byte, s model.State) []byte {
		labels := w.game.LabelsOf(s)
		if len(labels) == 0 {
			return line
		}
		line = append(strconv.AppendInt(line, int64(s), 10), ':')
		for _, name := range labels {
			line = strconv.AppendInt(append(line, ' '), int64(numbers[name]), 10)
		}
		return append(line, '\n')
	})
}

// Rewards returns the writers of a .srew and a .trew.
func (w *Writer) Rewards(r *model.Rewards) [2]func(io.Writer) error {
	g := w.game
	file := func(kind int, counts []byte, appendRows func([]byte, model.State) []byte) func(io.Writer) error {
		return func(out io.Writer) error {
			header, rows := []byte("# Reward structure"), 0
			if r.Name() != "" {
				header = fmt.Appendf(header, ` "%s"`, r.Name())
			}
			var line []byte
			for s := range model.State(g.NumStates()) {
				line = appendRows(line[:0], s)
				rows += bytes.Count(line, []byte("\n"))
			}
			return g.WriteText(out, fmt.Appendf(header, "\n# %s\n%s%d\n", rewardTitles[kind], counts, rows), appendRows)
		}
	}
	counts := appendNumber(nil, g.NumStates())
	states := file(ofStates, slices.Clone(counts), func(line []byte, s model.State) []byte {
		if r.OfState(s).IsZero() {
			return line
		}
		return append(append(appendNumber(line, int(s)), peer.Format(r.OfState(s))...), '\n')
	})
	if !w.chain {
		counts = appendNumber(counts, g.NumMoves())
	}
	moves := file(ofTransitions, counts, func(line []byte, s model.State) []byte {
		first, end := g.Moves(s)
		for m := first; m < end; m++ {
			text := peer.Format(r.OfMove(m))
			for b, end := g.Branches(m); b < end && text != "0"; b++ {
				if line = appendNumber(line, int(s)); !w.chain {
					line = appendNumber(line, int(m-first))
				}
				line = append(append(appendNumber(line, int(g.Target(b))), text...), '\n')
			}
		}
		return line
	})
	return [2]func(io.Writer) error{states, moves}
}
