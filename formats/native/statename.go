package native

import (
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

func lookupState(game *model.Game, v value) (model.State, error) {
	s, err := source.LookupState(game, v.Text())
	return s, v.Wrap(err)
}
