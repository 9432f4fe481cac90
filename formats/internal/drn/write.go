package drn

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Write writes a chain or an MDP, or returns the reason why the format cannot hold the game.
func Write(w io.Writer, game *model.Game) error {
	e, err := peer.NewExport(game)
	if err != nil {
		return err
	}
	if err := check(e); err != nil {
		return err
	}
	texts, variables, rewards := e.ProbabilityTexts(), e.Variables(), e.Rewards()
	return e.WriteText(w, headerOf(e), func(line []byte, s model.State) []byte {
		line = strconv.AppendInt(append(line, "state "...), int64(s), 10)
		line = appendRewards(line, rewards, func(r *model.Rewards) rational.Number { return r.OfState(s) })
		if line = append(appendLabels(line, e.LabelsOf(s)), '\n'); len(variables) > 0 {
			line = appendValuation(line, game, variables, s)
		}
		for m, end := e.Moves(s); m < end; m++ {
			line = append(append(line, "\taction "...), cmp.Or(e.Action(m), unnamed)...)
			line = append(appendRewards(line, rewards, func(r *model.Rewards) rational.Number { return r.OfMove(m) }), '\n')
			for b, end := e.Branches(m); b < end; b++ {
				line = strconv.AppendInt(append(line, "\t\t"...), int64(e.Target(b)), 10)
				line = append(append(append(line, " : "...), texts[e.ProbabilityID(b)]...), '\n')
			}
		}
		return line
	})
}

func check(e *peer.Export) error {
	actions, _ := e.ActionNames()
	switch {
	case e.IsGame():
		return errors.New("DRN cannot say which player owns a state, so it holds no game; write a .umb, .tra or .json file")
	case slices.Contains(actions, unnamed):
		return fmt.Errorf("in DRN %q stands for an action without a name", unnamed)
	}
	return errors.Join(peer.CheckNames("action", actions, " "), peer.CheckNames("label", e.LabelNames, `"`),
		e.CheckVariableNames(notInVariable), peer.CheckNames("reward structure", e.RewardNames(), " @/"))
}

func headerOf(e *peer.Export) []byte {
	text := []byte("// Exported by Brink\n")
	unused := slices.DeleteFunc(slices.Clone(e.LabelNames), func(name string) bool {
		set, _ := e.Label(name)
		return set.Len() > 0 || name == peer.DeadlockLabel
	})
	if len(unused) > 0 {
		text = append(appendLabels(append(text, unusedLabels...), unused), '\n')
	}
	modelType := "MDP"
	if e.IsChain() {
		modelType = "DTMC"
	}
	rewardNames := strings.Join(append(e.RewardNames(), ""), " ") // a blank ends each, as in Storm's files
	// There is no "@value_type", which older versions of Storm refuse.
	return fmt.Appendf(text, "@type: %s\n@parameters\n\n@reward_models\n%s\n@nr_states\n%d\n@nr_choices\n%d\n@model\n",
		modelType, rewardNames, e.NumStates(), e.NumMoves())
}

func appendLabels(line []byte, labels []string) []byte {
	for _, name := range labels {
		if name == "" || strings.ContainsFunc(name, unicode.IsSpace) || strings.ContainsAny(name[:1], "[{!") {
			name = `"` + name + `"`
		}
		line = append(append(line, ' '), name...)
	}
	return line
}
