package model

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/internal/suggest"
)

// Options say who Player 1 is and what the disturbances are, in a model that does not.
type Options struct {
	// Players names the players who together are Player 1. All others are Player 2.
	Players []string
	// Nobody makes Player 1 the empty coalition, if Players names no one.
	Nobody bool
	// Disturb turns actions into disturbances. An entry is a pattern with * and ?, and may end in
	// a cost, as in "gust_*=2". The last entry that matches sets the cost.
	Disturb []string
	// Tremble adds, wherever Player 1 has a choice, a disturbance of cost 1 for each of its actions.
	Tremble bool
}

// Configure returns the game under the options. States keep their numbers, names, labels and rewards.
// A tremble earns the reward of the action that it forces.
func (g *Game) Configure(options Options) (*Game, error) {
	configured := *g
	if err := configured.chooseController(options.Players, options.Nobody); err != nil {
		return nil, err
	}
	if !configured.HasController() && (options.Tremble || len(options.Disturb) > 0) {
		return nil, g.RequireController()
	}
	configured.kinds = slices.Clone(g.kinds)
	for _, pattern := range options.Disturb {
		if err := configured.declareDisturbances(pattern); err != nil {
			return nil, err
		}
	}
	complete := !options.Tremble
	for s := range State(g.NumStates()) {
		if err := configured.checkDisturbances(s); err != nil {
			return nil, err
		}
		complete = complete && configured.NumActions(s) > 0
	}
	if complete {
		return &configured, nil
	}
	return configured.rebuild(options.Tremble)
}

// RequireController returns an error that says how to choose Player 1, unless that is settled.
func (g *Game) RequireController() error {
	if g.HasController() {
		return nil
	}
	return errors.New("say who Player 1 is, with --player NAME or <<NAME>> before the property" +
		suggest.Among("", "players", g.players))
}

func (g *Game) chooseController(names []string, nobody bool) error {
	if len(names) == 0 && !nobody {
		return nil
	}
	g.controllers = make([]bool, len(g.players))
	for _, name := range names {
		player := slices.Index(g.players, name)
		if player < 0 {
			return fmt.Errorf("unknown player %q%s", name, suggest.Among(name, "players", g.players))
		}
		g.controllers[player] = true
	}
	return nil
}

func (g *Game) declareDisturbances(entry string) error {
	pattern, cost, hint := entry, int64(1), ""
	if first, second, isList := strings.Cut(entry, ","); isList {
		second, _, _ = strings.Cut(second, ",")
		hint = fmt.Sprintf("; it takes one pattern and no comma list, so repeat it: --disturb '%s' --disturb '%s'",
			strings.TrimSpace(first), strings.TrimSpace(second))
	}
	if at := strings.LastIndex(entry, "="); at >= 0 {
		var err error
		pattern = entry[:at]
		if cost, err = strconv.ParseInt(entry[at+1:], 10, 64); err != nil || cost < 1 || cost > MaxCost {
			return fmt.Errorf("--disturb %q: a cost is a whole number from 1 to %d%s", entry, MaxCost, hint)
		}
	}
	used := make([]bool, len(g.kinds))
	for _, id := range g.moveKind {
		used[id] = true
	}
	var unmatched []string
	matchedAny := false
	for id, kind := range g.kinds {
		if !used[id] || kind.name == "" {
			continue
		}
		// To path.Match a slash is a separator; in a name it is a letter like any other.
		matched, err := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(kind.name, "/", "\x00"))
		switch {
		case matched || pattern == kind.name:
			g.kinds[id].cost, matchedAny = cost, true
		case err != nil:
			return fmt.Errorf("--disturb %q: %w", entry, err)
		default:
			unmatched = append(unmatched, kind.name)
		}
	}
	if !matchedAny {
		slices.Sort(unmatched)
		return fmt.Errorf("--disturb %q matches no action%s", entry, cmp.Or(hint, suggest.Among(pattern, "actions", slices.Compact(unmatched))))
	}
	return nil
}

func (g *Game) checkDisturbances(s State) error {
	if !g.HasController() || g.Controlled(s) {
		return nil
	}
	for m, end := g.Moves(s); m < end; m++ {
		if g.Cost(m) > 0 {
			return fmt.Errorf("%q cannot be a disturbance: in state %s it is a move of Player 2 (%s)",
				g.Action(m), g.Name(s), g.players[g.Owner(s)])
		}
	}
	return nil
}

// rebuild copies the rows, so that a state left without an action loops, and adds the trembles.
func (g *Game) rebuild(tremble bool) (*Game, error) {
	b := NewBuilder(g.players...)
	for _, p := range g.probabilities {
		b.Probability(p) // distinct values in the same order get the same IDs
	}
	for _, r := range g.rewards {
		b.AddRewards(r.name).rewards.averaged = r.averaged
	}
	var row []Entry
	copyMove := func(m Move, cost int64) {
		row = row[:0]
		for branch, end := g.Branches(m); branch < end; branch++ {
			row = append(row, Entry{g.targets[branch], g.branchWeight[branch]})
		}
		b.appendMove(b.Action(g.Action(m), cost), row)
		for i, r := range g.rewards {
			b.rewards[i].SetMove(r.OfMove(m))
		}
	}
	for s := range State(g.NumStates()) {
		b.AddState(g.Owner(s))
		for i, r := range g.rewards {
			b.rewards[i].SetState(r.OfState(s))
		}
		first, end := g.Moves(s)
		for m := first; m < end; m++ {
			copyMove(m, g.Cost(m))
		}
		if !tremble || !g.Controlled(s) || g.NumActions(s) < 2 {
			continue
		}
		for m := first; m < end; m++ {
			if g.Cost(m) == 0 {
				copyMove(m, 1)
			}
		}
	}
	b.game.controllers, b.game.initial, b.game.labels = g.controllers, g.initial, g.labels
	b.game.valuations, b.game.names = g.valuations, g.names
	return b.Build()
}
