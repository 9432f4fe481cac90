package source

import (
	"slices"
	"strings"

	"github.com/brink/brink/model"
)

// Sides returns the names of Player 1 and Player 2, if each is one player and has a name.
// A mere number is no name: beside "player": 1 it would mislead.
func Sides(game *model.Game) []string {
	players := game.Players()
	isNumber := func(name string) bool { return strings.Trim(name, "0123456789") == "" }
	if len(players) != 2 || slices.ContainsFunc(players, isNumber) {
		return nil
	}
	sides := make([]string, 2)
	for s := range model.State(game.NumStates()) {
		if game.Controlled(s) {
			sides[0] = players[game.Owner(s)]
		} else {
			sides[1] = players[game.Owner(s)]
		}
	}
	if slices.Contains(sides, "") {
		return nil
	}
	return sides
}
