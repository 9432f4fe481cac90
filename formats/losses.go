package formats

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Losses returns a notice for each thing that [Save] leaves out when it writes a game to path.
func Losses(path string, game *model.Game) (notices []string) {
	note := func(format string, args ...any) { notices = append(notices, path+" "+fmt.Sprintf(format, args...)) }
	kind, players := formatByExtension[strings.ToLower(filepath.Ext(path))], game.Players()
	if kind != nativeGame && !game.NamedByValues() {
		for s := range model.State(game.NumStates()) {
			if game.Name(s) != strconv.Itoa(int(s)) {
				note("drops the names of the states, such as %q, so a strategy that uses them does not fit it; a .json file keeps them", game.Name(s))
				break
			}
		}
	}
	switch numbers, _ := peer.NumberedPlayers(len(players)); {
	case len(players) == 1:
	case kind == nativeGame:
		if !slices.Equal(players, []string{"1", "2"}) && source.Sides(game) == nil {
			note("drops the players (%s): Player 1 is now 1, and all others are 2", strings.Join(players, ", "))
		}
	case !(&peer.Export{Game: game}).IsGame():
		note("drops the players (%s), since every state is Player 1's", strings.Join(players, ", "))
	case kind == prismExplicit && !slices.Equal(players, numbers):
		note("drops the names of the players: for --player, %s are now %s", strings.Join(players, ", "), strings.Join(numbers, ", "))
	}
	for i, r := range game.Rewards() {
		if r.Averaged() {
			note("drops how the rewards of structure %d depend on the successor, and gives each move their mean; "+
				"expected rewards stay the same, but a reward bound would ask another question", i+1)
		}
	}
	return notices
}
