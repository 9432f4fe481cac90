package source

import (
	"slices"
	"strings"

	"github.com/brink/brink/model"
)

// LookupState also takes a valuation in another order or with blanks, as in "y=1, x=0", since the
// order of the variables depends on the tool that wrote the model.
func LookupState(game *model.Game, name string) (model.State, error) {
	if ordered := inOrder(game, name); ordered != name && inOrder(game, game.Name(0)) == game.Name(0) {
		if s, err := game.Lookup(ordered); err == nil {
			return s, nil
		}
	}
	return game.Lookup(name)
}

// inOrder returns a valuation as model.Game.Name writes it, and any other name as it is.
func inOrder(game *model.Game, name string) string {
	if !strings.Contains(name, "=") {
		return name
	}
	variables := game.Variables()
	items := make([]string, len(variables))
	for item := range strings.SplitSeq(strings.ReplaceAll(name, " ", ""), ",") {
		variable, _, _ := strings.Cut(item, "=")
		at := slices.IndexFunc(variables, func(v model.Variable) bool { return v.Name == variable })
		if at < 0 || items[at] != "" {
			return name
		}
		items[at] = item
	}
	return strings.Join(slices.DeleteFunc(items, func(item string) bool { return item == "" }), ",")
}
