package formats

import (
	"context"
	"io"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
)

func (m *Model) read(_ context.Context, name string, data []byte, _ map[string]string) (err error) {
	if m.Game, err = native.ReadGame(name, data); err == nil {
		m.scope = prism.NewScope(m.Game)
	}
	return err
}

// Strategy reads a strategy for the game.
func (m *Model) Strategy(path string) (*model.Strategy, error) {
	name, data, err := m.open(path)
	if err != nil {
		return nil, err
	}
	return native.ReadStrategy(name, data, m.Game, m.States)
}

// Save writes a game.
func Save(path string, game *model.Game) error {
	return atomicfile.Write(path, func(w io.Writer) error { return native.WriteGame(w, game) })
}
